#include "plugin/feeds/record.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"

namespace edsger::plugin::feeds {
namespace {

constexpr std::size_t most_remarks = 32;  // of each sort, in one record

}  // namespace

void Record::set_aside(std::string why) {
  status = Status::irrelevant;
  reason = std::move(why);
}

void Record::add(Doubt doubt) {
  if (std::ranges::count(doubts, doubt.reason, &Doubt::reason) > 0) return;
  // To drop one could leave a closure, once the source's settings have cleared the others.
  if (doubts.size() == most_remarks) throw Error("too much of it is not understood");
  doubts.push_back(std::move(doubt));
}

void Record::not_understood(std::string_view what, std::string_view word) {
  add({valid_utf8(fmt::format("{:.60} '{:.60}' is not understood", what, word)),
       std::string(word)});
}

void Record::note(std::string text) {
  if (notes.size() < most_remarks && std::ranges::count(notes, text) == 0) {
    notes.push_back(std::move(text));
  }
}

Effect ban(std::vector<Location> locations, std::vector<traffic::VehicleGroup> vehicles) {
  const bool through_traffic_only = vehicles.empty();
  return {.rule = traffic::FeedRule{.kind = traffic::IncidentKind::closure},
          .locations = std::move(locations),
          .vehicles = std::move(vehicles),
          .through_traffic_only = through_traffic_only};
}

traffic::VehicleGroup vehicles_above(traffic::Measure measure, double size) {
  traffic::VehicleGroup group;
  group[measure].above = size;
  return group;
}

traffic::VehicleGroup perhaps_heavy_vehicles() {
  constexpr double heaviest_light_vehicle = 3.5;  // tonnes, by European law
  traffic::VehicleGroup group = vehicles_above(traffic::Measure::weight, heaviest_light_vehicle);
  group.unsure = true;
  return group;
}

}  // namespace edsger::plugin::feeds
