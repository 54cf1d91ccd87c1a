#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/osrm/parameters.hpp"
#include "plugin/services/all.hpp"
#include "plugin/tiles/layers.hpp"

namespace edsger::plugin {
namespace {

using tiles::Layer;
using tiles::Tile;

std::uint32_t parse_index(std::string_view name, std::string_view text, std::uint32_t most) {
  const bool digits = !text.empty() && text.find_first_not_of("0123456789") == std::string::npos;
  const double index = parse_number(text).value_or(infinity);
  if (digits && index <= most) return static_cast<std::uint32_t>(index);
  throw ApiError(digits ? codes::invalid_options : codes::invalid_query,
                 fmt::format("The tile's {} must be a whole number from 0 to {}", name, most));
}

Tile take_tile(Url& url) {
  constexpr std::string_view start = "tile(";
  constexpr std::string_view end = ").mvt";
  const bool has_profile = !url.take_segment().empty();
  const std::string_view text = url.rest;
  if (!has_profile || !text.starts_with(start) || !text.ends_with(end) ||
      std::ranges::count(text, ',') != 2) {
    throw ApiError(codes::invalid_url, "The path is /tile/v1/{profile}/tile({x},{y},{z}).mvt");
  }
  const auto parts = split(text.substr(start.size(), text.size() - start.size() - end.size()), ',');
  const unsigned zoom = parse_index("zoom", parts[2], Tile::most_zoom);
  const std::uint32_t last = (1U << zoom) - 1;
  return {parse_index(fmt::format("x at zoom {}", zoom), parts[0], last),
          parse_index(fmt::format("y at zoom {}", zoom), parts[1], last), zoom};
}

std::vector<Layer> take_layers(Options& options) {
  const auto& all = tiles::all_layers;
  std::vector<std::string_view> names;
  for (const Layer& layer : all) names.push_back(layer.name);
  const std::optional<std::string> list = options.take("layers");
  const unsigned wanted = list ? read_words("layers", *list, names) : ~0U;
  std::vector<Layer> layers;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if ((wanted >> i & 1) != 0) layers.push_back(all[i]);
  }
  return layers;
}

Response answer_tile(Call& call) {
  call.allow_methods({"GET"});
  thread_local routing::Pricing pricing;
  const Instant time =
      std::max(call.now, take_future_time(call, "depart_at", clock_skew).value_or(call.now));
  pricing.reset(call.engine.model, call.snapshot, time);
  const routing::LiveRule speeds(call.engine.model, *call.snapshot.incidents, pricing, time);
  const tiles::Scene scene{take_tile(call.url), call.engine.dataset, *call.snapshot.incidents, time,
                           speeds};
  const std::vector<Layer> layers = take_layers(call.url.options);
  call.url.options.refuse_the_rest();

  Response response{.content_type = "application/x-protobuf",
                    .headers = {{"Cache-Control", "no-cache"}}};
  for (const Layer& layer : layers) {
    if (scene.tile.zoom() < layer.least_zoom) continue;
    tiles::LayerWriter writer;
    layer.write(scene, writer);
    writer.append_to(response.body, layer.name);
  }
  return response;
}

}  // namespace

Service tile_service() {
  return {"tile", "v1", answer_tile};
}

}  // namespace edsger::plugin
