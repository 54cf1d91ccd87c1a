#include "plugin/stop_list/places.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/columns/named_cells.hpp"
#include "src/base/scanning.hpp"

namespace edsger::plugin::stop_list {
namespace {

std::string_view without(std::string_view text, std::string_view around) {
  text.remove_prefix(std::min(text.find_first_not_of(around), text.size()));
  return text.substr(0, text.find_last_not_of(around) + 1);
}

/// Whole numbers are more likely anything else, or the halves of one with a decimal comma.
bool has_fraction(std::string_view degrees) {
  return degrees.find_first_of(".,'\xB0") != degrees.npos;  // the last byte of "°"
}

/// As opposed to coordinates with a fault, a link, or a word for none.
bool is_an_address(std::string_view cell) {
  return count_letters(key_of(cell)) > 3 && cell.find_first_of("(:#") == cell.npos;
}

/// Whether a header such as "lon/lat" has the longitude first. Empty if it does not say.
std::optional<bool> names_lon_first(std::string_view header) {
  const std::string key = key_of(header);
  const std::size_t lon = std::min(key.find("lon"), key.find("lng"));
  const std::size_t lat = key.find("lat");
  if (lon == key.npos || lat == key.npos) return std::nullopt;
  return lon < lat;
}

}  // namespace

std::optional<WrittenPoint> parse_point(std::string_view cell) {
  constexpr std::size_t longest_point = 100;
  constexpr std::string_view between = " ,;/";
  if (cell.size() > longest_point) return std::nullopt;
  const std::string lower = lower_case(cell);
  std::string_view text = lower;
  skip(text, "srid=4326;");
  const bool is_wkt = skip(text, "point");
  if (is_wkt && (skip(text, " z") || skip(text, "z"))) text = text.substr(0, text.rfind(' '));
  text = without(text, " ()[],;");
  std::optional<WrittenPoint> found;
  for (std::size_t at = 0; (at = text.find_first_of(between, at + 1)) != text.npos;) {
    const std::string_view left = without(text.substr(0, at), between);
    const std::string_view right = without(text.substr(at), between);
    const auto first = WrittenDegrees::parse(left);
    const auto second = WrittenDegrees::parse(right);
    if (!first || !second || (first->letter == 0) != (second->letter == 0)) continue;
    const auto degrees = is_wkt ? join_degrees(*first, *second) : join_degrees(*second, *first);
    if (!degrees || !(is_wkt || has_fraction(left) || has_fraction(right))) continue;
    found = {*degrees, is_wkt || first->letter != 0};
    if (has_fraction(left) && has_fraction(right)) break;
  }
  return found;
}

std::optional<LonLat> point_in_columns(const Sheet& sheet, const Row& row) {
  const auto point = NamedCells(sheet.coordinates, row.cells, row.number).position();
  return point && std::max(std::abs(point->lon), std::abs(point->lat)) <= 180 ? point
                                                                              : std::nullopt;
}

std::optional<graph::Coordinate> fit_on(const graph::Box& map, LonLat point) {
  constexpr Metres margin = 20_km;  // a map ends at its last road
  const auto place = graph::Coordinate::from_degrees(point.lon, point.lat);
  return place && graph::distance(*place, map.nearest_to(*place)) <= margin ? place : std::nullopt;
}

PlaceReader::PlaceReader(const Sheet& sheet, const graph::Box& map, Notes& notes)
    : sheet_(sheet), map_(map), notes_(notes) {
  int lead = 0;
  for (const Row& row : sheet.rows) {
    const std::optional<WrittenPoint> point = point_of(row);
    if (point && fit_on(map, point->degrees)) --lead;
    if (point && fit_on(map, swapped(point->degrees))) ++lead;
  }
  mostly_swapped_ = lead > 0;
}

Field PlaceReader::source_of(const Row& row) const {
  for (const Field field : {Field::lon, Field::lat, Field::point}) {
    if (has_digit(sheet_.cell(row, field))) return field == Field::point ? field : Field::lon;
  }
  return Field::address;
}

std::optional<WrittenPoint> PlaceReader::point_of(const Row& row) const {
  const Field source = source_of(row);
  if (source == Field::lon) {
    const std::optional<LonLat> degrees = point_in_columns(sheet_, row);
    if (!degrees) return std::nullopt;
    return WrittenPoint{*degrees, !sheet_.header(source).empty()};
  }
  std::optional<WrittenPoint> point = parse_point(sheet_.cell(row, source));
  const std::optional<bool> lon_first = names_lon_first(sheet_.header(source));
  if (!point || point->has_named_order || !lon_first) return point;
  return WrittenPoint{*lon_first ? swapped(point->degrees) : point->degrees, true};
}

std::string PlaceReader::cite_point(const Row& row) const {
  if (source_of(row) != Field::lon) return sheet_.cite(row, source_of(row));
  return fmt::format("{} with {}", sheet_.cite(row, Field::lat), sheet_.cite(row, Field::lon));
}

graph::Coordinate PlaceReader::place_on_map(const Row& row, const WrittenPoint& point) {
  const auto as_written = fit_on(map_, point.degrees);
  const auto turned = fit_on(map_, swapped(point.degrees));
  if (turned && (!as_written || (mostly_swapped_ && !point.has_named_order))) {
    notes_.add(row.number,
               point.has_named_order
                   ? "latitude and longitude fit the map only when swapped, so they were swapped."
                   : "the coordinates were read as longitude, then latitude, which fits the map.");
    return *turned;
  }
  if (!as_written) throw Error(fmt::format("{} lies outside the map.", cite_point(row)));
  if (turned && !point.has_named_order)
    notes_.add(row.number, "the coordinates fit the map both ways, and were read latitude first.");
  return *as_written;
}

std::string PlaceReader::address_of(const Row& row) const {
  using enum Field;
  std::string text(without(sheet_.cell(row, address), " ,;"));
  if (text.empty() && sheet_.has(address)) return text;
  if (const std::string_view house = as_label(sheet_.cell(row, house_number)); !house.empty())
    text.append(" ").append(house);
  // The address may have them already, after its street.
  const std::string rest = key_of(text.substr(std::min(text.find(','), text.size())));
  std::string_view mark = ", ";
  for (const Field field : {postcode, town}) {
    const std::string_view part = as_label(sheet_.cell(row, field));
    if (rest.find(key_of(part)) != rest.npos) continue;
    text.append(text.empty() ? "" : mark).append(part);
    mark = " ";
  }
  return text;
}

void PlaceReader::check_address(const Row& row, const std::string& address) const {
  constexpr std::size_t longest_address = 200;  // that /search takes
  if (address.empty()) {
    constexpr std::array places{Field::address, Field::lat, Field::point, Field::town,
                                Field::postcode};
    const Field wanted = *std::ranges::find_if(places, [&](Field one) { return sheet_.has(one); });
    const std::string_view cell = sheet_.cell(row, wanted);
    const auto filled = std::ranges::find_if(row.cells, [](auto& one) { return !one.empty(); });
    throw Error(fmt::format("{} has no address or coordinates: {} {}.",
                            filled != row.cells.end() ? in_quotes(*filled) : "The row",
                            sheet_.title(wanted),
                            cell.empty() ? "is empty" : "holds " + in_quotes(cell)));
  }
  // A formula that has failed leaves "#N/A" or "#REF!".
  const std::string street = key_of(sheet_.cell(row, Field::address));
  if (sheet_.has(Field::address) &&
      (count_letters(street) == 0 || rank_among(street, "na nan null none ref value")))
    sheet_.refuse(row, Field::address, "is neither an address nor a pair of coordinates");
  if (address.size() > longest_address)
    throw Error(fmt::format("{} is too long for an address.", in_quotes(address)));
}

void PlaceReader::read(const Row& row, Stop& stop) {
  const Field source = source_of(row);
  const std::optional<WrittenPoint> point = point_of(row);
  if (!point || source != Field::address) stop.address = address_of(row);
  // Exports write 0, 0 where they have no coordinates.
  const bool is_blank = point && point->degrees.lon == 0 && point->degrees.lat == 0;
  if (point && (!is_blank || stop.address.empty())) {
    stop.location = place_on_map(row, *point);
    return;
  }
  // A "Location" may hold addresses among its coordinates.
  const std::string_view place = sheet_.cell(row, Field::point);
  if (!point && !sheet_.has(Field::address) && is_an_address(place)) {
    stop.address = place;
  } else if (!point && source != Field::address) {
    throw Error(fmt::format("{} is not a pair of coordinates in degrees, such as 41.15, -8.61.",
                            cite_point(row)));
  }
  check_address(row, stop.address);
}

}  // namespace edsger::plugin::stop_list
