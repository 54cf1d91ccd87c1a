#include "plugin/feeds/shapes.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/geometry.hpp"
#include "src/graph/written_line.hpp"

namespace edsger::plugin::feeds {
namespace {

using Locations = std::vector<Location>;

graph::Coordinate position_at(double east, double north, const CoordinateSystem& system) {
  const auto [lon, lat] = system.from_east_and_north(east, north);
  return to_coordinate(lon, lat);
}

Location line_location(const Value& list, const CoordinateSystem& system) {
  Report::Line points;
  for (const Value& point : list.items()) points.push_back(read_position(point, system));
  return {place_along(std::move(points))};
}

void add_wkt(const Value& geometry, const CoordinateSystem& around, Locations& locations) {
  std::string_view text = trim(geometry.string());
  const CoordinateSystem system = graph::take_srid(text, around);
  const std::string type = lower_case(text.substr(0, text.find('(')));
  if (text.empty() || type.find("polygon") != std::string::npos) return;
  const bool is_line = type.find("linestring") != std::string::npos;
  if (!is_line && type.find("point") == std::string::npos)
    geometry.fail("expected a GeoJSON geometry, or points or lines in WKT");
  if (std::ranges::count(text, '(') != std::ranges::count(text, ')'))
    geometry.fail("its brackets do not match");
  for (const std::string_view part : split(text.substr(type.size()), ')')) {
    const std::optional<graph::WrittenLine> written = graph::parse_number_groups(part, ",");
    if (!written) geometry.fail("expected pairs of numbers");
    Report::Line points;
    for (const graph::WrittenPosition& at : *written)
      points.push_back(position_at(at.lon, at.lat, system));
    if (is_line && !points.empty()) {
      locations.push_back({place_along(std::move(points))});
      continue;
    }
    for (const graph::Coordinate point : points) locations.push_back({Report::Spot{point}});
  }
}

/// Returns false if it is no geometry of ArcGIS.
bool add_arcgis(const Value& geometry, const CoordinateSystem& system, Locations& locations) {
  if (const Value* paths = geometry.find("paths")) {
    for (const Value& path : paths->items()) locations.push_back(line_location(path, system));
  } else if (const Value* points = geometry.find("points")) {
    for (const Value& point : points->items())
      locations.push_back({Report::Spot{read_position(point, system)}});
  } else if (const Value* east = geometry.find("x")) {
    locations.push_back(
        {Report::Spot{position_at(east->number(), geometry.at("y").number(), system)}});
  } else {
    return geometry.find("rings") != nullptr;
  }
  return true;
}

void add_shape(const Value& geometry, const CoordinateSystem& around, Locations& locations) {
  enum Shape : std::size_t { point, points, line, lines, collection, area, areas };
  constexpr auto names =
      std::to_array<std::string_view>({"Point", "MultiPoint", "LineString", "MultiLineString",
                                       "GeometryCollection", "Polygon", "MultiPolygon"});
  if (geometry.is_string()) return add_wkt(geometry, around, locations);
  const CoordinateSystem system = around.within(geometry);
  if (geometry.find("type") == nullptr && add_arcgis(geometry, system, locations)) return;
  const std::size_t shape = geometry.at("type").one_of(names);
  if (shape == area || shape == areas) return;
  const Value& content = geometry.at(shape == collection ? "geometries" : "coordinates");
  for (const Value& item :
       shape == point || shape == line ? std::span(&content, 1) : content.items()) {
    if (shape == collection) {
      add_shape(item, system, locations);
    } else if (shape == point || shape == points) {
      locations.push_back({Report::Spot{read_position(item, system)}});
    } else {
      locations.push_back(line_location(item, system));
    }
  }
}

bool is_spot(const Location& location) {
  return std::holds_alternative<Report::Spot>(location.place);
}

}  // namespace

graph::Coordinate read_position(const Value& numbers, const CoordinateSystem& system) {
  const auto items = numbers.items();
  if (items.size() < 2 || items.size() > 4) numbers.fail("expected [longitude, latitude]");
  // Some publishers put their numbers in quotes.
  const auto within = [&](const Value& item, double degrees) {
    if (const auto quoted = item.is_string() ? parse_number(trim(item.string())) : std::nullopt)
      return *quoted;
    return system.is_wgs84() ? item.number(-degrees, degrees) : item.number();
  };
  return position_at(within(items[0], 180), within(items[1], 90), system);
}

Locations read_json_shape(const Value& geometry, const CoordinateSystem& around) {
  Locations locations;
  add_shape(geometry, around, locations);
  if (!std::ranges::all_of(locations, is_spot)) std::erase_if(locations, is_spot);
  return locations;
}

Report::Line to_wgs84(std::string_view system, std::span<const double> numbers,
                      std::size_t dimension) {
  if (numbers.size() % dimension != 0) {
    throw Error(fmt::format("{} numbers do not make points of {}", numbers.size(), dimension));
  }
  const CoordinateSystem named = CoordinateSystem::named(system);
  Report::Line points;
  for (std::size_t i = 0; i < numbers.size(); i += dimension) {
    const auto [lon, lat] = named.from_own_axes(numbers[i], numbers[i + 1]);
    points.push_back(to_coordinate(lon, lat));
  }
  return points;
}

Report::Line read_gml_points(Element element, std::string_view system) {
  const Element list = element["pos"] ? element["pos"] : element["posList"];
  const auto property = [&](std::string_view name) {
    for (const std::string_view text : {list.attribute(name), element.attribute(name)}) {
      if (!text.empty()) return text;
    }
    return element[name].text();
  };
  if (!property("srsName").empty()) system = property("srsName");
  const auto dimension = static_cast<std::size_t>(
      read_number("srsDimension", property("srsDimension"), 2, 3).value_or(2));
  if (const Element older = element["coordinates"]) {
    // This form has the longitude first, whatever EPSG:4326 says.
    return to_wgs84(CoordinateSystem::named(system).is_wgs84() ? "CRS84" : system,
                    read_numbers("coordinates", older.text()), dimension);
  }
  return to_wgs84(system, read_numbers("posList", list.text()), dimension);
}

}  // namespace edsger::plugin::feeds
