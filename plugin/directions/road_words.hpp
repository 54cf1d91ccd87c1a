#pragma once

#include <string>
#include <string_view>

#include "edsger/graph/road_graph.hpp"

// From the tags of a road to words for people. A tag may hold a list with semicolons, and mappers
// write "IP1", "IP 1" and "ip-1" along one road.

namespace edsger::plugin::directions {

/// Whether they differ at most in spaces, hyphens, dots and letter case. Between two digits such a
/// mark counts: "EN 1-14" is not "EN 114".
bool spelled_alike(std::string_view one, std::string_view other);
/// Whether some whole words of a text are spelled like `part`, which is not empty.
bool mentions(std::string_view text, std::string_view part);

/// The first value of a tag that is not empty.
std::string_view first_value(std::string_view tag);
/// Whether two tags have a value in common.
bool share_a_value(std::string_view tag, std::string_view other);
/// The values of a list, each once and with commas between.
std::string distinct_values(std::string_view list);

/// A signpost such as "A1, A6: Almere, Lelystad", with nothing said twice.
std::string whole_signpost(std::string_view destinations);
/// Its first road and its first place: "A1, Almere".
std::string short_signpost(std::string_view destinations);

/// A road's first number, or else its first name. Empty if it has neither.
std::string_view short_label(const graph::RoadGraph& roads, graph::LinkId link);
/// The same with the name first, as in an address.
std::string_view address_label(const graph::RoadGraph& roads, graph::LinkId link);

}  // namespace edsger::plugin::directions
