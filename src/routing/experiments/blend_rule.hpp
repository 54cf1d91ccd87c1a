#pragma once

#include "edsger/traffic/typical.hpp"
#include "src/routing/search/cost_rules.hpp"

namespace edsger::routing {

/// `blend`: the times of this moment, fading exponentially into those that are typical on arrival.
/// With no time to fade it is `typical`. Only a backtest uses it, as what other routers do.
class BlendRule {
 public:
  BlendRule(const traffic::Model& model, const traffic::TypicalDelays& typical, LiveRule live,
            traffic::SpeedTimeline& speeds, Instant now, Seconds fade)
      : roads_(model.roads()),
        typical_(typical),
        live_(live),
        speeds_(speeds),
        into_week_(model.schedule().into_week(now)),
        fade_(fade) {}

  static void turn(Label& label, Seconds time) { label.time += time; }
  void drive(Label& label, const graph::Edge& edge, Metres from, Metres to) const;

 private:
  const graph::RoadGraph& roads_;
  const traffic::TypicalDelays& typical_;
  LiveRule live_;
  traffic::SpeedTimeline& speeds_;
  Seconds into_week_;
  Seconds fade_;
};

}  // namespace edsger::routing
