#include "src/traffic/measured/site_table.hpp"

#include <unordered_map>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/table_cells.hpp"
#include "src/graph/written_line.hpp"

namespace edsger::traffic {
namespace {

/// Empty unless the text is a LINESTRING or a POINT in WKT.
std::vector<graph::Coordinate> parse_place(std::string_view text) {
  const std::string kind = bare_name(text.substr(0, text.find('(')));
  const auto positions = text.ends_with(')') ? graph::parse_wkt(text) : std::nullopt;
  if (!positions || !kind.starts_with(positions->size() == 1 ? "point" : "linestring")) return {};
  std::vector<graph::Coordinate> line;
  for (const graph::WrittenPosition& position : *positions) {
    const auto point = graph::Coordinate::from_degrees(position.lon, position.lat);
    if (!point) return {};
    line.push_back(*point);
  }
  return line;
}

}  // namespace

const TableKind& site_table() {
  using enum Column;
  static const TableKind sites{
      "sites",
      {site_id, lon, lat, east_west, north_south, bearing, direction, geometry},
      "id,lon,lat,bearing",
      [](const ColumnLayout& layout) {
        return has_place(layout) ? layout.first_missing({site_id})
                                 : layout.first_missing({lon, lat});
      }};
  return sites;
}

graph::Coordinate coordinate_in(const NamedRow& row, Column lon, Column lat) {
  const LonLat point = row.point(lon, lat);
  return graph::Coordinate::from_degrees(point.lon, point.lat).value();
}

bool has_place(const ColumnLayout& layout) {
  return layout.has(Column::geometry) || layout.has_point();
}

Site read_place(const NamedRow& row) {
  Site site;
  if (!row[Column::geometry].empty()) {
    site.line = parse_place(row[Column::geometry]);
    if (site.line.empty())
      row.fail(Column::geometry, "expected LINESTRING (lon lat, lon lat, ...)");
  } else if (row.layout().has_point() && !(row[Column::lon].empty() && row[Column::lat].empty())) {
    site.line = {coordinate_in(row)};
  }
  site.bearing = row.bearing();
  if (site.bearing && *site.bearing < Degrees(-180)) *site.bearing += 360_deg;
  return site;
}

std::optional<Speed> speed_unit(const ColumnLayout& layout) {
  if (const std::string_view rival = layout.rival(Column::speed); !rival.empty()) {
    throw Error(
        fmt::format("both '{:.40}' and '{:.40}' may be the speed; name one as the column 'speed'",
                    valid_utf8(layout.name(Column::speed)), valid_utf8(rival)));
  }
  const std::optional<double> unit = layout.unit(Column::speed);
  return unit ? std::optional(Speed(*unit)) : std::nullopt;
}

SiteList read_site_table(const NamedTable& named, Column id, std::string_view source) {
  SiteList list;
  std::unordered_map<std::string, std::size_t> positions;
  for (const Table::Row& cells : named.table.rows()) {
    try {
      const NamedRow row(named.layout, cells);
      Site site = read_place(row);
      site.id = row[id];
      if (site.id.empty() || site.id.size() > longest_site_id ||
          site.id.find_first_of("\r\n") != site.id.npos)
        row.fail(id, fmt::format("expected one line of 1 to {} bytes", longest_site_id));
      if (site.line.empty()) row.fail("the site has no place");
      const auto [known, is_new] = positions.try_emplace(site.id, list.sites.size());
      if (is_new) {
        list.sites.push_back(std::move(site));
      } else if (list.sites[known->second] != site) {
        row.fail(id, fmt::format("an earlier row puts '{}' elsewhere", site.id));
      }
    } catch (const Error& error) {
      list.faults.emplace_back(error.what());
    }
  }
  if (!list.sites.empty()) return list;
  throw Error(list.faults.empty() ? fmt::format("{}: it lists no sites", source)
                                  : list.faults.front());
}

}  // namespace edsger::traffic
