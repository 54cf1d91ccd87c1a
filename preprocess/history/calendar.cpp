#include "preprocess/history/calendar.hpp"

#include <cmath>

#include <fmt/core.h>

#include "src/base/times/local_time.hpp"

namespace edsger::preprocess {
namespace {

using namespace std::chrono_literals;

/// Slots in a row in which nothing started.
struct Silence {
  std::size_t first;
  std::size_t end;
  bool is_gap = false;
};

std::vector<Silence> find_silences(const std::vector<int>& starts) {
  std::vector<Silence> silences;
  for (std::size_t i = 0, first = 0; i < starts.size(); ++i) {
    if (starts[i] == 0) continue;
    if (i - first >= slots_per_day) silences.push_back({first, i});
    first = i + 1;
  }
  return silences;
}

/// Returns whether each slot was kept. Each gap that is found raises the usual rate, which may
/// show another.
std::vector<bool> mark_gaps(const std::vector<Calendar::Slot>& slots,
                            const std::vector<int>& starts, std::vector<Silence>& silences) {
  constexpr double too_many_to_miss = 20;
  std::vector<bool> kept(slots.size(), true);
  for (bool found = true; std::exchange(found, false);) {
    std::array<double, slots_per_week> started{};
    std::array<double, slots_per_week> seen{};
    for (std::size_t i = 0; i < slots.size(); ++i) {
      started[slots[i].of_week] += starts[i];
      seen[slots[i].of_week] += kept[i] ? 1 : 0;
    }
    for (Silence& silence : silences) {
      double expected = 0;
      for (std::size_t i = silence.first; i < silence.end && !silence.is_gap; ++i) {
        expected += started[slots[i].of_week] / seen[slots[i].of_week];
      }
      if (expected < too_many_to_miss) continue;
      silence.is_gap = found = true;
      for (std::size_t i = silence.first; i < silence.end; ++i) kept[i] = false;
    }
  }
  return kept;
}

}  // namespace

Calendar::Calendar(const traffic::Model& model, const History& history)
    : zone_(model.dataset().provenance().time_zone) {
  const auto into_week = [&](Instant time) { return model.schedule().into_week(time); };
  const auto midnight_before = [&](Instant time) {
    return std::chrono::round<std::chrono::seconds>(
        time - Seconds(std::fmod(into_week(time).count(), Seconds(24h).count())));
  };
  const Instant last = history.incidents.back()->lifetime.start;
  const Instant end = std::max<Instant>(midnight_before(last) + 24h, last + 1s);  // or a longer day
  std::vector<Slot> all;
  for (Instant time = midnight_before(history.incidents.front()->lifetime.start); time < end;
       time += slot_length) {
    all.push_back({time, static_cast<std::size_t>(into_week(time) / slot_length)});
  }
  std::vector<int> starts(all.size());
  for (const auto& incident : history.incidents) {
    ++starts.at(static_cast<std::size_t>((incident->lifetime.start - all[0].start) / slot_length));
  }

  std::vector<Silence> silences = find_silences(starts);
  const std::vector<bool> kept = mark_gaps(all, starts, silences);
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (kept[i]) slots_.push_back(all[i]);
  }
  for (const Silence& silence : silences) {
    if (silence.is_gap) gaps_.push_back({all[silence.first].start, all[silence.end].start});
  }
}

std::size_t Calendar::index_at(Instant time) const {
  const auto next = std::ranges::upper_bound(slots_, time, {}, &Slot::start);
  return static_cast<std::size_t>(next - slots_.begin()) - 1;
}

std::string Calendar::date(Instant time) const {
  return local_date(time, zone_);
}

std::vector<std::string> Calendar::summary() const {
  std::vector<std::string> lines{fmt::format("They cover {:.0f} days from {} to {}", days(),
                                             date(slots_.front().start),
                                             date(slots_.back().start))};
  for (const auto& [from, to] : gaps_) {
    lines.push_back(fmt::format("Gap: {:.1f} days from {} to {} count as missing, not as quiet",
                                (to - from) / 24h, date(from), date(to)));
  }
  return lines;
}

}  // namespace edsger::preprocess
