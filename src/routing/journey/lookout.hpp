#pragma once

#include "src/routing/journey/navigator.hpp"
#include "src/routing/journey/traffic_change.hpp"

namespace edsger::routing {

/// Knows when one journey has to be reviewed. It holds the journey's corridor (the paper's
/// Algorithm 3), so traffic that changes elsewhere costs the journey no pricing and no search. It
/// is never stored: a new one just reviews its journey once.
class Lookout {
 public:
  /// By rising urgency.
  enum class Need : std::uint8_t {
    nothing,
    corridor,
    odds,       // its own roads are to be priced again
    advice,     // and a better route is to be looked for
    way_round,  // the same, but only on the legs that have incidents
    alert,  // an incident on its own roads has changed: the odds come first, and then a way round
  };

  void notice(const TrafficChange& change, const Journey& journey);
  Need need(const Journey& journey, Instant now) const;
  /// Does what is needed, which may leave a lesser need.
  void attend(const Navigator& navigator, Journey& journey, Need need, JourneyNews& news);

  /// False if it is known that no reported incident lies in the corridor.
  bool may_meet_incidents() const { return !corridor_ || has_incidents_; }

 private:
  struct Watched {
    std::vector<graph::EdgeId> edges;
    std::vector<graph::SectionId> processes;
  };

  void find_corridor(const Navigator& navigator, const Journey& journey);
  void survey(const traffic::Snapshot& snapshot, const graph::RoadGraph& roads);

  std::shared_ptr<const Watched> corridor_;
  /// What changes of the traffic have left to do: at once, and after that.
  Need urgent_ = Need::nothing;
  bool needs_advice_ = false;
  /// As they were at the last advice.
  std::shared_ptr<const JourneyRoads> roads_;
  bool at_stop_ = true;
  bool has_incidents_ = false;
  bool is_disturbed_ = true;  // anything in the corridor is other than usual
  Instant priced_;
  Instant advised_;
};

}  // namespace edsger::routing
