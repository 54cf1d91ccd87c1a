#pragma once

#include <optional>

#include "edsger/graph/records.hpp"

namespace edsger::traffic {

/// A global state that is known for a time, such as rain from eight until noon.
struct Announcement {
  std::size_t state = 0;
  Instant start{-forever};
  /// The state holds until then. With no end, the global chain goes on from it by its own rates.
  Instant end = never;
  /// The state from which the chain goes on at the end.
  std::size_t state_after = 0;

  bool operator==(const Announcement&) const = default;
};

/// A time in which nothing is announced to change the global state.
struct GlobalPhase {
  Instant start;
  Instant end;
  /// At its start, or now if that is later.
  std::size_t state;
  /// Whether the state lasts to the end. If not, the global chain runs.
  bool held = false;
};

/// The state of the paper's background process now, apart from reported incidents.
struct Conditions {
  std::size_t global_state = 0;
  /// Empty if every section is clear.
  IdVector<graph::SectionId, std::uint8_t> section_states;
  /// From its start on, it takes the place of `global_state`.
  std::optional<Announcement> announced{};

  std::size_t state_of(graph::SectionId section) const {
    return section_states.empty() ? 0 : section_states[section];
  }

  GlobalPhase phase_at(Instant time) const {
    if (!announced) return {Instant(-forever), never, global_state};
    const auto& [state, start, end, state_after] = *announced;
    if (time < start) return {Instant(-forever), start, global_state};
    if (time < end || end == never) return {start, end, state, end < never};
    return {end, never, state_after};
  }
};

}  // namespace edsger::traffic
