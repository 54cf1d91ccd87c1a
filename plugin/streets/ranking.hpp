#pragma once

#include "plugin/streets/candidates.hpp"

namespace edsger::plugin::streets {

/// Sorts from the best, and keeps each street, house and place once.
void rank(std::vector<Candidate>& candidates, std::optional<graph::Coordinate> near,
          const Directory& directory);

/// Whether the first of the ranked candidates may be taken with no question.
bool is_sure(std::span<const Candidate> ranked, const Directory& directory);

/// The first of the ranked candidates. The last of them gives way to a street that fits as well as
/// the first one and is far more important.
std::vector<Candidate> shortlist(std::span<const Candidate> ranked, std::size_t most,
                                 const Directory& directory);

}  // namespace edsger::plugin::streets
