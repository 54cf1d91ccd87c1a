#pragma once

#include "plugin/feeds/datex/datex.hpp"

// The ways in which DATEX II and its extensions give coordinates.

namespace edsger::plugin::feeds::datex {

/// The first pair of coordinates inside an element.
graph::Coordinate read_point(Element element);
std::vector<Element> in_order_of_index(std::vector<Element> elements);

/// Takes the parts of a location that give a line of their own: GML, or a start, an end and points
/// between. Empty if there are none. `directed` is cleared if the order of the points means
/// nothing.
Report::Line take_own_line(Parts& parts, bool& directed, Record& record);

/// The line of a <linearElement>, along which distances are measured. Empty if it is only named.
Report::Line read_reference_line(Element linear_element);
/// How far along it a point lies. Empty if that is measured from a marker that we cannot place.
std::optional<Metres> read_distance_along(Element point, Element linear_element, Metres length);

/// The line through the reference points of an OpenLR line, with its offsets.
Location read_openlr_line(Element reference);

}  // namespace edsger::plugin::feeds::datex
