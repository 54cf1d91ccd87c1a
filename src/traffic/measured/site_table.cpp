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
  const graph::CoordinateSystem system = graph::take_srid(text);
  const std::string kind = bare_name(text.substr(0, text.find('(')));
  const auto positions = text.ends_with(')') ? graph::parse_wkt(text, system) : std::nullopt;
  if (!positions || !kind.starts_with(positions->size() == 1 ? "point" : "linestring")) return {};
  std::vector<graph::Coordinate> line;
  for (const graph::WrittenPosition& position : *positions) {
    const auto point = graph::Coordinate::from_degrees(position.lon, position.lat);
    if (!point) return {};
    line.push_back(*point);
  }
  return line;
}

bool names_both_directions(std::string_view cell) {
  constexpr auto words =
      std::to_array<std::string_view>({"both", "bothways", "bothdirections", "twoway", "2way",
                                       "bidirectional", "all", "alldirections", "combined", "beide",
                                       "beiderichtungen", "ambos", "nbsb", "sbnb", "ebwb", "wbeb"});
  return std::ranges::count(words, bare_name(cell)) > 0;
}

}  // namespace

const TableKind& site_table() {
  using enum Column;
  static const TableKind sites{
      "sites",
      {site_id, lon, lat, east_west, north_south, bearing, direction, geometry, lane, lane_type},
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
    try {
      site.line = parse_place(row[Column::geometry]);
    } catch (const Error& error) {
      row.fail(Column::geometry, error.what());
    }
    if (site.line.empty())
      row.fail(Column::geometry, "expected LINESTRING (lon lat, lon lat, ...)");
  } else if (row.layout().has_point() && !(row[Column::lon].empty() && row[Column::lat].empty())) {
    site.line = {coordinate_in(row)};
  }
  site.bearing = row.bearing();
  if (site.bearing && *site.bearing < Degrees(-180)) *site.bearing += 360_deg;
  if (site.line.empty()) return site;
  if (names_both_directions(row[Column::direction]))
    row.fail(Column::direction, "a speed of both directions together says little of either");
  const bool is_word =
      site.bearing && (row[Column::bearing].empty() || bearing_of_word(row[Column::bearing]));
  site.signposted = is_word && site.is_point();
  // Both directions of a road may have been given the one line of its axis.
  if (is_word && graph::angle_between(bearing_of(site).value_or(0_deg),
                                      site.bearing.value_or(0_deg)) > 135_deg)
    std::ranges::reverse(site.line);
  return site;
}

void CodedDirections::add(const Site& site, std::string_view code) {
  if (site.bearing || site.line.empty() || code.empty()) return;
  const Place place{site.line.front().x, site.line.front().y, site.line.back().x,
                    site.line.back().y};
  codes_at_[place].insert(column_key(code));
  sites_[site.id] = {place, std::string(code)};
}

std::map<std::string, std::string> CodedDirections::drop_doubtful(std::vector<Site>& sites) const {
  const auto is_shared = [&](const auto& site) {
    return codes_at_.at(site.second.first).size() > 1;
  };
  const bool mostly = 2 * std::ranges::count_if(sites_, is_shared) >= std::ssize(sites_);
  std::map<std::string, std::string> reasons;
  for (const auto& site : sites_) {
    if (!mostly && !is_shared(site)) continue;
    reasons[site.first] =
        valid_utf8(fmt::format("the direction '{:.40}' is no point of the compass, and the table "
                               "gives both directions one place; it needs a bearing",
                               site.second.second));
  }
  std::erase_if(sites, [&](const Site& site) { return reasons.contains(site.id); });
  return reasons;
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
  CodedDirections codes;
  for (const Table::Row& cells : named.table.rows()) {
    try {
      const NamedRow row(named.layout, cells);
      Site site = read_place(row);
      site.id = row[id];
      if (site.id.empty() || site.id.size() > longest_site_id ||
          site.id.find_first_of("\r\n") != site.id.npos)
        row.fail(id, fmt::format("expected one line of 1 to {} bytes", longest_site_id));
      if (site.line.empty()) row.fail("the site has no place");
      if (const auto exclusion = exclusion_by_lane(row)) exclusion->raise(row);
      const auto [known, is_new] = positions.try_emplace(site.id, list.sites.size());
      if (is_new) {
        codes.add(site, row[Column::direction]);
        list.sites.push_back(std::move(site));
      } else if (list.sites[known->second] != site) {
        row.fail(id, fmt::format("an earlier row puts '{}' elsewhere", site.id));
      }
    } catch (const Error& error) {
      list.faults.emplace_back(error.what());
    }
  }
  for (const auto& [site, reason] : codes.drop_doubtful(list.sites))
    list.faults.push_back(fmt::format("{}: site '{}': {}", source, site, reason));
  if (!list.sites.empty()) return list;
  throw Error(list.faults.empty() ? fmt::format("{}: it lists no sites", source)
                                  : list.faults.front());
}

}  // namespace edsger::traffic
