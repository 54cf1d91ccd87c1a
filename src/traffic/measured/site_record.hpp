#pragma once

#include "src/base/record_reader.hpp"
#include "src/traffic/measured/sites.hpp"

// Lines and sites as words, in the file of measured roads and in a server's stored speeds.

namespace edsger::traffic {

/// The number of points, and then each as its difference from the one before.
std::vector<graph::Coordinate> read_line(RecordReader& record, double least_points);
void write_line(std::string& text, std::span<const graph::Coordinate> line);

/// Any remarks, the bearing or -1, 1 on a slip road or else 0, the line, the channels, and the id.
/// It ends the record.
Site read_site(RecordReader& record);
void write_site(std::string& text, const Site& site);
/// Whether version 1 of either file cannot hold it.
bool needs_version_2(const Site& site);

}  // namespace edsger::traffic
