#include "preprocess/traces/trace_file.hpp"

#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/traces/fix_intake.hpp"
#include "preprocess/traces/hash.hpp"
#include "preprocess/traces/matched_file.hpp"
#include "preprocess/traces/trace_formats.hpp"
#include "preprocess/traces/trip_cutter.hpp"

namespace edsger::preprocess {
namespace {

/// By what the file begins with, since names often lie.
void read_any_format(InputStream& file, FixIntake& intake) {
  const std::string_view text = trim(file.buffer());
  if (is_matched_file(file)) {
    throw Error(fmt::format("{}: this is an output of `edsger match`; give the traces themselves",
                            file.path()));
  }
  if (text.empty()) return;
  if (text.starts_with('<')) {
    return read_xml(file, [&](std::string_view root) {
      if (root == "gpx") return gpx_handler(intake);
      if (root == "kml") return kml_handler(intake);
      throw Error(fmt::format("{}: this XML is <{}>; traces come as CSV, GPX, KML, JSON or NMEA",
                              file.path(), root));
    });
  }
  if (is_json(text)) return read_json_traces(file, intake);
  const NmeaSign nmea = find_nmea(text);
  if (nmea == NmeaSign::starts_a_line) return read_nmea_traces(file, intake);
  const TableHead head = find_head(file, trace_table(), intake.options().columns);
  if (nmea != NmeaSign::none && !head.fault.empty()) return read_nmea_traces(file, intake);
  read_csv_traces(file, head, intake);
}

}  // namespace

std::vector<std::string> list_trace_files(std::span<const std::string> paths) {
  namespace fs = std::filesystem;
  std::vector<std::string> files;
  for (const std::string& path : paths) {
    std::error_code error;
    if (!fs::exists(path, error)) throw Error(fmt::format("{}: there is no such file", path));
    if (!fs::is_directory(path, error)) {
      files.push_back(path);
      continue;
    }
    const auto before = std::ssize(files);
    for (fs::recursive_directory_iterator entry(path, error), end; !error && entry != end;
         entry.increment(error)) {
      if (entry->path().filename().string().starts_with('.')) {
        entry.disable_recursion_pending();
      } else if (entry->is_regular_file()) {
        files.push_back(entry->path().string());
      }
    }
    if (error) throw Error(fmt::format("{}: cannot read: {}", path, error.message()));
    std::sort(files.begin() + before, files.end());
  }
  return files;
}

void read_trace_file(const graph::Dataset& dataset, InputStream file, const TraceOptions& options,
                     TraceCounts& counts, const std::function<void(RawTrip&&)>& visit,
                     const Progress& progress) {
  const std::string path = file.path();
  progress("Reading " + path, 0);
  for (Hindsight hindsight{{options.date_order}};; file = InputStream(path)) {
    FixSorter sorter(options.fixes_in_memory);
    FixIntake intake(dataset, file, options, hindsight, sorter, progress);
    read_any_format(file, intake);
    if (std::exchange(hindsight, intake.hindsight()) != intake.hindsight()) {
      if (std::filesystem::is_regular_file(path)) continue;
      throw Error(fmt::format("{}: its {} must be read twice, and it is not a file", path,
                              !hindsight.late_system.is_wgs84()
                                  ? "features, whose 'crs' follows them,"
                              : hindsight.ids_name_rows     ? "ids of rows"
                              : hindsight.times.has_seconds ? "clocks"
                                                            : "dates, without --date-order,"));
    }
    add_counts(counts, intake.finish());

    TripCutter cutter(options, path, counts, visit);
    const std::string stage = "Following the trips of " + path;
    const auto total = static_cast<double>(sorter.size());
    std::size_t done = 0;
    sorter.drain([&](const KeyedFix& fix) {
      if (done++ % 4096 == 0) progress(stage, static_cast<double>(done) / total);
      cutter.add(fix);
    });
    return cutter.finish();
  }
}

bool UsedTrips::add(const TripSummary& trip, std::string_view file) {
  if (3 * slots_.size() <= 4 * counts_.used_trips) {
    const std::vector<std::uint64_t> old =
        std::exchange(slots_, std::vector<std::uint64_t>(2 * counts_.used_trips + 64));
    for (const std::uint64_t hash : old) {
      if (hash != 0) insert(hash);
    }
  }
  if (!insert(mix_hash(trip.hash, trip.id) | 1)) {
    remark(counts_.left_out, "trips that an earlier file has too", 1, file);
    return false;
  }
  ++counts_.used_trips;
  if (trip.plain) ++counts_.plain_trips;
  return true;
}

bool UsedTrips::insert(std::uint64_t hash) {
  std::size_t slot = (hash >> 1) % slots_.size();
  while (slots_[slot] != 0 && slots_[slot] != hash) slot = (slot + 1) % slots_.size();
  return std::exchange(slots_[slot], hash) == 0;
}

}  // namespace edsger::preprocess
