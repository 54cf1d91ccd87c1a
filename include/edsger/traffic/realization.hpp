#pragma once

#include <queue>
#include <vector>

#include "edsger/traffic/outset.hpp"

namespace edsger::traffic {

/// One realization of the clock, the global chain and the sections' chains, drawn event by event.
///
/// It is drawn only as far as it is asked about, and the order of the questions does not change
/// it. Without a cap, a section costs nothing until it is asked about.
class Realization {
 public:
  /// A time in which the global state and the period stay the same.
  struct Epoch {
    Instant until;
    std::size_t global_state;
    const Period* period;
  };
  /// A state, which holds at least until a later time.
  struct Stay {
    std::uint8_t state;
    Instant until;
  };

  /// The outset must outlive the realization.
  explicit Realization(const Outset& outset);

  /// Forgets everything and starts another realization.
  void redraw(markov::Random random);

  /// Times are finite and not before the outset.
  Epoch epoch_at(Instant time);
  Stay stay_at(graph::SectionId section, Instant time);
  Conditions conditions_at(Instant time);

 private:
  struct Process {
    markov::Random random{0};
    std::vector<Stay> stays;  // the last ends at the next event, or else with its epoch
    bool jumps = false;       // whether it is the former
  };
  using Pending = std::pair<Instant, graph::SectionId>;

  Instant draw_global_jump(std::size_t state, Instant time, markov::Random& random) const;
  Process& process(graph::SectionId section);
  Process& start(graph::SectionId section, std::uint8_t state, markov::Random random);
  void schedule(graph::SectionId section, Process& process, Instant time);
  void fire(graph::SectionId section, Process& process);
  const markov::Chain* chain(graph::SectionId section, std::size_t global_state) const;

  const Outset& outset_;
  const Profile& profile_;
  std::vector<std::vector<markov::Chain>> chains_;  // by chain and global state, for one metre

  markov::Random root_{0};
  markov::Random global_random_{0};
  Instant next_global_jump_;
  std::vector<Epoch> epochs_;

  StampedArray<graph::SectionId, std::size_t> positions_;
  std::vector<Process> processes_;  // those past `started_` are kept for their memory
  std::size_t started_ = 0;
  std::size_t events_ = 0;

  // Under a cap, all sections advance together.
  std::priority_queue<Pending, std::vector<Pending>, std::greater<>> pending_;
  std::size_t disrupted_ = 0;
};

}  // namespace edsger::traffic
