#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/services/all.hpp"
#include "plugin/streets/street_index.hpp"

namespace edsger::plugin {
namespace {

void write_found(JsonWriter& json, const SearchResult& found) {
  json.key("name").string(found.name);
  traffic::write_coordinate(json.key("location"), found.location);
  json.key("town").string(found.town).key("meets").string(found.meets);
}

Response answer_search(Call& call) {
  constexpr std::size_t longest_text = 200;
  constexpr std::size_t most_results = 50;
  call.allow_methods({"GET"});
  if (call.url.take_segment().empty() || !call.url.rest.empty())
    throw ApiError(codes::invalid_url, "Expected /search/v1/{profile}?name=...");
  Options& options = call.url.options;
  const std::string name = options.take("name").value_or("");
  const std::size_t number = options.take_count("number", 1, most_results, 8);
  std::optional<graph::Coordinate> near;
  if (const auto place = options.take("near")) {
    near = graph::Coordinate::parse(*place);
    if (!near) throw ApiError(codes::invalid_query, "'near' takes LON,LAT");
  }
  options.refuse_the_rest();
  if (name.size() > longest_text)
    throw ApiError(codes::too_big, fmt::format("'name' may have at most {} bytes", longest_text));

  const SearchAnswer answer = call.engine.streets->find(name, near, number);
  return ok([&](JsonWriter& json) {
    json.key("streets").begin_array();
    for (const SearchResult& street : answer.streets) {
      write_found(json.begin_object(), street);
      json.end_object();
    }
    json.end_array().key("results").begin_array();
    for (const SearchResult& result : answer.results) {
      write_found(json.begin_object(), result);
      json.key("kind").string(result.kind);
      if (!result.place.empty()) json.key("place").string(result.place);
      json.key("ignored").begin_array();
      for (const std::string_view part : result.ignored) json.string(valid_utf8(part));
      json.end_array().end_object();
    }
    json.end_array().key("sure").boolean(answer.sure);
  });
}

}  // namespace

Service search_service() {
  return {"search", "v1", answer_search};
}

}  // namespace edsger::plugin
