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
  if (options.has("arrive_by") && options.has("depart_at"))
    throw ApiError(codes::invalid_options,
                   "'arrive_by' sets the departures, so it takes no 'depart_at'");
  const GeneralParameters general = take_general_parameters(call.url, 1, 1);
  const routing::Query query = take_query(call, general.locations);
  routing::IsochroneOptions wanted{take_contours(options)};
  wanted.confidence = options.take_number("confidence", 0.001, 0.999, "a probability");
  wanted.arrive_by = take_future_time(call, "arrive_by", Seconds(0));
  options.refuse_the_rest();

  thread_local routing::IsochroneFinder finder;
  const routing::Isochrones found = finder.find(call.engine.model, call.snapshot, query, wanted);
  const auto& contours = wanted.contours;
  return ok([&](JsonWriter& json) {
    json.key("type").string("FeatureCollection").key("features").begin_array();
    for (std::size_t i = 0; i < contours.size(); ++i) {
      json.begin_object().key("type").string("Feature");
      json.key("properties").begin_object().key("contour").number(contours[i].count(), 1);
      if (wanted.confidence) json.key("confidence").number(*wanted.confidence);
      if (wanted.arrive_by) {
        const Instant departure = std::max(call.now, *wanted.arrive_by - contours[i]);
        json.key("depart_at").string(format_instant(departure));
      }
      write_area(json.end_object().key("geometry"), found.areas[i]);
      json.end_object();
    }
    json.end_array();
    if (general.skip_waypoints) return;
    write_waypoints(json.key("waypoints"), call.engine.dataset.roads(), {&found.origin, 1},
                    general);
  });
}

}  // namespace

Service isochrone_service() {
  return {"isochrone", "v1", answer_isochrone};
}

}  // namespace edsger::plugin
