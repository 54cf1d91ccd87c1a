#pragma once

#include <span>
#include <vector>

#include "edsger/routing/route.hpp"
#include "src/routing/search/route_steps.hpp"

namespace edsger::routing {

/// A route's steps, joined into few blocks. Along a block the same section and incidents set the
/// speed in the same way. Every sample has to drive every block, so fewer are quicker.
class CompressedRoute {
 public:
  /// What one incident does to a block while it is there.
  struct Limit {
    std::size_t incident;  // a position in incidents()
    /// What the block takes at its speed; infinite if the road is closed.
    Seconds crossing;
    bool spillback;
  };
  struct Block {
    Seconds free_flow{0};
    /// Turns and the like, which no traffic slows. They count at the end of the block.
    Seconds pause{0};
    /// Invalid if no chain bears on the block.
    graph::SectionId section;
    graph::RoadClass road_class{};
    std::size_t first_limit = 0;
    std::size_t limit_count = 0;
    bool ends_leg = false;
    std::span<const RouteStep> steps;
    /// With no queue or incident, at the speeds of about its time.
    Seconds usual{0};
    /// Weighted by that time and by the part of the pause that is no wait.
    traffic::MeanSpread spread;
    /// The part of the pause that is spent waiting for a road to open.
    Seconds wait{0};
    /// An incident may close it. Like the next, this is set only if the route has variation.
    bool closed = false;
    /// When a vehicle comes to it matters so much that the variation before it must be drawn first.
    bool starts_phase = false;
  };
  struct Met {
    const traffic::Incident* incident;
    /// The block on which the vehicle reaches it, or else its spillback.
    std::size_t arrival;
    bool only_spillback;
  };

  /// The steps and the query must outlive the use.
  void compress(const traffic::Model& model, const RouteSteps& route,
                traffic::SpeedTimeline& speeds, const Query& query);

  /// The stretches of the route whose everyday variation is drawn as one. None if it has no
  /// variation.
  std::size_t phase_count() const { return phase_count_; }
  /// Whether anything on the way is left to chance.
  bool is_random() const;
  /// A block's time at some typical speeds, over its time at free flow.
  double pace(const Block& block, traffic::Paces paces) const;
  std::span<const Block> blocks() const { return blocks_; }
  std::span<const Limit> limits(const Block& block) const {
    return std::span(limits_).subspan(block.first_limit, block.limit_count);
  }
  /// Empty, or one for each waypoint.
  std::span<const Stop> stops() const { return stops_; }
  /// In the order in which they are met.
  std::span<const Met> incidents() const { return met_; }

 private:
  void add(const RouteStep& step, traffic::Paces paces);
  void add_pause(const RouteStep& step, Seconds pause, Seconds wait, traffic::Paces paces);
  void find_phases(Seconds departure);
  std::size_t position_of(const traffic::IncidentSet::Entry& entry);
  bool continues(const Block& last, const Block& next) const;

  const traffic::Model* model_ = nullptr;
  Instant now_;
  std::span<const Stop> stops_;
  bool has_own_paces_ = false;
  /// What the steps and stops so far take with no queue or incident.
  Seconds usual_so_far_{0};
  std::size_t phase_count_ = 0;
  std::vector<Block> blocks_;
  std::vector<Limit> limits_;
  std::vector<Met> met_;
};

}  // namespace edsger::routing
