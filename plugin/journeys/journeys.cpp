#include "plugin/journeys/journeys.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "plugin/journeys/request.hpp"
#include "plugin/journeys/vehicle_fixes.hpp"
#include "plugin/log/log.hpp"
#include "plugin/store/store.hpp"
#include "src/routing/journey/advice.hpp"
#include "src/routing/journey/start.hpp"

namespace edsger::plugin::journeys {
namespace {

using routing::Journey;
using EventType = routing::JourneyEvent::Type;
using namespace std::chrono_literals;

/// 128 bits from the system's source of randomness.
std::string new_secret() {
  std::array<unsigned char, 16> bytes{};
  if (getentropy(bytes.data(), bytes.size()) != 0) throw std::runtime_error("getentropy failed");
  return fmt::format("{:02x}", fmt::join(bytes, ""));
}

/// A driver keeps the link of a journey that is replaced, and so does a customer who is still
/// waiting at the same place. One who has been served must not see the next delivery to that
/// address.
std::vector<std::string> links_for(const Booking& booking, const routing::JourneyPlan& plan,
                                   const Followed* before) {
  std::vector<std::string> links;
  for (const routing::JourneyStop& stop : plan.stops) {
    std::string link;
    for (std::size_t i = 0; before != nullptr && link.empty() && i < before->booking->links.size();
         ++i) {
      const std::string& old = before->booking->links[i];
      const bool is_same = links.empty()
                               ? i == 0 && before->booking->vehicle == booking.vehicle
                               : i > 0 && before->journey.plan->stops[i].point == stop.point &&
                                     before->journey.log.visits[i].is_pending();
      if (is_same && std::ranges::count(links, old) == 0) link = old;
    }
    links.push_back(link.empty() ? new_secret() : link);
  }
  return links;
}

/// A journey stays for a day after the last that was heard or expected of it. One that never ends
/// must not go on collecting its vehicle's fixes.
Instant expiry_of(const Journey& journey) {
  if (!journey.next_stop()) return journey.last_arrival().value_or(journey.plan->made) + 24h;
  const Instant expected = journey.plan->expected_end;
  return std::min<Instant>(journey.as_of(expected) + 24h, expected + std::chrono::days(7));
}

/// A stored journey must not change with the alias that it was planned by.
void spell_out(const Alias& alias, Booking& booking) {
  booking.profile = alias.profile();
  const Options own(booking.limits);
  for (const auto& [key, value] : alias.limits()) {
    if (!own.has(key)) booking.limits += fmt::format("{}={}&", key, percent_encode(value));
  }
}

Edit erasure_of(FollowedPointer journey, Instant now) {
  Edit edit{std::move(journey)};
  if (edit.before)
    edit.news.events.push_back({EventType::deleted, edit.before->journey.as_of(now)});
  return edit;
}

}  // namespace

void Journeys::change(const std::function<std::vector<Edit*>()>& make) {
  constexpr int most_attempts = 32;
  registry.catch_up();
  registry.check_store();
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    if (registry.commit(make())) return;
  }
  throw store::Conflict("others keep changing the same journeys");
}

FollowedPointer Journeys::put(JourneyRequest request) {
  const Fleet fleet = host_.fleet();
  const auto [position, alias] = meaning_of(request.booking.profile, fleet, host_.aliases());
  if (alias != nullptr) spell_out(*alias, request.booking);
  const std::shared_ptr<Engine>& engine = fleet[position];
  apply_limits(request.booking, engine->dataset, request.plan);
  const LiveNavigator navigator(*engine);
  std::optional<Journey> journey;
  Edit edit;
  Edit room;
  change([&] {
    edit = {registry.find(request.booking.id)};
    std::vector<Edit*> edits{&edit};
    if (!edit.before && registry.size() >= limits.journeys) {
      room = erasure_of(oldest_finished(), navigator->now);
      edits.push_back(&room);
    }
    if (!journey) journey = start_journey(*navigator, request.plan, request.line);
    request.booking.links = links_for(request.booking, request.plan, edit.before.get());
    edit.after = std::make_shared<Followed>();
    *edit.after = {std::make_shared<const Booking>(request.booking), engine, *journey};
    edit.news.events.push_back({EventType::planned, navigator->now});
    return edits;
  });
  return edit.after;
}

