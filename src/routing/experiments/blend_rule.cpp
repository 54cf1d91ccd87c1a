#include "src/routing/experiments/blend_rule.hpp"

#include <cmath>

namespace edsger::routing {

void BlendRule::drive(Label& label, const graph::Edge& edge, Metres from, Metres to) const {
  constexpr double faded = 8;  // after which not even a closure counts
  traffic::for_each_part(roads_, edge, {}, from, to, [&](const Part& part) {
    const Seconds entered = label.time;
    Seconds usual = part.free_flow;
    if (part.section.valid()) {
      usual += typical_.at(part.section, into_week_ + entered) *
               (part.length() / roads_.sections[part.section].length());
    }
    Seconds left = speeds_.finish(edge, part.from, part.to, entered, usual);
    if (entered < faded * fade_) {
      live_.drive(label, edge, part.from, part.to);
      // Times are blended and not speeds, which would all but hide a queue.
      left += std::exp(-entered / fade_) * (label.time - left);
    }
    label.time = left;
    return left < forever;
  });
}

}  // namespace edsger::routing
