#pragma once

#include <filesystem>

#include "plugin/feeds/readers.hpp"
#include "plugin/speeds/batch.hpp"
#include "src/traffic/measured/site_table.hpp"

// The readers of measured speeds. A wrong record is skipped; a wrong document throws Error.

namespace edsger::plugin::speeds {

/// The columns of readings, of sites and of segments that a source may send.
const TableKind& live_speed_table();

/// Text with a header that names a site or a place, and a speed, a travel time or a state.
bool is_site_speeds(const feeds::Document& document);
feeds::Publication read_site_speeds(const feeds::Document& document);

/// Measured data, elaborated data, or a table of sites or predefined locations.
bool is_datex_speeds(const feeds::Document& document);
feeds::Publication read_datex_speeds(const feeds::Document& document);

/// The jams of Waze's partner feed. Null if it has none.
std::shared_ptr<const Batch> read_waze_jams(feeds::Node root);

/// A table of sites, or a DATEX II site table, maybe gzipped.
traffic::SiteList read_site_file(const std::filesystem::path& path,
                                 const ColumnNames& columns = {});

/// Throws Error unless the text may name a site.
std::string read_site_id(std::string_view text);
/// The state that a row gives, or nothing, from its two cells. Throws Error if both are filled, or
/// the text can name no state.
std::string read_state(std::string_view state, std::string_view speed, std::size_t line);
/// An id for a site that has none, which is the same for the same place.
std::string id_of_place(const traffic::Site& site);
/// The id of one of the sites that a DATEX II record with several sides gives, counted from 0.
std::string id_of_side(const std::string& id, std::size_t side);
/// Calls `read(id)`, which adds a record to the batch. If that throws Error, the record is skipped
/// under the id that it has set. Throws Error itself if the batch is full.
void add_or_skip(Batch& batch, const std::function<void(std::string& id)>& read);

}  // namespace edsger::plugin::speeds
