#pragma once

#include <array>
#include <vector>

#include "edsger/base/stamped_array.hpp"
#include "edsger/traffic/conditions.hpp"
#include "edsger/traffic/model.hpp"

namespace edsger::routing {
class QueueDelays;  // private to the library
}

namespace edsger::traffic {

/// What the sections will probably be like, given the conditions now. Times are seconds from now.
/// One object serves one thread.
class Forecast {
 public:
  /// The model and the conditions must outlive the forecast's use.
  void reset(const Model& model, const Conditions& conditions, Instant now);

  Timeline& timeline() { return timeline_; }
  GlobalPhase phase_at(Seconds time) const { return conditions_->phase_at(now_ + time); }

  /// The EDSGER* step: the delays of Theorem 1 for a vehicle that enters a section at `time`,
  /// weighted by the law of the neighbourhood then. The section has a chain.
  DelayCurve delay_on_entering(graph::SectionId section, Seconds time);

  /// The speed in the section now, over its free-flow speed.
  double current_speed_factor(graph::SectionId section) const;

  /// What multiplies the section's onset rates per metre in a spell of the timeline.
  Metres exposure(graph::SectionId section, std::size_t spell) const;

 private:
  friend class routing::QueueDelays;

  /// Of one section's chain and the global chain together.
  using Law = std::array<float, max_joint_states>;
  /// What a vehicle may find that enters a section.
  struct Entering {
    Law law;
    /// By global state: the chances that one neighbour is clear, and that all the others are.
    Law next_clear;
    Law others_clear;
    /// The mean over the crossing, and that as SectionTables::exposure_share gives it.
    Metres exposure;
    float high;
  };
  struct Memo {
    std::size_t spell;
    Law at_its_start;
  };

  /// The last answer for a section: a route that a search has found is priced again.
  struct Entered {
    Seconds time;
    DelayCurve curve;
  };

  /// `next` is that one neighbour, and may be invalid.
  void enter(graph::SectionId section, Seconds time, graph::SectionId next, Entering& found);
  DelayCurve work_out_delay(graph::SectionId section, Seconds time);
  void law_at(graph::SectionId section, std::size_t spell, markov::TransientTable::Moment moment,
              Law& law);
  const Law& law_at_start_of(graph::SectionId section, std::size_t spell);
  void advance(graph::SectionId section, const Law& before, std::size_t spell,
               markov::TransientTable::Moment moment, Law& after) const;
  /// Moves a share of a law into a global state, with the section's own state as it is.
  void set_global(graph::SectionId section, std::size_t state, float share, Law& law) const;
  const ChainLaws& laws_in(graph::SectionId section, std::size_t spell) const;
  std::size_t joint_size(graph::SectionId section) const;
  std::size_t joint_state_now(graph::SectionId section) const;

  const Model* model_ = nullptr;
  const Conditions* conditions_ = nullptr;
  Instant now_;
  Timeline timeline_;  // its spells also end with each phase
  StampedArray<graph::SectionId, std::uint32_t> memo_positions_;
  std::vector<Memo> memos_;
  StampedArray<graph::SectionId, Entered> entered_;
};

}  // namespace edsger::traffic
