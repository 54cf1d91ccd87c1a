#include "plugin/journeys/vehicle_fixes.hpp"

#include <fmt/core.h>

#include "src/base/cancellation_point.hpp"

namespace edsger::plugin::journeys {

using routing::FixUse;
using routing::Journey;

std::vector<VehicleFixes> VehicleFixes::group(std::vector<VehicleFix>& fixes) {
  std::ranges::stable_sort(fixes, {},
                           [](const VehicleFix& fix) { return std::tie(fix.vehicle, fix.time); });
  std::vector<VehicleFixes> vehicles;
  for (auto first = fixes.begin(); first != fixes.end();) {
    const auto end =
        std::ranges::upper_bound(first, fixes.end(), first->vehicle, {}, &VehicleFix::vehicle);
    vehicles.push_back(VehicleFixes({std::exchange(first, end), end}));
  }
  return vehicles;
}

std::vector<Edit*> VehicleFixes::follow(const std::vector<FollowedPointer>& journeys) {
  if (std::exchange(followed_, journeys) != journeys) {
    edits_.clear();
    skipped.clear();
    std::ranges::transform(journeys, std::back_inserter(edits_), Edit::of);
    for (const VehicleFix& fix : fixes_) {
      cancellation_point();
      if (const std::string cause = apply(fix); !cause.empty()) {
        skipped.push_back({fix.vehicle.substr(0, 100),
                           fmt::format("the fix of {} {}", format_instant(fix.time), cause)});
      }
    }
  }
  std::vector<Edit*> changes;
  for (Edit& edit : edits_) {
    if (edit.changes_anything()) changes.push_back(&edit);
  }
  return changes;
}

Edit* VehicleFixes::journey_at(Instant time) {
  using namespace std::chrono_literals;
  // The lowest goes first. Of two that are alike, it is the one that was planned last.
  const auto rank = [&](const Edit& edit) {
    const Journey& journey = edit.after->journey;
    const Seconds until_departure = journey.plan->departure - time;
    const Seconds age = time - journey.plan->made;
    if (!journey.next_stop()) {
      // A tracker does not know that its journey is over, and a late fix is still that journey's.
      const Seconds since = time - journey.last_arrival().value_or(journey.plan->made);
      if (since <= 0s && until_departure <= 0s) return std::tuple(0, -until_departure, age);
      return std::tuple(since <= 1h ? 4 : 5, since, age);
    }
    if (journey.status() != Journey::Status::planned && time < journey.plan->expected_end + 2h)
      return std::tuple(1, until_departure, age);
    return until_departure <= 0s ? std::tuple(2, -until_departure, age)
                                 : std::tuple(3, until_departure, age);
  };
  const auto first = std::ranges::min_element(edits_, {}, rank);
  return first != edits_.end() && std::get<0>(rank(*first)) < 5 ? &*first : nullptr;
}

std::string VehicleFixes::apply(const VehicleFix& fix) {
  constexpr Seconds clock_ahead(60);
  constexpr Metres off_the_map = 25_km;
  if (fix.vehicle.empty()) return "names no vehicle";
  Edit* edit = journey_at(fix.time);
  if (edit == nullptr)
    return edits_.empty() ? "is of an unknown vehicle, which has no journey"
                          : "came after its vehicle's journey had finished";
  const Engine& engine = *edit->after->engine;
  const LiveNavigator navigator(engine);
  // With a clock that stands still, a day can be replayed.
  if (fix.time > navigator->now + clock_ahead && !engine.clock.is_fixed())
    return fmt::format("lies in the future: now is {}", format_instant(navigator->now));
  if (distance(engine.dataset.snap_index().bounds().nearest_to(fix.point), fix.point) > off_the_map)
    return "lies far outside the map; longitude comes first";
  switch (routing::Follower(*navigator, edit->after->journey, edit->news, fix).follow()) {
    case FixUse::applied:
      break;
    case FixUse::repeated:
      return "repeats another";
    case FixUse::too_old:
      return "is older than the last few, and can tell no more";
    case FixUse::before_plan:
      return "is from before its journey was planned";
    case FixUse::out_of_reach:
      return "is impossible: no vehicle gets there from the fix before it in that time";
  }
  return {};
}

}  // namespace edsger::plugin::journeys
