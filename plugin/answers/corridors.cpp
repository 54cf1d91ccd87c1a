#include "plugin/answers/corridors.hpp"

namespace edsger::plugin {
namespace {

std::size_t take_alternatives(Options& options) {
  constexpr std::size_t most = 5;
  const std::optional<std::string> text = options.take("alternatives");
  if (!text || *text == "false") return 0;
  return *text == "true" ? 1 : parse_count("alternatives", *text, 0, most);
}

}  // namespace

routing::CorridorRouter& corridor_router() {
  thread_local routing::CorridorRouter router;
  return router;
}

routing::CorridorOptions take_corridor_options(Options& options) {
  routing::CorridorOptions corridor;
  constexpr std::size_t most = routing::CorridorOptions::most_paths;
  corridor.paths = options.take_count("paths", 1, most, corridor.paths);
  corridor.detours = options.take_count("detours", 0, most, corridor.detours);
  return corridor;
}

void write_corridor_size(JsonWriter& json, const traffic::Model& model,
                         const routing::Corridor& corridor) {
  json.key("paths").integer(std::ssize(corridor.paths()));
  json.key("edges").integer(std::ssize(corridor.edges()));
  json.key("processes").integer(std::ssize(corridor.processes(model)));
  json.key("complete").boolean(corridor.complete);
}

RouteChoice::RouteChoice(Options& options) : alternatives_(take_alternatives(options)) {
  if (options.take_flag("corridor", false)) options_ = take_corridor_options(options);
}

std::vector<routing::Route> RouteChoice::find(Call& call, const routing::Query& query,
                                              const routing::Objective& objective) {
  const traffic::Model& model = call.engine.model;
  std::vector<routing::Route> routes;
  if (options_) {
    routing::CorridorRoute found = corridor_router().route(model, call.snapshot, query, *options_);
    corridor_ = std::move(found.corridor);
    routes.push_back(std::move(found.route));
  }
  if (objective) {
    return best_routes(corridor_router(), model, call.snapshot, query, objective,
                       1 + alternatives_);
  }
  if (alternatives_ > 0) {
    return corridor_router().distinct_routes(model, call.snapshot, query, 1 + alternatives_);
  }
  if (routes.empty()) routes.push_back(call.router.route(model, call.snapshot, query));
  return routes;
}

void RouteChoice::write(JsonWriter& json, const traffic::Model& model) const {
  if (!options_) return;
  write_corridor_size(json.key("corridor").begin_object(), model, corridor_);
  json.end_object();
}

}  // namespace edsger::plugin
