#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "plugin/speeds/taken_reading.hpp"

// The files of an archive of readings. docs/authority.md describes them.

namespace edsger::plugin::archive {

inline constexpr std::string_view speeds_header = "site,time,speed_kmh,state\n";
inline constexpr std::string_view sites_header =
    "id,lon,lat,bearing,geometry,slip_road,signposted,start_offset_m,end_offset_m\n";

/// Two files: readings that came on one day, and the sites that they name. A day may have several.
struct Part {
  auto operator<=>(const Part&) const = default;

  std::string speeds_name() const;
  std::string sites_name() const;

  /// In UTC, as 2026-03-10.
  std::string day;
  int number = 1;
};

std::string day_of(Instant time);

/// The parts of which a folder has either file, oldest first. Throws Error if it cannot be read.
std::vector<Part> list_parts(const std::filesystem::path& folder);

/// Returns false if a folder has no file that gives an archive's version. Throws Error if this
/// release does not know that version.
bool is_archive(const std::filesystem::path& folder);
/// Writes that file. Throws Error.
void mark_as_archive(const std::filesystem::path& folder);

/// An id as the files have it. One that a spreadsheet would run, or that starts with an apostrophe,
/// gets an apostrophe before it.
std::string stored_id(std::string_view id);
std::string id_from_stored(std::string_view stored);

void append_row(std::string& rows, const speeds::TakenReading& reading);
void append_row(std::string& rows, const traffic::Site& site);

}  // namespace edsger::plugin::archive
