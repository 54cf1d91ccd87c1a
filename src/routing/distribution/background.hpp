#pragma once

#include <array>
#include <optional>
#include <vector>

#include "edsger/markov/sampling.hpp"
#include "edsger/traffic/forecast.hpp"
#include "src/base/min_time.hpp"
#include "src/routing/distribution/strata.hpp"

namespace edsger::routing {

/// The global chain and the sections' chains in each of a number of futures, in seconds from now.
///
/// What happens to a chain follows from the future, the section and the time
/// alone. So all routes and all departures meet the same futures.
///
/// Time is cut into slots, each several times as long as a disruption. In each slot a section has
/// chances of an onset at the highest rate of any global state. It takes one if it is clear, with
/// the share of that rate that holds then. So its state can be found from the slot before.
class Background {
 public:
  /// A chain's state in one future, which holds until `until`.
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
  /// What is random about one chance of an onset: three quantiles, from one draw.
  struct Luck {
    double kind() const { return quantile(0); }  // which state it leads to, if any
    double stay() const { return quantile(1); }  // for how long
    double next() const { return quantile(2); }  // when the next chance comes
    double quantile(int index) const {
      return (static_cast<std::int32_t>(bits >> 21 * index & 0x1FFFFF) + 0.5) * 0x1p-21;
    }

    std::uint64_t bits = 0;
  };
  struct SectionTrack {
    Seconds until;
    std::size_t state;
    graph::SectionId section;
    Future future;
    GlobalTrack global;
    std::size_t slot;
    Seconds chance;  // the next of an onset, or else the end of the slot
    Luck luck;       // of that chance
    markov::Random chances;
    markov::Random disruption;
  };

  /// All must outlive the use.
  void reset(const traffic::Model& model, const traffic::Conditions& conditions,
             traffic::Timeline& timeline);
  /// Starts a round, in which the time of each future only moves on.
  void set_futures(std::uint32_t count) {
    futures_ = count;
    hazards_ = hazards_of(count);
    ++round_;
  }

  Seconds slot_length() const { return slot_length_; }

  /// Futures leave the present global state in the order of their numbers.
  GlobalTracks global_now(Future future) const;
  /// How many have done so by a finite time.
  Future global_leavers(Seconds time) const;
  void advance(GlobalTracks& tracks, Seconds time) const {
    if (tracks.present.until <= time) catch_up(tracks, time);
  }

  /// At `time`. `global` is the future's, at no later time.
  SectionTrack track(graph::SectionId section, Future future, GlobalTracks& global, Seconds time);
  void advance(SectionTrack& track, Seconds time);

  /// When the futures come to a step, and how far ahead they look.
  struct Window {
    Seconds from;
    Seconds to;
    Seconds clock;
    std::span<const Seconds> lags;  // by future, behind the clock
    Seconds reach;                  // past a future's own entry, if that is before `to`
    Future leavers;                 // at least global_leavers(to)
  };
  /// A future in which a section may not be clear from some time on.
  struct Threat {
    Future future;
    Seconds from;
  };
  /// Within each future's part of the window, the section is clear before its first threat.
  /// Valid until the next call.
  std::span<const Threat> threats(graph::SectionId section, const Window& window);

 private:
  struct Rates {
    std::vector<markov::Chain> by_global;  // for a metre of exposure
    double highest_onset = 0;
    /// By the leading bits of Luck::kind(): the least rate at which such a chance is over, in the
    /// present global state. It is 0 if one may lead to a second state.
    std::array<double, 64> clearing{};
  };

  /// A section is asked about on its own steps, and on those of the sections behind it.
  struct Memo {
    std::uint64_t round = 0;
    Seconds time{0};
    std::optional<SectionTrack> track;
  };

  Memo& memo_of(graph::SectionId section, Future future) {
    return memos_[(section.index() * 0x9E3779B1U + future) % memos_.size()];
  }
  std::size_t first_slot(Seconds time) const {
    return time < 2 * slot_length_ ? 0 : static_cast<std::size_t>(time / slot_length_) - 1;
  }
  Seconds start_of(std::size_t slot) const { return static_cast<double>(slot) * slot_length_; }
  const Rates& rates(graph::SectionId section) const {
    return rates_[static_cast<std::size_t>(model_->sections().chain(section) -
                                           model_->profile().chains.data())];
  }
  /// Calls `visit(from, until, rate)` for each part of a time in which a section's chances of an
  /// onset come at one rate, while it returns true.
  template <class Visit>
  void for_each_rate(graph::SectionId section, Seconds from, Seconds to, Visit&& visit);
  static std::uint64_t key_of(graph::SectionId section, std::size_t slot) {
    return markov::Random(std::uint64_t{section.index()} << 32 ^ slot)();
  }
  static markov::Random stream(std::uint64_t key, Future future) {
    return markov::Random(key + future * 0xD1342543DE82EF95);
  }

  void add_threats(graph::SectionId section, const Window& window, std::size_t slot);
  const SectionTrack* recent_track(graph::SectionId section, Future future, Seconds time);
  void advance(GlobalTrack& track, Seconds time) const;
  void catch_up(GlobalTracks& tracks, Seconds time) const;
  void open_slot(SectionTrack& track, std::size_t slot);
  void find_chance(SectionTrack& track, Seconds from, double hazard);
  void pass_chance(SectionTrack& track);
  void take_chance(SectionTrack& track);
  void stay(SectionTrack& track, Seconds from, double hazard) const;
  void move_on(SectionTrack& track);

  const traffic::Model* model_ = nullptr;
  const traffic::Conditions* conditions_ = nullptr;
  traffic::Timeline* timeline_ = nullptr;
  std::size_t known_spells_ = 0;  // the timeline has at least so many
  std::vector<Rates> rates_;      // by chain
  double leaving_rate_ = 0;       // of the present global state
  Seconds slot_length_{0};
  std::uint32_t futures_ = 0;
  std::span<const double> hazards_;  // at which each future leaves the present global state
  std::uint64_t round_ = 0;
  std::array<Memo, 512> memos_;
  std::vector<Threat> threats_;  // it never shrinks
  std::size_t threat_count_ = 0;
};

}  // namespace edsger::routing
