#pragma once

#include <set>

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

/// A site whose direction is a code such as "positive" or "2" is placed by its coordinates alone.
/// That fails if they are those of the road's axis, which shows where two codes share a place.
class CodedDirections {
 public:
  /// It passes over a site that has a bearing.
  void add(const Site& site, std::string_view code);
  /// Returns the reasons, by id.
  std::map<std::string, std::string> drop_doubtful(std::vector<Site>& sites) const;

 private:
  using Place = std::array<std::int32_t, 4>;

  std::map<Place, std::set<std::string>> codes_at_;
  std::map<std::string, std::pair<Place, std::string>> sites_;
};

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
