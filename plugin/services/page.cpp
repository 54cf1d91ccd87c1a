#include <fmt/core.h>

#include "plugin/page/files.hpp"
#include "plugin/services/all.hpp"

namespace edsger::plugin {
namespace {

/// No inline script or style, and nothing from elsewhere but the base map that a user may turn on.
constexpr std::string_view content_policy =
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src 'self' data: https://tile.openstreetmap.org; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'";

std::string type_of(std::string_view name) {
  if (name.ends_with(".html")) return "text/html; charset=utf-8";
  if (name.ends_with(".css")) return "text/css; charset=utf-8";
  if (name.ends_with(".js")) return "text/javascript; charset=utf-8";
  if (name.ends_with(".svg")) return "image/svg+xml";
  return "text/plain; charset=utf-8";
}

Response file(std::string_view name) {
  const std::optional<std::string_view> text = find_page_file(name);
  if (!text) throw ApiError(codes::not_found, fmt::format("The map page has no file '{}'", name));
  return {.body = std::string(*text),
          .content_type = type_of(name),
          .headers = {{"Content-Security-Policy", std::string(content_policy)},
                      {"X-Content-Type-Options", "nosniff"},
                      {"Cache-Control", "no-cache"}}};
}

/// What the page must know before it can draw.
Response region(const Call& call) {
  const graph::Dataset& dataset = call.engine.dataset;
  return ok([&](JsonWriter& json) {
    json.key("timezone").string(dataset.provenance().time_zone);
    json.key("now").string(format_instant(call.now));
    json.key("vehicles").string(profile_words(call.host.fleet()));
    const graph::Box box = dataset.snap_index().bounds();
    traffic::write_coordinate(json.key("corners").begin_array(), box.min);
    traffic::write_coordinate(json, box.max);
    json.end_array();
  });
}

// Both ignore a query, since mail programs and proxies add their own to a link.

Response answer_root(Call& call) {
  call.allow_methods({"GET"});
  if (!call.url.rest.empty()) throw ApiError(codes::invalid_url, "The path starts with '//'");
  return file("index.html");
}

Response answer_part(Call& call) {
  call.allow_methods({"GET"});
  return call.url.rest == "region.json" ? region(call) : file(call.url.rest);
}

}  // namespace

Service root_service() {
  return {"", "", answer_root, always_quick};
}

Service page_service() {
  return {"page", "", answer_part, always_quick};
}

}  // namespace edsger::plugin
