#include "plugin/rounds/round_odds.hpp"

#include <charconv>

#include <fmt/format.h>

#include "edsger/base/json_writer.hpp"
#include "edsger/base/text.hpp"
#include "edsger/traffic/incident.hpp"
#include "plugin/journeys/request.hpp"
#include "plugin/osrm/parameters.hpp"
#include "src/base/output/text_table.hpp"

namespace edsger::plugin::rounds {
namespace {

/// VROOM takes any text, and a long or odd one is no reason to keep a van at home.
std::string as_stop_name(std::string_view description) {
  const std::string plain = printable(description);
  const std::string_view text = trim(plain);
  std::size_t size = std::min(text.size(), journeys::longest_stop_name);
  while (size < text.size() && (text[size] & 0xC0) == 0x80) --size;  // inside a letter
  return std::string(trim(text.substr(0, size)));
}

}  // namespace

RoundOdds::RoundOdds(Round round, double service_spread, const RemoteServer& server)
    : round_(std::move(round)), service_spread_(service_spread) {
  if (departure() < server.now() - clock_skew) {
    throw Error(
        fmt::format("vehicle {} was to leave at {}, and the server's clock is past that, at {}",
                    round_.vehicle.id, format_instant(departure()), format_instant(server.now())));
  }
  try {
    route_ = server.ask({.target = request()}).at("routes").items().front();
  } catch (const Error& error) {
    throw Error(fmt::format("vehicle {}: {}", round_.vehicle.id, explain(error.what())));
  }
}

double RoundOdds::all_on_time() const {
  const Value* chance = route_.at("reliability").find("all_on_time_probability");
  return chance != nullptr ? chance->number() : 1;
}

const Value& RoundOdds::arrival(const PlannedStep& step) const {
  return route_.at("legs").items()[step.halt - 1].at("arrival");
}

std::string RoundOdds::request() const {
  const auto text_of = [](std::optional<Instant> time) {
    return time ? format_instant(*time) : "";
  };
  const auto for_each_halt = [&](const auto& write) {
    std::vector<std::string> entries;
    for (const Halt& halt : round_.halts) entries.push_back(write(halt));
    return fmt::format("{}", fmt::join(entries, ";"));
  };
  std::string target = fmt::format("/route/v1/{}/", percent_encode(round_.vehicle.profile));
  target += for_each_halt(
      [](const Halt& halt) { return fmt::format("{},{}", halt.point.lon(), halt.point.lat()); });
  target += "?overview=false&depart_at=" + text_of(departure()) + "&service_times=";
  target += for_each_halt([](const Halt& halt) { return fmt::format("{}", halt.service.count()); });
  target += "&time_windows=" + for_each_halt([&](const Halt& halt) {
              const auto [opens, closes] = TimeWindow(halt.window, round_);
              return opens || closes ? text_of(opens) + "," + text_of(closes) : "";
            });
  if (service_spread_ == 0) return target;
  return target + "&service_stddevs=" + for_each_halt([&](const Halt& halt) {
           return fmt::format("{:g}", stddev_of(halt).count());
         });
}

std::string RoundOdds::journey_body(const std::string& vehicle) const {
  std::string body;
  JsonWriter json(body);
  const auto for_each_halt = [&](std::string_view key, const auto& write) {
    json.key(key).begin_array();
    std::ranges::for_each(round_.halts, write);
    json.end_array();
  };
  json.begin_object().key("vehicle").string(vehicle).key("profile").string(round_.vehicle.profile);
  json.key("depart_at").string(format_instant(departure()));
  for_each_halt("locations",
                [&](const Halt& halt) { traffic::write_coordinate(json, halt.point); });
  std::vector<std::string> names(round_.halts.size());
  for (const PlannedStep& step : round_.steps) names[step.halt] = as_stop_name(step.description);
  json.key("names").begin_array();
  for (const std::string& name : names) json.string(name);
  json.end_array();
  for_each_halt("service_times", [&](const Halt& halt) { json.number(halt.service.count()); });
  for_each_halt("time_windows",
                [&](const Halt& halt) { TimeWindow(halt.window, round_).write(json); });
  if (service_spread_ > 0)
    for_each_halt("service_stddevs",
                  [&](const Halt& halt) { json.number(stddev_of(halt).count()); });
  json.end_object();
  return body;
}

std::string RoundOdds::explain(std::string_view message) const {
  constexpr std::string_view word = "coordinate ";
  const std::size_t found = message.find(word);
  std::size_t halt = 0;
  if (found == std::string_view::npos ||
      std::from_chars(message.begin() + found + word.size(), message.end(), halt).ec != std::errc())
    return std::string(message);
  const auto step = std::ranges::lower_bound(round_.steps, halt, {}, &PlannedStep::halt);
  const StepId id = halt == 0 || step == round_.steps.end() ? StepId() : step->id;
  return fmt::format("{}: {}", id.text(), message);
}

}  // namespace edsger::plugin::rounds
