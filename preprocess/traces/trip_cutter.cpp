#include "preprocess/traces/trip_cutter.hpp"

#include <fmt/core.h>

#include "preprocess/traces/fix_intake.hpp"
#include "preprocess/traces/hash.hpp"

namespace edsger::preprocess {
namespace {

using graph::Fix;

/// Whether a trip with these ends may be plain.
bool has_plain_ends(const Fix& first, const Fix& last) {
  using namespace std::chrono_literals;
  const Seconds duration = last.time - first.time;
  const Metres straight = distance(first.point, last.point);
  return duration >= 3min && duration <= 60min && straight >= 800_m &&
         straight <= Speed(45) * duration;
}

bool is_plain(std::span<const Fix> fixes) {
  using namespace std::chrono_literals;
  if (fixes.size() < 4 || !has_plain_ends(fixes.front(), fixes.back())) return false;
  const Metres straight = distance(fixes.front().point, fixes.back().point);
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

/// The parts of a trace before, between and after its stops. A stop is a time of standing or of
/// silence whose first and last fix `is_stop` accepts.
std::vector<std::span<const Fix>> between_stops(std::span<const Fix> fixes, const auto& is_stop) {
  std::vector<std::span<const Fix>> pieces;
  std::size_t start = 0;
  for (std::size_t i = 0; i + 1 < fixes.size();) {
    std::size_t resumes = end_of_standing(fixes, i);
    if (!is_stop(fixes[i], fixes[resumes])) resumes = i + 1;
    if (is_stop(fixes[i], fixes[resumes])) {
      pieces.push_back(fixes.subspan(start, i - start + 1));
      start = resumes;
    }
    i = resumes;
  }
  pieces.push_back(fixes.subspan(start));
  return pieces;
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

/// Inside what the records call one trip, it takes more to make a stop. A vehicle may stand in a
/// queue for some minutes, and one that gets on while it is silent has only lost its signal.
std::optional<std::vector<RawTrip>> cut_at_stops(const TripSummary& trip,
                                                 std::span<const Fix> fixes, Seconds stop_time) {
  constexpr Speed crawling = 10_kmh;
  if (trip.ends_only || fixes.empty()) return std::nullopt;
  const auto pieces = between_stops(fixes, [&](const Fix& from, const Fix& to) {
    const Seconds time = to.time - from.time;
    return time > stop_time && time >= longest_matched_gap &&
           distance(from.point, to.point) < crawling * time;
  });
  if (pieces.size() == 1) return std::nullopt;
  std::vector<RawTrip> trips;
  for (const std::span<const Fix> piece : pieces) {
    if (hardly_moves(piece)) continue;
    const auto& [first, last] = std::tie(piece.front(), piece.back());
    trips.push_back(
        {{first, last, is_plain(piece), hash_of_ends(first, last), trip.id, trip.vehicle},
         {piece.begin(), piece.end()}});
  }
  return trips;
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

void TripCutter::finish() {
  flush();
  lost_steps_.judge(file_, counts_);
}

void TripCutter::flush() {
  // What is called a trip and lasts longer is a shift, or an id that was used again.
  constexpr std::chrono::hours longest_trip{2};
  if (fixes_.empty()) return;
  const auto show_the_way = [](const Fix& from, const Fix& to) {
    return to.time - from.time <= longest_matched_gap;
  };
  const bool has_path =
      fixes_.size() != 2 &&
      (fixes_.size() == 1 || std::ranges::adjacent_find(fixes_, show_the_way) != fixes_.end());
  if (names_a_trip(key_) && !has_path) {
    emit_ends();
  } else if (names_a_trip(key_) && fixes_.back().time - fixes_.front().time <= longest_trip) {
    lost_steps_.add(fixes_, longest_matched_gap);
    emit(fixes_);
  } else {
    lost_steps_.add(fixes_, std::min(stop_time_, longest_matched_gap));
    cut_day();
  }
  fixes_.clear();
}

void TripCutter::cut_day() {
  const auto pieces = between_stops(
      fixes_, [&](const Fix& from, const Fix& to) { return to.time - from.time > stop_time_; });
  for (const std::span<const Fix>& piece : pieces) {
    if (pieces.size() == 1 || !hardly_moves(piece)) emit(piece);
    if (&piece != &pieces.back())
      leave_out("stops and silences between trips; see --stop-time", piece.back());
  }
}

void TripCutter::emit_ends() {
  ++counts_.trips;
  const std::vector ends{fixes_.front(), fixes_.back()};
  if (hardly_moves(ends)) return leave_out("trips that stay within 100 m", ends[0]);
  if (is_jump(ends[0], ends[1])) return leave_out("trips that are impossibly quick", ends[0]);
  visit_({{ends[0], ends[1], has_plain_ends(ends[0], ends[1]), hash_of_ends(ends[0], ends[1]), key_,
           vehicle_, true},
          ends});
}

void TripCutter::emit(std::span<const Fix> fixes) {
  ++counts_.trips;
  const Fix& first = fixes.front();
  if (fixes.size() < 2) return leave_out("trips of a single fix", first);
  std::size_t jumps = 0;
  for (std::size_t i = 1; i < fixes.size(); ++i) jumps += is_jump(fixes[i - 1], fixes[i]) ? 1 : 0;
  if (jumps > 4 && 3 * jumps > fixes.size()) {
    return leave_out("trips that jump about, as if of several vehicles; see --column", first);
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
