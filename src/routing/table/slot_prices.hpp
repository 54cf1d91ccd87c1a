#pragma once

#include "src/routing/evaluate/estimate.hpp"
#include "src/routing/table/unpacked_shortcuts.hpp"

namespace edsger::routing {

/// The bounds round each turn down to a millisecond. For `live` that is all their drift.
inline constexpr float rounding_of_a_turn_s = 0.001F;

/// What some roads take within one slot of time.
struct SlotSum {
  void operator+=(const SlotSum& other) {
    time += other.time;
    growth += other.growth;
    tally += other.tally;
  }

  /// At the start of the slot. It is infinite if the roads must be driven one by one then.
  Seconds time{0};
  /// What it gains for each second that they are driven later.
  float growth = 0;
  Tally tally;
};

/// Time is cut into slots in which no usual speed changes. A road with no incident then takes every
/// vehicle equally long that drives it within one slot. This prices a road for many slots at once.
///
/// The expected delay of a section's queues does change within a slot. A table that is not exact
/// takes it to change evenly, and to be even along the section, wherever that is nearly so.
class SlotPrices {
 public:
  struct Slot {
    Seconds start;
    Seconds end;
    traffic::Paces paces;
  };
  struct Task {
    const SearchContext& context;
    const traffic::Snapshot& snapshot;
    Pricing& pricing;
    /// The paces that a Tally's drift is measured from; null if it is not wanted.
    const traffic::LeastPaces* least;
    bool exact;
  };

  /// All must outlive it.
  explicit SlotPrices(const Task& task);

  /// They follow each other from the departure.
  std::span<const Slot> slots() const { return slots_; }
  bool exact() const { return task_.exact; }

  /// Adds a drive to the sums of some slots in a row. Returns false if its time depends on how a
  /// vehicle came to it. Ranges of slots that start alike are equally long.
  bool add(const TurnDrive& drive, std::size_t first_slot, std::span<SlotSum> sums);

  /// The time in the table's bounds from which the drift of a length of an edge counts, if it does.
  std::optional<Seconds> without_drift(const graph::Edge& edge, Metres from, Metres to) const;

 private:
  /// What a section's queues add to each metre at a pace of 1.
  struct Queues {
    float delay_s;
    float growth;
    RandomDelays delays;
  };

  bool is_plain(graph::EdgeId id) const;
  void add_queues(const graph::Edge& edge, const Part& part, std::size_t first_slot,
                  std::span<SlotSum> sums);
  /// For a vehicle that enters a section as each slot starts, and as the last one ends.
  std::vector<traffic::DelayCurve> delays_between(graph::SectionId id,
                                                  std::span<const Slot> slots) const;
  void list_queues(graph::SectionId id, std::span<const Slot> slots);

  Task task_;
  const traffic::Model& model_;
  Moves moves_;
  std::vector<Slot> slots_;
  /// By the first slot of a range: where the queues of each section are in `queues_`.
  std::vector<SparseIdMap<Id<Queues>>> queues_of_;
  IdVector<Id<Queues>, Queues> queues_;
};

}  // namespace edsger::routing
