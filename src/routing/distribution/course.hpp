#pragma once

#include <span>
#include <vector>

#include "edsger/routing/route.hpp"
#include "src/routing/search/edge_parts.hpp"

namespace edsger::routing {

/// A route as few steps, along each of which the same processes set the speed in the same way.
class Course {
 public:
  /// What one incident does to a step while it is there.
  struct Limit {
    std::size_t incident;  // a position in incidents()
    /// What the step takes at its speed; infinite if the road is closed.
    Seconds crossing;
    bool spillback;
  };
  struct Step {
    Seconds free_flow{0};
    /// Turns and the like, which no traffic slows. They count at the end of the step.
    Seconds pause{0};
    /// Invalid if no chain bears on the step.
    graph::SectionId section;
    graph::RoadClass road_class{};
    std::size_t first_limit = 0;
    std::size_t limit_count = 0;
    /// How many legs end with it.
    std::size_t legs_ended = 0;
  };
  struct Met {
    const traffic::Incident* incident;
    /// The step on which the vehicle reaches it, or else its spillback.
    std::size_t arrival;
    bool only_spillback;
  };

  void lay(const traffic::Model& model, const traffic::IncidentSet& incidents, Instant now,
           std::span<const Leg> legs);

  std::span<const Step> steps() const { return steps_; }
  std::span<const Limit> limits(const Step& step) const {
    return std::span(limits_).subspan(step.first_limit, step.limit_count);
  }
  /// In the order in which they are met.
  std::span<const Met> incidents() const { return met_; }

 private:
  void add(const Part& part, Covers covers, bool leaving_closure);
  std::size_t position_of(const traffic::IncidentSet::Entry& entry);
  bool continues(const Step& last, const Step& next) const;

  const traffic::Model* model_ = nullptr;
  Instant now_;
  std::vector<Step> steps_;
  std::vector<Limit> limits_;
  std::vector<Met> met_;
};

}  // namespace edsger::routing
