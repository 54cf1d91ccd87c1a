#include <fmt/core.h>

#include "plugin/speeds/datex/reading.hpp"

// Which traffic a value is of: its lanes, its vehicles and its period.

namespace edsger::plugin::speeds::datex {

void Reading::note(const std::string& text) {
  constexpr std::size_t most = 32;
  std::vector<std::string>& notes = publication.notes;
  if (notes.size() < most && std::ranges::count(notes, text) == 0) notes.push_back(text);
}

void Reading::heed(feeds::Record& remarks) {
  for (const std::string& text : remarks.notes) note(text);
  for (const feeds::Doubt& doubt : std::exchange(remarks.doubts, {})) {
    if (std::ranges::count(document.settings.harmless, doubt.word) > 0) continue;
    const bool is_element = doubt.reason.starts_with(feeds::datex::an_element);
    if (!doubt.word.empty())
      note(doubt.reason + (is_element ? ", and is passed over" : "; what has it is left out"));
    if (!is_element) throw Error(doubt.reason);
  }
}

void check_period(Element seconds) {
  constexpr Seconds longest = std::chrono::hours(1);
  if (const double period = parse_number(seconds.text()).value_or(0); Seconds(period) > longest)
    throw Error(fmt::format("it is a mean over {:g} minutes, which is too long", period / 60));
}

LaneValue::Extent extent_of_lanes(const std::vector<Element>& lanes, Reading& reading) {
  using feeds::datex::LaneUse;
  constexpr std::size_t most = 64;
  if (lanes.size() > most) throw Error(fmt::format("it names more than {} lanes", most));
  bool is_whole = lanes.empty();
  bool has_cars = lanes.empty();
  feeds::Record remarks;
  for (const Element lane : lanes) {
    const std::string_view word = feeds::datex::lane_use(lane);
    const std::string_view number = lane["laneNumber"].text();
    // The lanes for traffic count from 1.
    if (word.empty() && !number.empty() && !(parse_number(number) >= 1))
      remarks.not_understood("laneNumber", number);
    const LaneUse use =
        feeds::datex::lane_words().read("lane", word, remarks).value_or(LaneUse::ordinary);
    is_whole = is_whole || use == LaneUse::all;
    has_cars = has_cars || use == LaneUse::all || use == LaneUse::ordinary || use == LaneUse::extra;
  }
  reading.heed(remarks);
  if (!has_cars) {
    throw Error(fmt::format("it is of a lane apart from through traffic: {:.40}",
                            feeds::datex::lane_use(lanes.front())));
  }
  return is_whole ? LaneValue::Extent::all_lanes : LaneValue::Extent::lane;
}

bool is_of_all_vehicles(const std::vector<Element>& characteristics,
                        const std::vector<Element>& types, Reading& reading) {
  if (characteristics.empty() && types.empty()) return true;
  constexpr graph::Vehicle car{graph::Vehicle::Type::car, 1.5, 1.8, 4.5, 1.5, 0.8};
  feeds::Record remarks;
  feeds::datex::read_vehicles(characteristics, remarks, types);
  // The first class of a table may start at a length of 0, which is no bound.
  std::erase_if(remarks.doubts, [](const feeds::Doubt& doubt) { return doubt.word.empty(); });
  reading.heed(remarks);
  const auto has_cars = [&](traffic::VehicleGroup group) {
    // Small cars are cars, but vehicles of an "other" type may be anything.
    if (!group.types.empty()) group.unsure = false;
    return traffic::binds({&group, 1}, car) == traffic::Binding::yes;
  };
  if (remarks.status == feeds::Record::Status::current &&
      (remarks.vehicles.empty() || std::ranges::any_of(remarks.vehicles, has_cars)))
    return remarks.vehicles.empty();
  throw Error("it is only for a vehicle type or size that is no ordinary car's");
}

}  // namespace edsger::plugin::speeds::datex
