#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/engine_options.hpp"
#include "cli/flag_values.hpp"
#include "edsger/base/text.hpp"
#include "plugin/api/api.hpp"

namespace edsger::cli {
namespace {

struct RouteFlags {
  EngineOptions engine;
  std::string from;
  std::vector<std::string> via;
  std::string to;
  std::string incidents;
  std::string algorithm;
  std::string depart_at;
  std::string overview;
  std::string geometries;
  std::vector<std::string> options;
};

std::string target_of(const RouteFlags& arguments) {
  std::vector<std::string> points{arguments.from};
  points.insert(points.end(), arguments.via.begin(), arguments.via.end());
  points.push_back(arguments.to);
  for (std::string& point : points) {
    parse_point(point);
    point = plugin::percent_encode(point);
  }
  std::string target = fmt::format("/route/v1/driving/{}?", fmt::join(points, ";"));
  const auto add = [&](std::string_view name, std::string_view value) {
    if (value.empty()) return;
    target += fmt::format("{}={}&", plugin::percent_encode(name), plugin::percent_encode(value));
  };
  add("algorithm", arguments.algorithm);
  add("depart_at", arguments.depart_at);
  add("overview", arguments.overview);
  add("geometries", arguments.geometries);
  for (const std::string_view option : arguments.options) {
    const std::size_t equals = option.find('=');
    if (equals == std::string_view::npos) throw UsageError("--option takes NAME=VALUE");
    add(option.substr(0, equals), option.substr(equals + 1));
  }
  return target;
}

void run(const RouteFlags& arguments) {
  const std::string target = target_of(arguments);
  const auto engine = arguments.engine.open();
  if (!arguments.incidents.empty()) report_incidents(*engine, arguments.incidents);
  const plugin::Response response = plugin::Api(*engine).answer({.target = target});
  if (response.status == 200) return fmt::print("{}\n", response.body);

  const Value answer = Value::parse_json(response.body, "the answer");
  const std::string& code = answer.at("code").string();
  const std::string message = fmt::format("{}: {}", code, answer.at("message").string());
  if (code == plugin::codes::invalid_query.name || code == plugin::codes::invalid_options.name) {
    throw UsageError(message);
  }
  throw Error(message);
}

}  // namespace

Command route_command() {
  const auto arguments = std::make_shared<RouteFlags>();
  return {
      "route", "Print the answer of /route, with no server",
      arguments->engine.with({
          {"--from", &arguments->from, "LON,LAT", true},
          {"--via", &arguments->via, "LON,LAT; may be repeated"},
          {"--to", &arguments->to, "LON,LAT", true},
          {"--incidents", &arguments->incidents, "A JSON file, as POST /incidents takes it"},
          {"--algorithm", &arguments->algorithm, "edsger-star (the default), live or static"},
          {"--depart-at", &arguments->depart_at, "ISO 8601 or Unix seconds"},
          {"--overview", &arguments->overview, "simplified (the default), full or false"},
          {"--geometries", &arguments->geometries, "polyline (the default), polyline6 or geojson"},
          {"--option", &arguments->options, "Any other option of /route, as NAME=VALUE"},
      }),
      [arguments] { run(*arguments); }};
}

}  // namespace edsger::cli
