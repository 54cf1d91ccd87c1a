#pragma once

#include "preprocess/files/table_stream.hpp"
#include "preprocess/files/xml_stream.hpp"

// One reader for each format of traces. Each takes a whole file, and throws Error if that is not in
// its format.

namespace edsger::preprocess {

class FixIntake;

/// A row is a fix, a line, or the two ends of a trip.
const TableKind& trace_table();

void read_csv_traces(InputStream& file, const TableHead& head, FixIntake& intake);

/// Whether the start of a file is that of an object, or of a list of them.
bool is_json(std::string_view text);
void read_json_traces(InputStream& file, FixIntake& intake);

/// Whether the start of a file has a sentence of NMEA 0183: at the start of a line, or anywhere.
enum class NmeaSign : std::uint8_t { none, within_a_line, starts_a_line };
NmeaSign find_nmea(std::string_view text);
void read_nmea_traces(InputStream& file, FixIntake& intake);

std::unique_ptr<XmlHandler> gpx_handler(FixIntake& intake);
std::unique_ptr<XmlHandler> kml_handler(FixIntake& intake);

}  // namespace edsger::preprocess
