#include "plugin/feeds/datex/lines.hpp"

#include <fmt/core.h>

#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/geometry.hpp"
#include "plugin/feeds/shapes.hpp"

namespace edsger::plugin::feeds::datex {
namespace {

/// Empty unless both ends have coordinates.
Report::Line line_through(Element start, std::vector<Element> between, Element end) {
  if (!start.find("latitude") || !end.find("latitude")) return {};
  Report::Line line{read_point(start)};
  for (const Element point : in_order_of_index(std::move(between))) {
    if (point.find("latitude")) line.push_back(read_point(point));
  }
  line.push_back(read_point(end));
  return line;
}

}  // namespace

graph::Coordinate read_point(Element element) {
  const auto lat = read_number("latitude", element.find("latitude").text(), -90, 90);
  const auto lon = read_number("longitude", element.find("longitude").text(), -180, 180);
  if (!lat || !lon) throw Error(fmt::format("{:.60} has no coordinates", element.name()));
  return to_coordinate(*lon, *lat);
}

std::vector<Element> in_order_of_index(std::vector<Element> elements) {
  std::ranges::stable_sort(elements, {}, [](Element element) {
    return parse_number(element.attribute("index")).value_or(0);
  });
  return elements;
}

Report::Line take_own_line(Parts& parts, bool& directed, Record& record) {
  // The Dutch extension.
  const Element start = parts.take("linearCoordinatesStartPoint");
  const Element end = parts.take("linearCoordinatesEndPoint");
  Report::Line line =
      line_through(start, parts.take_all("intermediatePointOnLinearElement"), end ? end : start);
  // The German and Austrian one.
  if (const Element element = parts.take("linearByCoordinates")) {
    Parts points(element, record);
    const Element flag = points.take("directed");
    directed = !flag || flag.is_true();
    line = line_through(points.take("start"), points.take_all("intermediate"), points.take("end"));
    points.report_the_rest();
  }
  const Element gml = parts.take("gmlLineString");
  return gml ? read_gml_points(gml) : line;
}

Report::Line read_reference_line(Element linear_element) {
  if (const Element gml = linear_element["gmlLineString"]) return read_gml_points(gml);
  return line_through(linear_element["startPointOfLinearElement"],
                      linear_element.children("intermediatePointOnLinearElement"),
                      linear_element["endPointOfLinearElement"]);
}

std::optional<Metres> read_distance_along(Element point, Element linear_element, Metres length) {
  if (const Element share = point["percentageDistanceAlong"]) {
    return length * read_number(share.name(), share.text(), 0, 100).value_or(0) / 100;
  }
  const auto metres = read_number("distanceAlong", point["distanceAlong"].text(), 0, 1e7);
  if (!metres) return std::nullopt;
  const Element marker = point["fromReferent"];
  const auto is_at = [&](const char* end) {
    const std::string_view id = linear_element[end]["referentIdentifier"].text();
    return !id.empty() && id == marker["referentIdentifier"].text();
  };
  if (!marker || is_at("startPointOfLinearElement")) return Metres(*metres);
  if (is_at("endPointOfLinearElement")) return std::max(0_m, length - Metres(*metres));
  return std::nullopt;
}

Location read_openlr_line(Element reference) {
  Report::Line line;
  for (const Element point : reference.children("openlrLocationReferencePoint")) {
    line.push_back(read_point(point));
  }
  line.push_back(read_point(reference["openlrLastLocationReferencePoint"]));
  const auto offset = [reference](std::string_view name) {
    const double longest = traffic::max_queue_length.count();
    return Metres(read_number(name, reference.find(name).text(), 0, longest).value_or(0));
  };
  return {.place = place_along(std::move(line)),
          .start_offset = offset("openlrPositiveOffset"),
          .end_offset = offset("openlrNegativeOffset")};
}

}  // namespace edsger::plugin::feeds::datex
