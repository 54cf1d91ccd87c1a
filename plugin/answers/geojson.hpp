#pragma once

#include "edsger/base/json_writer.hpp"
#include "edsger/traffic/incident.hpp"

// The parts of GeoJSON (RFC 7946) that several answers share.

namespace edsger::plugin {

/// A list of positions.
void write_points(JsonWriter& json, std::span<const graph::Coordinate> points);
/// A Point or a LineString, by the number of points. With none it is null.
void write_place(JsonWriter& json, std::span<const graph::Coordinate> points);
/// A MultiLineString.
void write_lines(JsonWriter& json, std::span<const std::vector<graph::Coordinate>> lines);

/// Writes what holds of an incident at any time into an open object, with no list or object in it.
void write_incident_properties(JsonWriter& json, const traffic::Incident& incident);

/// The road's first number, or else its first name.
std::string_view road_label(const graph::RoadGraph& roads, const graph::Stretch& stretch);

}  // namespace edsger::plugin
