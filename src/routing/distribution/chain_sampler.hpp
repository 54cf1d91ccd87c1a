#pragma once

#include <array>
#include <optional>
#include <vector>

#include "edsger/markov/sampling.hpp"
#include "edsger/traffic/forecast.hpp"
#include "src/base/min_time.hpp"
#include "src/routing/distribution/stratified_sampling.hpp"

namespace edsger::routing {

/// Samples the global chain and the sections' chains, in seconds from now.
///
/// A path of a chain is worked out only when it is asked for. Its random numbers are a hash of the
/// sample, the section and the time, so all routes and departures meet the same traffic (common
/// random numbers).
///
/// Onsets are drawn by thinning (Lewis and Shedler). *Candidates* come at the highest rate of any
/// global state. A clear section accepts one with the share of that rate that holds at the time.
/// Time is cut into slots, each several times as long as a disruption, so the state of a section
/// can be found from the slot before. The first candidate of each slot is stratified over the
/// samples, and so the few samples that have one can be listed without a look at the others.
class ChainSampler {
 public:
  /// A chain's state in one sample, which holds until `until`.
  struct GlobalTrack {
    Seconds until;
    markov::Random random;
    std::size_t state;
  };
  /// At a vehicle's time, and no later than the slot from which sections are followed to that time.
  struct GlobalTracks {
    GlobalTrack present;
    GlobalTrack past;
  };
  /// The three uniform variates of one candidate, cut from one 64-bit draw.
  struct Variates {
    double kind() const { return quantile(0); }  // which state it leads to, if any
    double stay() const { return quantile(1); }  // for how long
    double next() const { return quantile(2); }  // when the next candidate comes
    double quantile(int index) const {
      return (static_cast<std::int32_t>(bits >> 21 * index & 0x1FFFFF) + 0.5) * 0x1p-21;
    }

    std::uint64_t bits = 0;
  };
  struct SectionTrack {
    Seconds until;
    std::size_t state;
    graph::SectionId section;
    Sample sample;
    GlobalTrack global;
    std::size_t slot;
    Seconds candidate;  // the next of an onset, or else the end of the slot
    Variates variates;  // of that candidate
    markov::Random candidates;
    markov::Random disruption;
  };

  /// All must outlive the use.
  void reset(const traffic::Model& model, const traffic::Conditions& conditions,
             traffic::Timeline& timeline);
  /// Starts a round, in which the time of each sample only moves on.
  void set_samples(std::uint32_t count) {
    samples_ = count;
    hazards_ = hazards_of(count);
    ++round_;
  }

  Seconds slot_length() const { return slot_length_; }

  /// Samples leave the present global state in the order of their numbers.
  GlobalTracks global_now(Sample sample) const;
  /// How many have done so by a finite time.
  Sample global_leavers(Seconds time) const;
  void advance(GlobalTracks& tracks, Seconds time) const {
    if (tracks.present.until <= time) catch_up(tracks, time);
  }

  /// At `time`. `global` is the sample's, at no later time.
  SectionTrack track(graph::SectionId section, Sample sample, GlobalTracks& global, Seconds time);
  void advance(SectionTrack& track, Seconds time);

  /// When the samples come to a block, and how far ahead they look.
  struct Window {
    Seconds from;
    Seconds to;
    Seconds clock;
    std::span<const Seconds> lags;  // by sample, behind the clock
    Seconds reach;                  // past a sample's own entry, if that is before `to`
    Sample leavers;                 // at least global_leavers(to)
  };
  /// A candidate for an onset: in this sample, the section may not be clear from then on.
  struct Candidate {
    Sample sample;
    Seconds from;
  };
  /// Within each sample's part of the window, the section is clear before its first candidate.
  /// Valid until the next call.
  std::span<const Candidate> candidates(graph::SectionId section, const Window& window);

 private:
  struct Rates {
    std::vector<markov::Chain> by_global;  // for a metre of exposure
    double highest_onset = 0;
    /// By the leading bits of Variates::kind(): the least rate at which such a candidate is over,
    /// in the present global state. It is 0 if one may lead to a second state.
    std::array<double, 64> clearing{};
  };

  /// A section is asked about on its own blocks, and on those of the sections behind it.
  struct Memo {
    std::uint64_t round = 0;
    Seconds time{0};
    std::optional<SectionTrack> track;
  };

  Memo& memo_of(graph::SectionId section, Sample sample) {
    return memos_[(section.index() * 0x9E3779B1U + sample) % memos_.size()];
  }
  std::size_t first_slot(Seconds time) const {
    return time < 2 * slot_length_ ? 0 : static_cast<std::size_t>(time / slot_length_) - 1;
  }
  Seconds start_of(std::size_t slot) const { return static_cast<double>(slot) * slot_length_; }
  const Rates& rates(graph::SectionId section) const {
    return rates_[static_cast<std::size_t>(model_->sections().chain(section) -
                                           model_->profile().chains.data())];
  }
  /// Calls `visit(from, until, rate)` for each part of a time in which a section's candidates of an
  /// onset come at one rate, while it returns true.
  template <class Visit>
  void for_each_rate(graph::SectionId section, Seconds from, Seconds to, Visit&& visit);
  static std::uint64_t key_of(graph::SectionId section, std::size_t slot) {
    return markov::Random(std::uint64_t{section.index()} << 32 ^ slot)();
  }
  static markov::Random stream(std::uint64_t key, Sample sample) {
    return markov::Random(key + sample * 0xD1342543DE82EF95);
  }

  void add_candidates(graph::SectionId section, const Window& window, std::size_t slot);
  const SectionTrack* recent_track(graph::SectionId section, Sample sample, Seconds time);
  void advance(GlobalTrack& track, Seconds time) const;
  void catch_up(GlobalTracks& tracks, Seconds time) const;
  void open_slot(SectionTrack& track, std::size_t slot);
  void find_candidate(SectionTrack& track, Seconds from, double hazard);
  void skip_candidate(SectionTrack& track);
  void try_candidate(SectionTrack& track);
  void stay(SectionTrack& track, Seconds from, double hazard) const;
  void move_on(SectionTrack& track);

  const traffic::Model* model_ = nullptr;
  const traffic::Conditions* conditions_ = nullptr;
  traffic::Timeline* timeline_ = nullptr;
  std::size_t known_spells_ = 0;  // the timeline has at least so many
  std::vector<Rates> rates_;      // by chain
  double leaving_rate_ = 0;       // of the present global state
  Seconds slot_length_{0};
  std::uint32_t samples_ = 0;
  std::span<const double> hazards_;  // at which each sample leaves the present global state
  std::uint64_t round_ = 0;
  std::array<Memo, 512> memos_;
  std::vector<Candidate> candidates_;  // it never shrinks
  std::size_t candidate_count_ = 0;
};

}  // namespace edsger::routing
