#pragma once

#include "src/routing/search/lower_bounds.hpp"

namespace edsger::routing {

/// A bound that is customized for one query: it knows the roads that the query bars, the time of
/// its departure, and every incident. That costs about as much as searching the whole map twice. It
/// holds at least until `end`. Empty if the snapshot's bounds know as much.
std::optional<traffic::Bound> own_bound(const SearchContext& context,
                                        const traffic::Snapshot& snapshot, Seconds end);

}  // namespace edsger::routing
