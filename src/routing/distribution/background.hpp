#pragma once

#include <array>
#include <optional>
#include <vector>

#include "edsger/markov/sampling.hpp"
#include "edsger/traffic/forecast.hpp"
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
  struct SectionTrack {
    Seconds until;
    std::size_t state;
    graph::SectionId section;
    Future future;
    GlobalTrack global;
    std::size_t slot;
    Seconds chance;  // the next of an onset, or else the end of the slot
    markov::Random chances;
    markov::Random disruption;
  };

  /// All must outlive the use.
  void reset(const traffic::Model& model, const traffic::Conditions& conditions,
             traffic::Timeline& timeline);
  /// Starts a round, in which the time of each future only moves on.
  void set_futures(std::uint32_t count) {
    futures_ = count;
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
  /// The same if it was asked for lately, and otherwise null. Valid until the next call of either.
  const SectionTrack* recent_track(graph::SectionId section, Future future, Seconds time);
  void advance(SectionTrack& track, Seconds time);

  /// Calls `visit(future, time)` for the futures in which a section may not be clear at some time
  /// between `from` and `to`. In each it is clear from `from` until the earliest time given.
  template <class Visit>
  void for_each_threat(graph::SectionId section, Seconds from, Seconds to, Visit&& visit);

 private:
  struct Rates {
    std::vector<markov::Chain> by_global;  // for a metre of exposure
    double highest_onset = 0;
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
  static markov::Random stream(graph::SectionId section, std::size_t slot) {
    return markov::Random(slot).branch(section.index());
  }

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
  Seconds slot_length_{0};
  std::uint32_t futures_ = 0;
  std::uint64_t round_ = 0;
  std::array<Memo, 512> memos_;
};

template <class Visit>
void Background::for_each_threat(graph::SectionId section, Seconds from, Seconds to,
                                 Visit&& visit) {
  if (first_slot(from) == 0 && conditions_->state_of(section) != 0) {
    for (Future future = 0; future < futures_; ++future) visit(future, Seconds(0));
    return;
  }
  for (std::size_t slot = first_slot(from); start_of(slot) < to; ++slot) {
    // A rank's first chance comes once the hazard has passed its share, or later.
    const Shuffle shuffle(futures_, stream(section, slot)());
    const Seconds end = std::min(to, start_of(slot + 1));
    double reached = -shuffle.offset();  // the hazard, in ranks
    Rank rank = 0;
    for_each_rate(section, start_of(slot), end, [&](Seconds time, Seconds until, double rate) {
      rate *= futures_;
      const double before = std::exchange(reached, reached + rate * (until - time).count());
      for (; rank < reached && rank < futures_; ++rank) {
        visit(shuffle.future(rank), time + Seconds((rank - before) / rate));
      }
      return true;
    });
  }
}

template <class Visit>
void Background::for_each_rate(graph::SectionId section, Seconds from, Seconds to, Visit&& visit) {
  const double onset = rates(section).highest_onset;
  for (std::size_t index = timeline_->index_at(from); from < to;) {
    const traffic::Timeline::Spell spell = (*timeline_)[index];
    const double rate = onset * model_->sections().exposure(section, *spell.period).count();
    if (!visit(from, std::min(to, spell.end), rate) || spell.end >= to) return;
    from = spell.end;
    if (++index >= known_spells_) known_spells_ = timeline_->index_at(from) + 1;
  }
}

}  // namespace edsger::routing
