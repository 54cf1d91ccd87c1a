#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/osrm/parameters.hpp"
#include "plugin/osrm/results.hpp"
#include "plugin/services/all.hpp"
#include "src/routing/reach/isochrones.hpp"

namespace edsger::plugin {
namespace {

std::vector<Seconds> take_contours(Options& options) {
  constexpr std::size_t most_contours = 10;
  constexpr double longest_contour = 4 * 3600;
  const std::string list = options.take("contours").value_or("900");
  const auto texts = split(list, list.find(';') == std::string::npos ? ',' : ';');
  if (texts.size() > most_contours) {
    throw ApiError(codes::too_big, fmt::format("'contours' has {} times, and may have at most {}",
                                               texts.size(), most_contours));
  }
  std::vector<Seconds> contours;
  for (const std::string_view text : texts) {
    const std::optional<double> seconds = parse_number(text);
    if (!seconds || *seconds < 1 || *seconds > longest_contour) {
      throw ApiError(seconds ? codes::invalid_value : codes::invalid_query,
                     fmt::format("'contours' does not take '{}'; expected seconds from 1 to {}, "
                                 "with commas between",
                                 text, longest_contour));
    }
    contours.emplace_back(*seconds);
  }
  return contours;
}

void write_area(JsonWriter& json, std::span<const routing::Polygon> polygons) {
  const bool several = polygons.size() != 1;
  json.begin_object().key("type").string(several ? "MultiPolygon" : "Polygon").key("coordinates");
  if (several) json.begin_array();
  for (const routing::Polygon& polygon : polygons) {
    json.begin_array();
    for (const routing::Ring& ring : polygon) {
      json.begin_array();
      for (const graph::Coordinate point : ring) traffic::write_coordinate(json, point);
      json.end_array();
    }
    json.end_array();
  }
  if (several) json.end_array();
  json.end_object();
}

Response answer_isochrone(Call& call) {
  call.allow_methods({"GET"});
  Options& options = call.url.options;
  const GeneralParameters general = take_general_parameters(call.url, 1, 1);
  const routing::Query query = take_query(call, general.locations);
  const std::vector<Seconds> contours = take_contours(options);
  const auto confidence = options.take_number("confidence", 0.001, 0.999, "a probability");
  options.refuse_the_rest();

  thread_local routing::RouteTreeSearch search;
  const routing::Isochrones found =
      find_isochrones(search, call.engine.model, call.snapshot, query, contours, confidence);
  return ok([&](JsonWriter& json) {
    json.key("type").string("FeatureCollection").key("features").begin_array();
    for (std::size_t i = 0; i < contours.size(); ++i) {
      json.begin_object().key("type").string("Feature");
      json.key("properties").begin_object().key("contour").number(contours[i].count(), 1);
      if (confidence) json.key("confidence").number(*confidence);
      write_area(json.end_object().key("geometry"), found.areas[i]);
      json.end_object();
    }
    json.end_array();
    if (general.skip_waypoints) return;
    write_waypoints(json.key("waypoints"), call.engine.dataset.roads(), {&found.origin, 1});
  });
}

}  // namespace

Service isochrone_service() {
  return {"isochrone", "v1", answer_isochrone};
}

}  // namespace edsger::plugin
