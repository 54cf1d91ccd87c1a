#include <fmt/core.h>

#include "plugin/services/all.hpp"
#include "plugin/streets/street_index.hpp"

namespace edsger::plugin {
namespace {

Response answer_search(Call& call) {
  constexpr std::size_t longest_text = 200;
  constexpr std::size_t most_streets = 50;
  call.allow_methods({"GET"});
  if (call.url.take_segment().empty() || !call.url.rest.empty())
    throw ApiError(codes::invalid_url, "Expected /search/v1/{profile}?name=...");
  Options& options = call.url.options;
  const std::string name = options.take("name").value_or("");
  const std::size_t number = options.take_count("number", 1, most_streets, 8);
  std::optional<graph::Coordinate> near;
  if (const auto place = options.take("near")) {
    near = graph::Coordinate::parse(*place);
    if (!near) throw ApiError(codes::invalid_query, "'near' takes LON,LAT");
  }
  options.refuse_the_rest();
  if (name.size() > longest_text)
    throw ApiError(codes::too_big, fmt::format("'name' may have at most {} bytes", longest_text));

  return ok([&](JsonWriter& json) {
    json.key("streets").begin_array();
    for (const Street& street : call.engine.streets->find(name, near, number)) {
      json.begin_object().key("name").string(street.name);
      traffic::write_coordinate(json.key("location"), street.location);
      json.key("meets").string(street.meets).end_object();
    }
    json.end_array();
  });
}

}  // namespace

Service search_service() {
  return {"search", "v1", answer_search};
}

}  // namespace edsger::plugin
