#pragma once

#include <deque>

#include "src/routing/evaluate/queue_delays.hpp"

namespace edsger::routing {

/// What one stage takes with no queue and no variation, in each spell in which a trip may drive it.
class StageTimes {
 public:
  struct Spell {
    /// By the end of each piece, after a first entry of 0.
    std::span<const double> so_far(std::size_t regime) const {
      return std::span(sums).subspan(regime * stride, stride);
    }
    double usual(std::size_t regime) const { return so_far(regime).back(); }
    /// For as long as a layer's incident is there.
    double slowed(std::size_t regime, std::size_t layer) const {
      return under[layer * regimes + regime];
    }

    double start;
    double end;
    RowVariation variation;
    std::size_t regimes;
    std::size_t stride;
    std::vector<double> sums;
    std::vector<double> under;
  };

  /// All must outlive the use.
  void reset(const Course& course, const Course::Stage& stage, const QueueDelays& queues,
             traffic::SpeedTimeline& speeds);

  /// It is valid until the next reset.
  const Spell& at(double time) {
    return last_ != nullptr && last_->start <= time && time < last_->end ? *last_ : find(time);
  }

 private:
  const Spell& find(double time);
  void work_out(Spell& spell, traffic::Paces paces) const;

  const Course* course_ = nullptr;
  const Course::Stage* stage_ = nullptr;
  const QueueDelays* queues_ = nullptr;
  traffic::SpeedTimeline* speeds_ = nullptr;
  std::deque<Spell> spells_;  // those past `count_` are kept for their memory
  std::size_t count_ = 0;
  const Spell* last_ = nullptr;
};

}  // namespace edsger::routing
