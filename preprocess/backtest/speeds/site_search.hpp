#pragma once

#include "edsger/routing/a_star.hpp"
#include "preprocess/backtest/speeds/speed_replay.hpp"
#include "src/routing/search/label.hpp"

// Plain Dijkstra through the speeds of sites. It needs no lower bounds, so it takes any paces.

namespace edsger::preprocess {

/// A cost rule whose `pace_at(site, step)` gives the paces on the sites' roads. Other road has the
/// typical pace. Times count from `start`, which is that of step 0.
template <class PaceAt>
class SiteRule {
 public:
  SiteRule(const SpeedReplay& replay, Instant start, PaceAt pace_at)
      : roads_(replay.roads), pace_at_(std::move(pace_at)) {
    typical_.reset(replay.model.speeds(), start, traffic::PathKind::planned);
  }

  static void turn(routing::Label& label, Seconds time) { label.time += time; }
  /// The time becomes infinite where a pace is not known.
  void drive(routing::Label& label, const graph::Edge& edge, Metres from, Metres to) {
    const auto drive_unmeasured = [&](Metres end) {
      if (from >= end || !(label.time < forever)) return;
      label.time =
          typical_.finish(edge, from, end, label.time, traffic::free_flow_time(edge, end - from));
      from = end;
    };
    for (const SiteRoads::Part& part : roads_.on(edge.heading)) {
      drive_unmeasured(std::min(to, part.stretch.from));
      const Metres end = std::min(to, part.stretch.to);
      if (from >= end || !(label.time < forever)) continue;
      label.time = finish_drive(
          label.time, part.free_flow * ((end - from) / part.stretch.length()),
          [&](int step) { return pace_at_(part.site, step); }, [](int, Seconds) {});
      from = end;
    }
    drive_unmeasured(to);
    if (std::isnan(label.time.count())) label.time = forever;
  }

 private:
  const SiteRoads& roads_;
  PaceAt pace_at_;
  traffic::SpeedTimeline typical_;
};

/// It serves one thread.
class SiteSearch {
 public:
  using Drives = std::vector<routing::Drive>;

  explicit SiteSearch(const SpeedReplay& replay) : replay_(replay), roads_(replay.model.roads()) {}

  bool may_use(graph::EdgeId edge) const { return replay_.roads.takes_trips(roads_.edges[edge]); }
  bool has_choice_after(graph::EdgeId edge) const {
    return std::ranges::count_if(roads_.turns[edge],
                                 [&](const graph::Turn& turn) { return may_use(turn.to); }) > 1;
  }

  /// The label after a drive and the turn into it, from the label's edge if it has one.
  template <class Rule>
  routing::Label after(Rule& rule, routing::Label label, const routing::Drive& drive) const {
    if (label.time == forever) return label;
    if (label.edge.valid())
      rule.turn(label, drive.turn + replay_.model.speeds().turn_delay(label.edge, drive.edge));
    label.edge = drive.edge;
    rule.drive(label, roads_.edges[drive.edge], drive.from, drive.to);
    return label;
  }
  /// What some drives take from the rule's time 0, without the delay at their ends.
  template <class Rule>
  Seconds time_of(Rule& rule, std::span<const routing::Drive> drives) const {
    routing::Label label;
    for (const routing::Drive& drive : drives) label = after(rule, label, drive);
    return label.time;
  }

  /// The quickest way from the end of the label's edge to the end of a heading.
  template <class Rule>
  std::optional<Drives> way_on(Rule& rule, const routing::Label& start, graph::Heading last) {
    const graph::EdgeId goal(roads_.edges.size());
    const auto expand = [&](graph::EdgeId edge, const routing::Label& label, auto&& offer) {
      if (roads_.edges[edge].heading == last) return offer(goal, [&] { return label; });
      for (const graph::Turn& turn : roads_.turns[edge]) {
        if (may_use(turn.to)) offer(turn.to, [&] { return after(rule, label, drive_of(turn)); });
      }
    };
    if (!search_.run(
            goal.index() + 1, goal, [](graph::EdgeId) { return 0.0; },
            [&](auto&& offer) { offer(start.edge, [&] { return start; }); }, expand))
      return std::nullopt;
    const auto path = search_.path();
    Drives drives;
    for (std::size_t i = 1; i + 1 < path.size(); ++i) {
      const auto turns = roads_.turns[path[i - 1].vertex];
      drives.push_back(drive_of(*std::ranges::find(turns, path[i].vertex, &graph::Turn::to)));
    }
    return drives;
  }

 private:
  routing::Drive drive_of(const graph::Turn& turn) const {
    return {turn.to, 0_m, roads_.edges[turn.to].length(), turn.time()};
  }

  const SpeedReplay& replay_;
  const graph::RoadGraph& roads_;
  routing::AStar<graph::EdgeId, routing::Label> search_;
};

}  // namespace edsger::preprocess
