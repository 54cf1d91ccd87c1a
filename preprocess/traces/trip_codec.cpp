#include "preprocess/traces/trip_codec.hpp"

#include <numeric>

#include "preprocess/traces/varints.hpp"

namespace edsger::preprocess {
namespace {

using graph::Join;

/// The low bits of the number that begins each edge of a path.
constexpr std::uint64_t join_bits = 3;
constexpr std::uint64_t ends_early = 4;
constexpr int edge_shift = 3;

/// The bits of the number that begins a trip.
constexpr std::uint64_t plain_bit = 1;
constexpr std::uint64_t whole_bit = 2;
constexpr std::uint64_t ends_only_bit = 4;

std::int64_t unix_ms_of(Instant time) {
  return std::llround(1000 * time.time_since_epoch().count());
}
Instant instant_of_ms(std::int64_t unix_ms) {
  return Instant(Seconds(static_cast<double>(unix_ms) / 1000));
}

void add_offset(VarintWriter& out, Metres offset) {
  out.add(std::llround(100 * offset.count()));
}
Metres take_offset(VarintReader& in, Metres least, Metres most) {
  return std::clamp(Metres(static_cast<double>(in.take()) / 100), least, most);
}

void take_path(VarintReader& in, const graph::RoadGraph& roads,
               std::vector<graph::PathEdge>& path) {
  const std::uint64_t count = in.take_count();
  path.reserve(count);
  for (std::uint64_t i = 0; i < count; ++i) {
    const std::uint64_t head = in.take();
    const std::uint64_t number = head >> edge_shift;
    graph::PathEdge step{.join = static_cast<Join>(head & join_bits)};
    VarintReader::require(step.join == Join::start || (i > 0 && step.join < Join::start));
    if (step.join == Join::turn) {
      const auto turns = roads.turns[path.back().edge];
      VarintReader::require(number < turns.size());
      step.edge = turns[number].to;
    } else {
      VarintReader::require(number < roads.edges.size());
      step.edge = graph::EdgeId(number);
    }
    const Metres length = roads.edges[step.edge].length();
    if (step.join != Join::turn) step.from = take_offset(in, 0_m, length);
    step.to = (head & ends_early) != 0 ? take_offset(in, step.from, length) : length;
    path.push_back(step);
  }
}

void add_path(VarintWriter& out, const graph::RoadGraph& roads,
              std::span<const graph::PathEdge> path) {
  out.add(path.size());
  for (std::size_t i = 0; i < path.size(); ++i) {
    const graph::PathEdge& step = path[i];
    std::uint64_t number = step.edge.index();
    if (step.join == Join::turn) {
      const auto turns = roads.turns[path[i - 1].edge];
      number = std::ranges::find(turns, step.edge, &graph::Turn::to) - turns.begin();
    }
    const bool early = step.to < roads.edges[step.edge].length();
    out.add(number << edge_shift | (early ? ends_early : 0) |
            static_cast<std::uint64_t>(step.join));
    if (step.join != Join::turn) add_offset(out, step.from);
    if (early) add_offset(out, step.to);
  }
}

/// Reads where on the path a fix lies, which is not before the last one.
void take_place(VarintReader& in, std::span<const graph::PathEdge> path, std::uint32_t last_index,
                graph::MatchedFix& fix) {
  fix.path_index = last_index + static_cast<std::uint32_t>(in.take_below(path.size() - last_index));
  fix.offset = take_offset(in, path[fix.path_index].from, path[fix.path_index].to);
}

/// Without the times, which the recorded fixes have.
void add_match(VarintWriter& out, const graph::RoadGraph& roads, const graph::Match& match) {
  add_path(out, roads, match.path);
  out.add(match.fixes.size());
  graph::MatchedFix before{};
  for (const graph::MatchedFix& fix : match.fixes) {
    out.add(fix.fix - before.fix);
    out.add(fix.path_index - before.path_index);
    add_offset(out, fix.offset);
    before = fix;
  }
}

graph::Match take_match(VarintReader& in, const graph::RoadGraph& roads,
                        std::span<const graph::Fix> recorded) {
  graph::Match match;
  take_path(in, roads, match.path);
  match.fixes.resize(in.take_count());
  VarintReader::require(match.path.empty() || match.fixes.size() >= 2);
  graph::MatchedFix before{};
  for (graph::MatchedFix& fix : match.fixes) {
    fix.fix = before.fix + static_cast<std::uint32_t>(in.take_below(recorded.size() - before.fix));
    fix.time = recorded[fix.fix].time;
    take_place(in, match.path, before.path_index, fix);
    before = fix;
  }
  return match;
}

/// Milliseconds, and the two parts of a coordinate.
using FixNumbers = std::array<std::int64_t, 3>;

/// Each fix is a step from the one before, and the first from zero. The steps are in the greatest
/// units that divide them all, since most receivers give whole seconds and five or six decimals.
void add_fixes(VarintWriter& out, std::span<const graph::Fix> fixes) {
  std::vector<FixNumbers> steps;
  FixNumbers before{};
  FixNumbers units{};
  for (const graph::Fix& fix : fixes) {
    const FixNumbers numbers{unix_ms_of(fix.time), fix.point.x, fix.point.y};
    FixNumbers& step = steps.emplace_back();
    for (std::size_t i = 0; i < step.size(); ++i) {
      step[i] = numbers[i] - before[i];
      units[i] = std::gcd(units[i], step[i]);
    }
    before = numbers;
  }
  for (const std::int64_t unit : units) out.add(unit);
  out.add(steps.size());
  for (const FixNumbers& step : steps) {
    for (std::size_t i = 0; i < step.size(); ++i)
      out.add_signed(units[i] == 0 ? 0 : step[i] / units[i]);
  }
}

std::vector<graph::Fix> take_fixes(VarintReader& in) {
  constexpr FixNumbers largest{std::int64_t{1} << 50, 1'800'000'000, 900'000'000};
  const std::array units{in.take(), in.take(), in.take()};
  std::vector<graph::Fix> fixes(in.take_count());
  FixNumbers numbers{};
  for (graph::Fix& fix : fixes) {
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      // Without a sign, so that a wrong file wraps round and is refused.
      const std::uint64_t step = static_cast<std::uint64_t>(in.take_signed()) * units[i];
      numbers[i] = static_cast<std::int64_t>(static_cast<std::uint64_t>(numbers[i]) + step);
      VarintReader::require(numbers[i] >= -largest[i] && numbers[i] <= largest[i]);
    }
    fix = {{static_cast<std::int32_t>(numbers[1]), static_cast<std::int32_t>(numbers[2])},
           instant_of_ms(numbers[0])};
  }
  return fixes;
}

/// What every version begins with.
MatchedTrip take_flags_and_hashes(VarintReader& in) {
  MatchedTrip trip;
  const std::uint64_t flags = in.take();
  trip.plain = (flags & plain_bit) != 0;
  trip.whole = (flags & whole_bit) != 0;
  trip.ends_only = (flags & ends_only_bit) != 0;
  trip.hash = in.take();
  trip.id = in.take();
  return trip;
}

MatchedTrip take_recorded_trip(VarintReader& in) {
  MatchedTrip trip = take_flags_and_hashes(in);
  trip.vehicle = in.take();
  const std::vector<graph::Fix> fixes = take_fixes(in);
  VarintReader::require(fixes.size() >= 4);  // the two ends, and at least two between them
  trip.first = fixes.front();
  trip.last = fixes.back();
  trip.recorded.assign(fixes.begin() + 1, fixes.end() - 1);
  VarintReader::require(std::ranges::is_sorted(trip.recorded, {}, &graph::Fix::time));
  return trip;
}

graph::Coordinate point_on(const graph::RoadGraph& roads, graph::EdgeId edge, Metres offset) {
  std::vector<graph::Coordinate> line;
  roads.append_shape({roads.edges[edge].heading, 0_m, offset}, line);
  return line.empty() ? roads.shape(roads.edges[edge].heading.link()).front() : line.back();
}

}  // namespace

std::string encode_trip(const graph::RoadGraph& roads, const MatchedTrip& trip) {
  VarintWriter out;
  out.add((trip.plain ? plain_bit : 0) | (trip.whole ? whole_bit : 0) |
          (trip.ends_only ? ends_only_bit : 0));
  out.add(trip.hash);
  out.add(trip.id);
  out.add(trip.vehicle);
  std::vector<graph::Fix> fixes{trip.first};
  fixes.insert(fixes.end(), trip.recorded.begin(), trip.recorded.end());
  fixes.push_back(trip.last);
  add_fixes(out, fixes);
  add_match(out, roads, trip);
  return std::move(out.bytes);
}

MatchedTrip decode_trip(const graph::RoadGraph& roads, std::string_view bytes) {
  VarintReader in{bytes};
  MatchedTrip trip = take_recorded_trip(in);
  static_cast<graph::Match&>(trip) = take_match(in, roads, trip.recorded);
  return trip;
}

RawTrip decode_raw_trip(std::string_view bytes) {
  VarintReader in{bytes};
  MatchedTrip trip = take_recorded_trip(in);
  return {trip, std::move(trip.recorded)};
}

MatchedTrip decode_trip_of_version_1(const graph::RoadGraph& roads, std::string_view bytes) {
  constexpr std::uint64_t longest_ms = std::uint64_t{1} << 40;
  VarintReader in{bytes};
  MatchedTrip trip = take_flags_and_hashes(in);
  for (graph::Fix* fix : {&trip.first, &trip.last}) {
    fix->time = instant_of_ms(in.take_signed());
    fix->point.x = static_cast<std::int32_t>(in.take_signed());
    fix->point.y = static_cast<std::int32_t>(in.take_signed());
  }
  take_path(in, roads, trip.path);

  trip.fixes.resize(in.take_count());
  VarintReader::require(trip.fixes.size() >= 2);
  graph::MatchedFix before{0, trip.first.time, 0};
  for (graph::MatchedFix& fix : trip.fixes) {
    in.take();  // its number among the fixes of the trace, which the file lacks
    fix.time = instant_of_ms(unix_ms_of(before.time) +
                             static_cast<std::int64_t>(in.take_below(longest_ms)));
    take_place(in, trip.path, before.path_index, fix);
    fix.fix = static_cast<std::uint32_t>(trip.recorded.size());
    trip.recorded.push_back(
        {point_on(roads, trip.path[fix.path_index].edge, fix.offset), fix.time});
    before = fix;
  }
  return trip;
}

graph::Match round_as_stored(const graph::RoadGraph& roads, const graph::Match& match,
                             std::span<const graph::Fix> recorded) {
  VarintWriter out;
  add_match(out, roads, match);
  VarintReader in{out.bytes};
  return take_match(in, roads, recorded);
}

}  // namespace edsger::preprocess
