#include "src/traffic/measured/site_table.hpp"

#include <unordered_map>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/graph/written_line.hpp"

namespace edsger::traffic {
namespace {

std::string letters_of(std::string_view name) {
  std::string letters = lower_case(name);
  std::erase_if(letters, [](char letter) { return letter < 'a' || letter > 'z'; });
  return letters;
}

std::optional<Table::Column> first_column(const Table& table,
                                          std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    if (const auto column = table.find(name)) return column;
  }
  return std::nullopt;
}

/// Empty unless the text is a LINESTRING or a POINT in WKT.
std::vector<graph::Coordinate> parse_place(std::string_view text) {
  const std::string kind = letters_of(text.substr(0, text.find('(')));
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

std::optional<Speed> unit_in_name(std::string_view name) {
  const std::string letters = letters_of(name);
  if (letters.ends_with("kmh") || letters.ends_with("kph") || letters.ends_with("kmph"))
    return 1_kmh;
  if (letters.ends_with("mph")) return one_mph;
  if (letters.ends_with("speedms") || letters.ends_with("mps")) return Speed(1);
  return std::nullopt;
}

bool names_speed(std::string_view name) {
  const std::string letters = letters_of(name);
  const auto has = [&](std::string_view word) { return letters.find(word) != std::string::npos; };
  const bool is_other_speed =
      has("limit") || has("free") || has("max") || has("ref") || has("typical");
  return !is_other_speed &&
         (has("speed") || letters == "kmh" || letters == "kph" || letters == "mph");
}

std::optional<Table::Column> find_site_column(const Table& table) {
  return first_column(table, {"site", "site_id", "sensor", "sensor_id", "detector", "detector_id",
                              "station", "station_id", "id"});
}

std::optional<Table::Column> find_time_column(const Table& table) {
  return first_column(table, {"time", "timestamp", "datetime", "date_time", "measured_at"});
}

std::optional<Table::Column> find_speed_column(std::span<const std::string> names) {
  std::optional<Table::Column> found;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!names_speed(names[i])) continue;
    if (found) {
      throw Error(fmt::format("both '{:.40}' and '{:.40}' may be the speed; keep one",
                              valid_utf8(names[found->index]), valid_utf8(names[i])));
    }
    found = {i};
  }
  return found;
}

std::optional<Degrees> bearing_of_word(std::string_view word) {
  constexpr auto points = std::to_array<std::array<std::string_view, 2>>({{"n", "north"},
                                                                          {"ne", "northeast"},
                                                                          {"e", "east"},
                                                                          {"se", "southeast"},
                                                                          {"s", "south"},
                                                                          {"sw", "southwest"},
                                                                          {"w", "west"},
                                                                          {"nw", "northwest"}});
  const std::string letters = letters_of(word);
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (const std::string_view point : points.at(i)) {
      if (!letters.starts_with(point)) continue;
      const std::string_view rest = std::string_view(letters).substr(point.size());
      if (rest.empty() || rest == "b" || rest == "bound") return 45_deg * static_cast<double>(i);
    }
  }
  return std::nullopt;
}

PlaceColumns::PlaceColumns(const Table& table)
    : lon_(first_column(table, {"lon", "longitude", "lng", "long"})),
      lat_(first_column(table, {"lat", "latitude"})),
      bearing_(first_column(table, {"bearing", "heading"})),
      direction_(table.find("direction")),
      geometry_(first_column(table, {"geometry", "wkt"})) {}

Site PlaceColumns::read(const Table::Row& row) const {
  const auto given = [&](const auto& column) { return column && !row.text(*column).empty(); };
  Site site;
  if (given(geometry_)) {
    site.line = parse_place(row.text(*geometry_));
    if (site.line.empty()) row.fail(*geometry_, "expected LINESTRING (lon lat, lon lat, ...)");
  } else if (lon_ && lat_ && (given(lon_) || given(lat_))) {
    site.line = {
        *graph::Coordinate::from_degrees(row.number(*lon_, -180, 180), row.number(*lat_, -90, 90))};
  }
  if (given(bearing_)) {
    site.bearing = bearing_of_word(row.text(*bearing_));
    if (!site.bearing) site.bearing = Degrees(row.number(*bearing_, -180, 360));
  } else if (given(direction_)) {
    site.bearing = bearing_of_word(row.text(*direction_));
  }
  return site;
}

SiteList read_site_table(const Table& table, std::string_view source) {
  const auto id = find_site_column(table);
  const PlaceColumns place(table);
  if (!id || !place) {
    throw Error(
        fmt::format("{}: a table of sites needs the columns id, lon, lat and bearing", source));
  }
  SiteList list;
  std::unordered_map<std::string, std::size_t> positions;
  for (const Table::Row& row : table.rows()) {
    try {
      Site site = place.read(row);
      site.id = row.text(*id);
      if (site.id.empty() || site.id.size() > longest_site_id ||
          site.id.find_first_of("\r\n") != site.id.npos)
        row.fail(*id, fmt::format("expected one line of 1 to {} bytes", longest_site_id));
      if (site.line.empty()) row.fail("the site has no place");
      const auto [known, is_new] = positions.try_emplace(site.id, list.sites.size());
      if (is_new) {
        list.sites.push_back(std::move(site));
      } else if (list.sites[known->second] != site) {
        row.fail(*id, fmt::format("an earlier row puts '{}' elsewhere", site.id));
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
