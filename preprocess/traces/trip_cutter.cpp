#include "preprocess/traces/trip_cutter.hpp"

#include <fmt/core.h>

#include "preprocess/traces/fix_intake.hpp"
#include "preprocess/traces/hash.hpp"

namespace edsger::preprocess {
namespace {

using graph::Fix;

bool is_plain(std::span<const Fix> fixes) {
  using namespace std::chrono_literals;
  const Seconds duration = fixes.back().time - fixes.front().time;
  const Metres straight = distance(fixes.front().point, fixes.back().point);
  if (fixes.size() < 4 || duration < 3min || duration > 60min || straight < 800_m) return false;
  Metres length;
  for (std::size_t i = 1; i < fixes.size(); ++i) {
    const Metres step = distance(fixes[i - 1].point, fixes[i].point);
    const Seconds time = fixes[i].time - fixes[i - 1].time;
    if (time > 180s || step > Speed(45) * time) return false;
    length += step;
  }
  return length <= straight * 1.8;
}

bool is_jump(const Fix& from, const Fix& to) {
  constexpr Metres noise = 100_m;
  return distance(from.point, to.point) > 200_kmh * (to.time - from.time) + noise;
}

/// Without the fixes, up to a few in a row, that no vehicle could have reached and come back from.
/// A jump with no way back stays, and breaks the match.
std::vector<Fix> without_jumps(std::span<const Fix> fixes) {
  constexpr std::size_t longest_excursion = 3;
  if (fixes.size() > 2 && is_jump(fixes[0], fixes[1]) && is_jump(fixes[0], fixes[2])) {
    fixes = fixes.subspan(1);
  }
  std::vector<Fix> kept{fixes.front()};
  for (std::size_t i = 1; i < fixes.size(); ++i) {
    std::size_t next = i;
    while (next < fixes.size() && next <= i + longest_excursion &&
           is_jump(kept.back(), fixes[next])) {
      ++next;
    }
    if (next <= i + longest_excursion) i = next;
    if (i < fixes.size()) kept.push_back(fixes[i]);
  }
  return kept;
}

/// The last fix of the run from `first` that stays in one place, but for single strays.
std::size_t end_of_standing(std::span<const Fix> fixes, std::size_t first) {
  constexpr Metres drift = 50_m;  // of the fixes of a parked vehicle
  graph::Coordinate centre = fixes[first].point;
  std::size_t last = first;
  double count = 1;
  for (std::size_t i = first + 1; i < fixes.size() && i <= last + 2; ++i) {
    if (distance(centre, fixes[i].point) > drift) continue;
    centre = interpolate(centre, fixes[i].point, 1 / ++count);
    last = i;
  }
  return last;
}

bool hardly_moves(std::span<const Fix> fixes) {
  return std::ranges::all_of(
      fixes, [&](const Fix& fix) { return distance(fixes.front().point, fix.point) < 100_m; });
}

std::uint64_t hash_of_ends(const Fix& first, const Fix& last) {
  std::uint64_t hash = 0;
  for (const Fix& fix : {first, last}) {
    hash = mix_hash(hash, std::llround(fix.time.time_since_epoch().count()));
    hash = mix_hash(mix_hash(hash, fix.point.x), fix.point.y);
  }
  return hash;
}

}  // namespace

std::string describe_fix(std::string_view file, const Fix& fix) {
  return fmt::format("{}: {} at {},{}", file, format_instant(fix.time), fix.point.lon(),
                     fix.point.lat());
}

void TripCutter::add(const KeyedFix& keyed) {
  constexpr std::size_t most_fixes = 1 << 19;  // six days at one a second
  if (keyed.key != key_ || fixes_.size() == most_fixes) flush();
  key_ = keyed.key;
  vehicle_ = keyed.vehicle;
  const Fix fix{keyed.point, Instant(Seconds(static_cast<double>(keyed.unix_ms) / 1000))};
  if (fixes_.empty() || fixes_.back().time < fix.time) return fixes_.push_back(fix);
  if (fixes_.back() == fix) return leave_out("fixes that repeat another", fix);
  leave_out("fixes at the same time as another of their vehicle", fix);
  // Of the two, the one that continues the trace stays.
  if (fixes_.size() < 2) return;
  const graph::Coordinate before = fixes_[fixes_.size() - 2].point;
  if (distance(before, fix.point) < distance(before, fixes_.back().point)) fixes_.back() = fix;
}

void TripCutter::flush() {
  // What is called a trip and lasts longer is a shift, or an id that was used again.
  constexpr std::chrono::hours longest_trip{2};
  if (fixes_.empty()) return;
  if (names_a_trip(key_) && fixes_.back().time - fixes_.front().time <= longest_trip) {
    emit(fixes_);
  } else {
    cut_at_stops();
  }
  fixes_.clear();
}

void TripCutter::cut_at_stops() {
  const std::span<const Fix> day = fixes_;
  const auto emit_between = [&](std::size_t first, std::size_t last) {
    const auto piece = day.subspan(first, last - first + 1);
    if (!hardly_moves(piece) || piece.size() == day.size()) emit(piece);
  };
  std::size_t start = 0;
  for (std::size_t i = 0; i + 1 < day.size();) {
    std::size_t resumes = end_of_standing(day, i);
    if (day[resumes].time - day[i].time <= stop_time_) resumes = i + 1;
    if (day[resumes].time - day[i].time > stop_time_) {
      emit_between(start, i);
      leave_out("stops and silences between trips; see --stop-time", day[i]);
      start = resumes;
    }
    i = resumes;
  }
  emit_between(start, day.size() - 1);
}

void TripCutter::emit(std::span<const Fix> fixes) {
  ++counts_.trips;
  const Fix& first = fixes.front();
  if (fixes.size() < 2) return leave_out("trips of a single fix", first);
  std::size_t jumps = 0;
  for (std::size_t i = 1; i < fixes.size(); ++i) jumps += is_jump(fixes[i - 1], fixes[i]) ? 1 : 0;
  if (jumps > 4 && 3 * jumps > fixes.size()) {
    return leave_out("trips that jump about, as if of several vehicles; see --trace-column", first);
  }
  RawTrip trip{
      {first, fixes.back(), is_plain(fixes), hash_of_ends(first, fixes.back()), key_, vehicle_},
      without_jumps(fixes)};
  if (trip.fixes.size() < fixes.size()) {
    const Fix& stray = *std::ranges::mismatch(fixes, trip.fixes).in1;
    leave_out("fixes that jump", stray, fixes.size() - trip.fixes.size());
  }
  if (hardly_moves(trip.fixes)) return leave_out("trips that stay within 100 m", first);
  visit_(std::move(trip));
}

void TripCutter::leave_out(const std::string& cause, const Fix& example, std::size_t count) {
  const bool first = !counts_.left_out.contains(cause);
  remark(counts_.left_out, cause, count, first ? describe_fix(file_, example) : "");
}

}  // namespace edsger::preprocess
