#pragma once

#include "src/base/columns/lanes.hpp"
#include "src/base/columns/table_head.hpp"
#include "src/traffic/measured/sites.hpp"

// Tables of sites, and what tables of speeds share with them.

namespace edsger::traffic {

using edsger::fastest_reading;

const TableKind& site_table();

/// Throws Error if the cells are no point on the globe.
graph::Coordinate coordinate_in(const NamedRow& row, Column lon = Column::lon,
                                Column lat = Column::lat);

/// Whether the columns say where a site lies: at a point with a bearing, or along a line in WKT.
bool has_place(const ColumnLayout& layout);
/// A site with no id. It has no line if the cells are empty. Throws Error if they are wrong, or
/// name both directions.
Site read_place(const NamedRow& row);

/// The unit of the column of speeds. Empty if nothing names it, or there is no such column. Throws
/// Error if several columns may hold the speed.
std::optional<Speed> speed_unit(const ColumnLayout& layout);

struct SiteList {
  std::vector<Site> sites;
  /// Why rows were left out.
  std::vector<std::string> faults;
};

/// `source` names the table in messages. Throws Error if it has no usable row.
SiteList read_site_table(const NamedTable& named, Column id, std::string_view source);

}  // namespace edsger::traffic
