#include <fmt/core.h>

#include "edsger/base/text.hpp"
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
  std::vector<Layer> layers(tiles::all_layers.begin(), tiles::all_layers.end());
  const std::optional<std::string> text = options.take("layers");
  if (!text) return layers;
  std::vector<std::string_view> known;
  for (const Layer& layer : layers) known.push_back(layer.name);
  const std::vector<std::string_view> wanted = split(*text, ',');
  for (const std::string_view name : wanted) {
    if (std::ranges::count(known, name) > 0) continue;
    throw ApiError(codes::invalid_query,
                   fmt::format("There is no layer '{}'; {}", name, suggest(name, known)));
  }
  std::erase_if(layers,
                [&](const Layer& layer) { return std::ranges::count(wanted, layer.name) == 0; });
  return layers;
}

Response answer(Call& call) {
  call.allow_methods({"GET"});
  const tiles::Scene scene{take_tile(call.url), call.engine.dataset, *call.snapshot.incidents,
                           call.now};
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
  return {"tile", "v1", answer};
}

}  // namespace edsger::plugin
