#include "plugin/rounds/start_rounds.hpp"

#include <set>

#include <fmt/format.h>

#include "plugin/journeys/request.hpp"
#include "src/base/times/local_time.hpp"

namespace edsger::plugin::rounds {
namespace {

std::string journey_target(const std::string& id) {
  return "/journeys/v1/" + percent_encode(id);
}

/// Empty if there is no such journey.
std::string journey_status(const std::string& id, const RemoteServer& server) {
  const std::optional<Value> answer = server.find(journey_target(id) + "?overview=false");
  return answer ? answer->at("journey").at("status").string() : "";
}

struct Launch {
  RoundOdds* odds;
  std::string id;
  std::string vehicle;
  bool replaces = false;
};

/// Throws Error for all that is sure to fail, before anything is written.
Launch prepare_launch(RoundOdds& odds, std::string id, bool by_description,
                      const RemoteServer& server) {
  const Round& round = odds.round();
  const auto refuse = [&](const std::string& cause) {
    return Error(fmt::format("vehicle {}: {}; no journey was started", round.vehicle.id, cause));
  };
  if (round.halts.size() > journeys::most_locations) {
    throw refuse(fmt::format("its round has {} locations, and a journey at most {}",
                             round.halts.size(), journeys::most_locations));
  }
  const std::string vehicle =
      by_description ? round.vehicle.description : std::to_string(round.vehicle.id);
  if (!journeys::is_name(vehicle))
    throw refuse(fmt::format("its description must be a name, of {}", journeys::name_rule()));
  const std::string status = journey_status(id, server);
  if (!status.empty() && status != "planned") {
    throw refuse(
        fmt::format("the journey '{}' has left already; delete it, or give another --prefix", id));
  }
  return {&odds, std::move(id), vehicle, !status.empty()};
}

/// Returns the end of a sentence on what is left.
std::string take_back(std::span<const Launch> done, const RemoteServer& server) {
  std::vector<std::string> left;
  for (const Launch& launch : done) {
    try {
      if (!launch.replaces) server.ask({"DELETE", journey_target(launch.id)});
    } catch (const Error&) {
      left.push_back(launch.id);
    }
    if (launch.replaces) left.push_back(launch.id);
  }
  return left.empty()
             ? "no journey was started"
             : fmt::format("only these journeys follow the new plan: {}", fmt::join(left, ", "));
}

}  // namespace

std::vector<std::string> start_rounds(std::span<RoundOdds> rounds,
                                      std::span<const std::int64_t> idle_vehicles,
                                      const JourneyNames& names, const RemoteServer& server) {
  std::vector<Launch> launches;
  std::set<std::string> days;  // as ids start
  for (RoundOdds& odds : rounds) {
    const std::string day = names.prefix + local_date(odds.departure(), server.zone()) + "-";
    days.insert(day);
    launches.push_back(prepare_launch(odds, day + std::to_string(odds.round().vehicle.id),
                                      names.by_description, server));
  }
  for (std::size_t i = 0; i < launches.size(); ++i) {
    const auto& [odds, id, vehicle, replaces] = launches[i];
    try {
      odds->journey =
          server.ask({"PUT", journey_target(id) + "?overview=false", odds->journey_body(vehicle)})
              .at("journey");
    } catch (const Error& error) {
      throw Error(fmt::format("vehicle {}: {}; {}", odds->round().vehicle.id, error.what(),
                              take_back(std::span(launches).first(i), server)));
    }
  }
  std::vector<std::string> notes;
  for (const std::string& day : days) {
    for (const std::int64_t vehicle : idle_vehicles) {
      const std::string id = day + std::to_string(vehicle);
      if (journey_status(id, server) != "planned") continue;
      server.ask({"DELETE", journey_target(id)});
      notes.push_back(fmt::format("The journey '{}' is deleted, since vehicle {} has no round now",
                                  id, vehicle));
    }
  }
  return notes;
}

}  // namespace edsger::plugin::rounds