FollowedPointer Journeys::oldest_finished() const {
  FollowedPointer oldest;
  for (const FollowedPointer& one : registry.all()) {
    if (!one->journey.next_stop() &&
        (!oldest || expiry_of(one->journey) < expiry_of(oldest->journey)))
      oldest = one;
  }
  if (oldest) return oldest;
  throw ApiError(codes::too_many,
                 fmt::format("The server follows {} journeys, which is its limit (--max-journeys); "
                             "delete one first",
                             limits.journeys));
}

bool Journeys::remove(const std::string& id) {
  Edit edit;
  change([&] {
    edit = erasure_of(registry.find(id), host_.engine()->clock.now());
    edit.erases_traces = id;
    return std::vector{&edit};
  });
  return edit.before != nullptr;
}

FollowedPointer Journeys::accept(std::string_view id, std::optional<std::uint32_t> offer) {
  Edit edit;
  change([&]() -> std::vector<Edit*> {
    const FollowedPointer found = registry.find(id);
    edit = found ? Edit::of(found) : Edit();
    if (!found) return {};
    Journey& journey = edit.after->journey;
    if (!journey.roads->has_advice())
      throw ApiError(codes::no_advice, "The journey has no better route");
    if (offer && *offer != journey.log.offers) {
      throw ApiError(codes::no_advice,
                     fmt::format("The journey's better route is now offer {}", journey.log.offers));
    }
    take_advice(journey, journey.as_of(found->engine->clock.now()), edit.news);
    return {&edit};
  });
  return edit.after;
}

store::Outcome Journeys::take(Positions positions, std::optional<std::string_view> only) {
  store::Outcome outcome{positions.fixes.size() + positions.skipped.size(),
                         std::move(positions.skipped)};
  std::vector<VehicleFixes> vehicles = VehicleFixes::group(positions.fixes);
  change([&] {
    std::vector<Edit*> edits;
    for (VehicleFixes& vehicle : vehicles) {
      std::vector<FollowedPointer> candidates = registry.of_vehicle(vehicle.name());
      std::erase_if(candidates,
                    [&](const FollowedPointer& one) { return only && one->id() != *only; });
      std::ranges::copy(vehicle.follow(candidates), std::back_inserter(edits));
    }
    return edits;
  });
  for (VehicleFixes& vehicle : vehicles)
    std::ranges::move(vehicle.skipped, std::back_inserter(outcome.skipped));
  registry.tally.fixes_applied += static_cast<std::int64_t>(outcome.applied());
  registry.tally.fixes_skipped += std::ssize(outcome.skipped);
  return outcome;
}

void Journeys::expire() {
  const Instant now = host_.engine()->clock.now();
  std::vector<Edit> expired;
  change([&] {
    expired.clear();
    for (const FollowedPointer& one : registry.all()) {
      if (expiry_of(one->journey) < now) expired.push_back(erasure_of(one, now));
    }
    std::vector<Edit*> edits;
    for (Edit& edit : expired) edits.push_back(&edit);
    return edits;
  });
  registry.prune();
}

std::jthread look_after(Journeys& journeys) {
  return std::jthread([&journeys](const std::stop_token& stop) {
    using Steady = std::chrono::steady_clock;
    const auto is_due = [](Steady::time_point& next, Steady::duration interval) {
      if (Steady::now() < next) return false;
      next = Steady::now() + interval;
      return true;
    };
    Steady::time_point catching_up, listing, expiring, logging;
    for (bool busy = false; !stop.stop_requested();) {
      try {
        const bool goes_on = std::exchange(busy, false);
        if (!goes_on) std::this_thread::sleep_for(20ms);
        if (is_due(catching_up, 100ms)) journeys.registry.catch_up(true);
        // Time alone makes few journeys need a review, and finding those takes a look at each.
        const bool has_changed = journeys.reviewer.look_at_traffic();
        if (!journeys.registry.is_connected()) continue;
        if (has_changed || goes_on || is_due(listing, 250ms)) busy = journeys.reviewer.work();
        if (is_due(expiring, 1min)) journeys.expire();
      } catch (const std::exception& error) {
        if (is_due(logging, 1min))
          log_error("Could not look after the journeys", {{"error", error.what()}});
      }
    }
  });
}

}  // namespace edsger::plugin::journeys
