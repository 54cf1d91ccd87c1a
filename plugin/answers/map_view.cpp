#include "plugin/answers/map_view.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/http/negotiation.hpp"

namespace edsger::plugin {
namespace {

using graph::Box;
using graph::Coordinate;

constexpr std::string_view geojson_type = "application/geo+json";

Box parse_box(std::string_view text) {
  const auto refusal = [&](ErrorCode code, std::string_view cause) {
    return ApiError(code, fmt::format("'bbox={:.100}' {}; expected minlon,minlat,maxlon,maxlat",
                                      valid_utf8(text), cause));
  };
  const std::vector<std::string_view> parts = split(text, ',');
  std::array<double, 4> degrees{};
  for (std::size_t i = 0; i < degrees.size(); ++i) {
    const auto number = parts.size() == 4 ? parse_number(trim(parts[i])) : std::nullopt;
    if (!number) throw refusal(codes::invalid_query, "is not four numbers");
    degrees.at(i) = *number;
  }
  const auto min = Coordinate::from_degrees(degrees[0], degrees[1]);
  const auto max = Coordinate::from_degrees(degrees[2], degrees[3]);
  if (!min || !max)
    throw refusal(codes::invalid_value, "has a longitude beyond 180 or a latitude beyond 90");
  if (min->x > max->x || min->y > max->y)
    throw refusal(codes::invalid_value, "has a minimum above its maximum");
  return {*min, *max};
}

/// A segment misses a box if it lies beyond one of its edges, or has all its corners on one side.
bool touches_box(const Box& box, Coordinate a, Coordinate b) {
  if (std::max(a.x, b.x) < box.min.x || std::min(a.x, b.x) > box.max.x ||
      std::max(a.y, b.y) < box.min.y || std::min(a.y, b.y) > box.max.y)
    return false;
  const auto side = [&](double x, double y) {
    return (static_cast<double>(b.x) - a.x) * (y - a.y) -
           (static_cast<double>(b.y) - a.y) * (x - a.x);
  };
  const auto [least, most] = std::minmax({side(box.min.x, box.min.y), side(box.min.x, box.max.y),
                                          side(box.max.x, box.min.y), side(box.max.x, box.max.y)});
  return least <= 0 && most >= 0;
}

}  // namespace

MapView MapView::take(Call& call) {
  constexpr auto formats = std::to_array<std::string_view>({"json", "geojson"});
  Options& options = call.url.options;
  MapView view;
  if (const auto text = options.take("bbox")) view.box_ = parse_box(*text);
  view.is_geojson_ = options.take_word("format", formats) == 1;
  if (!options.has("format")) view.is_geojson_ = prefers_to_json(call.request, geojson_type);
  return view;
}

bool MapView::shows(std::span<const Coordinate> points) const {
  if (!box_) return true;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (touches_box(*box_, points[i > 0 ? i - 1 : 0], points[i])) return true;
  }
  return false;
}

Response MapView::answer(std::string_view key, std::optional<Instant> now,
                         const std::function<void(JsonWriter&)>& write_items,
                         const std::function<void(JsonWriter&)>& write_more) const {
  Response response{.headers = {{"Vary", "Accept"}}};
  JsonWriter json(response.body);
  if (is_geojson_) {
    response.content_type = geojson_type;
    json.begin_object().key("type").string("FeatureCollection");
  } else {
    json.begin_object().key("code").string("Ok");
  }
  if (now) json.key("now").string(format_instant(*now));
  write_items(json.key(is_geojson_ ? "features" : key).begin_array());
  json.end_array();
  if (write_more) write_more(json);
  json.end_object();
  return response;
}

void MapView::begin_item(JsonWriter& json, std::string_view id) const {
  json.begin_object();
  if (is_geojson_)
    json.key("type").string("Feature").key("id").string(id).key("properties").begin_object();
}

JsonWriter& MapView::geometry(JsonWriter& json) const {
  if (is_geojson_) json.end_object();
  return json.key("geometry");
}

}  // namespace edsger::plugin
