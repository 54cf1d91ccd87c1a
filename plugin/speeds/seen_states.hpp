#pragma once

#include "edsger/graph/section_parts.hpp"
#include "edsger/traffic/live_state.hpp"
#include "plugin/speeds/site_index.hpp"

// A row of measured speeds may name a state of its sections' chain. The name stays with the row,
// and becomes a position in a chain only on a map, since maps cut their sections differently.

namespace edsger::plugin::speeds {

/// The pieces of road that a row with a state speaks of, each within one section.
class SeenSections {
 public:
  /// The sections that a road overlaps by at least half of its own length or of theirs. The model
  /// must outlive it.
  SeenSections(const traffic::Model& model, std::span<const graph::Stretch> road);
  /// The same for a line. For a point, only the section on which it lies.
  SeenSections(const traffic::Model& model, const SiteIndex::Entry& site);

  /// Adds a measurement for each piece whose chain has the state, in any letter case. Returns
  /// whether there is one.
  bool measure(std::string_view state, Instant time,
               std::vector<traffic::Measurement>& measurements) const;
  /// Adds the names that their chains have and the list lacks.
  void list_states(std::vector<std::string>& names) const;

 private:
  const traffic::Model& model_;
  std::vector<graph::SectionPart> parts_;
};

/// Why a row's state fits none of its sections, which have these `states` on all maps together.
std::string misfit_of_state(std::string_view state, std::span<const std::string> states);

}  // namespace edsger::plugin::speeds
