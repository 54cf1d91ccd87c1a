#include "preprocess/traces/matched_file.hpp"
#include "preprocess/traces/varints.hpp"

namespace edsger::preprocess {
namespace {

using graph::Join;

/// The low bits of the number that begins each edge of a path.
constexpr std::uint64_t join_bits = 3;
constexpr std::uint64_t ends_early = 4;
constexpr int edge_shift = 3;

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
  const std::uint64_t count = in.take_below(in.rest.size());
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

}  // namespace

std::string encode_trip(const graph::RoadGraph& roads, const MatchedTrip& trip) {
  VarintWriter out;
  out.add((trip.plain ? 1 : 0) + (trip.whole ? 2 : 0));
  out.add(trip.hash);
  out.add(trip.id);
  for (const graph::Fix& fix : {trip.first, trip.last}) {
    out.add_signed(unix_ms_of(fix.time));
    out.add_signed(fix.point.x);
    out.add_signed(fix.point.y);
  }

  out.add(trip.path.size());
  for (std::size_t i = 0; i < trip.path.size(); ++i) {
    const graph::PathEdge& step = trip.path[i];
    std::uint64_t number = step.edge.index();
    if (step.join == Join::turn) {
      const auto turns = roads.turns[trip.path[i - 1].edge];
      number = std::ranges::find(turns, step.edge, &graph::Turn::to) - turns.begin();
    }
    const bool early = step.to < roads.edges[step.edge].length();
    out.add(number << edge_shift | (early ? ends_early : 0) |
            static_cast<std::uint64_t>(step.join));
    if (step.join != Join::turn) add_offset(out, step.from);
    if (early) add_offset(out, step.to);
  }

  out.add(trip.fixes.size());
  graph::MatchedFix before{0, trip.first.time, 0};
  for (const graph::MatchedFix& fix : trip.fixes) {
    out.add(fix.fix - before.fix);
    out.add(unix_ms_of(fix.time) - unix_ms_of(before.time));
    out.add(fix.path_index - before.path_index);
    add_offset(out, fix.offset);
    before = fix;
  }
  return std::move(out.bytes);
}

MatchedTrip decode_trip(const graph::RoadGraph& roads, std::string_view bytes) {
  constexpr std::uint64_t longest_ms = std::uint64_t{1} << 40;
  VarintReader in{bytes};
  MatchedTrip trip;
  const std::uint64_t flags = in.take();
  trip.plain = (flags & 1) != 0;
  trip.whole = (flags & 2) != 0;
  trip.hash = in.take();
  trip.id = in.take();
  for (graph::Fix* fix : {&trip.first, &trip.last}) {
    fix->time = instant_of_ms(in.take_signed());
    fix->point.x = static_cast<std::int32_t>(in.take_signed());
    fix->point.y = static_cast<std::int32_t>(in.take_signed());
  }
  take_path(in, roads, trip.path);

  trip.fixes.resize(in.take_below(in.rest.size()));
  VarintReader::require(trip.fixes.size() >= 2);
  graph::MatchedFix before{0, trip.first.time, 0};
  for (graph::MatchedFix& fix : trip.fixes) {
    fix.fix = before.fix + static_cast<std::uint32_t>(in.take());
    fix.time = instant_of_ms(unix_ms_of(before.time) +
                             static_cast<std::int64_t>(in.take_below(longest_ms)));
    fix.path_index = before.path_index + static_cast<std::uint32_t>(
                                             in.take_below(trip.path.size() - before.path_index));
    const graph::PathEdge& step = trip.path[fix.path_index];
    fix.offset = take_offset(in, step.from, step.to);
    before = fix;
  }
  return trip;
}

}  // namespace edsger::preprocess
