#pragma once

#include "edsger/markov/transient_table.hpp"
#include "src/routing/evaluate/course.hpp"

namespace edsger::routing {

/// What the chains do to a course. The global state sets the *calm* pace of a section that is
/// clear. Queues add delays to that, which are independent from section to section given the global
/// state. For that, what a queue costs on the section before it counts as its own.
class QueueDelays {
 public:
  /// A delay that some of the trips have. A list of them holds cases that exclude each other.
  struct Case {
    double chance;
    Cumulants delay;
  };
  /// The cases of one cause, in one regime.
  struct Law {
    void add(double chance, Cumulants delay);

    std::vector<Case> cases;
    /// All of them as one.
    Case any{};
  };
  /// By regime: the section's own queue, and those on the roads that the route does not take.
  using Laws = std::vector<std::array<Law, 2>>;

  /// All must outlive the use.
  void reset(const traffic::Model& model, traffic::Forecast& forecast, const Course& course,
             const Query& query);

  /// A regime is a global state. Where the state changes too little to tell, one regime stands for
  /// the mean over all.
  std::size_t regimes() const { return regimes_; }
  using GlobalLaw = std::array<float, traffic::max_joint_states>;
  /// The law of the global state at the time `to`, if it was `state` at the time `from`.
  GlobalLaw global_law(std::size_t state, double from, double to) const;

  /// What multiplies the usual time of a piece while no queue is near.
  double calm(const Course::Piece& piece, std::size_t regime) const {
    return piece.passage ? calms_[*piece.passage * regimes_ + regime] : 1;
  }

  /// Whether an announced change lies ahead of one regime. The course's rough times leave out all
  /// delays, so then each stage needs set_clock(), with the mean time at which it is entered.
  bool calms_follow_the_clock() const { return calms_follow_the_clock_; }
  void set_clock(const Course::Stage& stage, double time);

  /// Most queues are so rare that variation hides their shape. If the fourth moment of a passage's
  /// delay is surely below `smooth`, this adds its cumulants to those of each regime and returns
  /// true. That takes a fraction of the work of find().
  bool add_if_smooth(std::size_t passage, double time, double smooth, std::span<Cumulants> delays);

  /// For a vehicle that enters a passage at a time. `blur` is the deviation that hides details. It
  /// is called for the passages in order, any number of times for each.
  void find(std::size_t passage, double time, double blur, Laws& laws);

  /// The highest chance so far that taking queues as independent has put a trip noticeably wrong.
  double error() const { return error_; }

 private:
  double mean_calm(std::size_t passage, double start) const;
  void enter(std::size_t passage, double time);
  double pace_in(std::size_t passage, std::size_t global, std::size_t state, bool near) const;
  void add_queues_beside(std::size_t passage, std::size_t global, double weight, double blur,
                         Law& law);
  double doubt_about(graph::SectionId section, std::size_t global, double chance,
                     double time) const;
  double felt_share(std::size_t passage, double calm, double slow, double blur, double chance);
  double calm_delay(std::size_t passage, std::size_t global) const;
  double near_delay(std::size_t passage, std::size_t global, std::size_t state) const;
  void add_own_queue(std::size_t passage, std::size_t global, double weight, double blur, Law& law);

  const traffic::Model* model_ = nullptr;
  traffic::Forecast* forecast_ = nullptr;
  const Course* course_ = nullptr;
  Instant now_;
  markov::Chain global_chain_;
  std::optional<markov::TransientTable> global_table_;
  std::size_t global_now_ = 0;  // the last one that is known by the departure
  std::size_t regimes_ = 1;
  bool calms_follow_the_clock_ = false;
  std::vector<double> calms_;        // by passage and regime
  std::vector<double> clear_paces_;  // by passage and global state
  /// By passage and global state: what a queue ahead costs on it, for as long as that lasts.
  /// It is that of the likeliest state, which keeps a spike of the law in its place.
  std::vector<double> near_delays_;
  /// Of the passage at hand.
  traffic::Forecast::Entering entering_;
  std::size_t entered_ = SIZE_MAX;
  double time_ = 0;
  double wait_ = 0;  // expected, at a closure on it
  double error_of_passage_ = 0;
  double error_ = 0;
};

}  // namespace edsger::routing
