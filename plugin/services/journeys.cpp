#include "plugin/journeys/journeys.hpp"

#include <fmt/core.h>

#include "plugin/journeys/request.hpp"
#include "plugin/journeys/results.hpp"
#include "plugin/osrm/parameters.hpp"
#include "plugin/services/all.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger::plugin {
namespace {

using journeys::FollowedPointer;
using journeys::Journeys;

ApiError no_such_journey(std::string_view id) {
  return {codes::not_found, fmt::format("There is no journey '{}'", id)};
}

Response list_journeys(Call& call, const RouteStyle& style) {
  Options& options = call.url.options;
  const std::optional<std::string> vehicle = options.take("vehicle");
  const std::size_t status = options.take_word("status", routing::journey_status_names);
  options.refuse_the_rest();
  Journeys& all = *call.host.journeys;
  all.reviewer.bring_up_to_date({});
  return ok([&](JsonWriter& json) {
    json.key("journeys").begin_array();
    for (const FollowedPointer& one : all.registry.all()) {
      cancellation_point();
      if ((!vehicle || one->booking->vehicle == *vehicle) &&
          (!options.has("status") || static_cast<std::size_t>(one->journey.status()) == status))
        write_journey(json, call, *one, {style});
    }
    json.end_array();
    write_kept_promises(json.key("promises"), all.registry.tally);
  });
}

/// Empty unless a journey's profile is an alias that says when it leaves.
std::optional<Instant> departure_of_alias(const Call& call, const Value& body) {
  const Value* word = body.find("profile");
  if (word == nullptr || body.find("depart_at") != nullptr) return std::nullopt;
  const Fleet fleet = call.host.fleet();
  const auto [position, alias] = meaning_of(journeys::read_name(*word), fleet, call.host.aliases());
  if (alias == nullptr) return std::nullopt;
  Call own = call;
  alias->fill_in(own.url.options, *fleet[position], call.now);
  return take_future_time(own, "depart_at", clock_skew);
}

Response answer_journeys(Call& call) {
  const std::string id = call.url.take_segment();
  const std::string& method = call.request.method;
  const bool accepts = call.url.rest == "accept";
  if (!accepts && !call.url.rest.empty())
    throw ApiError(codes::invalid_url, "Expected /journeys/v1/{id} or /journeys/v1/{id}/accept");
  if (id.empty()) {
    call.allow_methods({"GET"});
  } else {
    accepts ? call.allow_methods({"POST"}) : call.allow_methods({"GET", "PUT", "DELETE"});
  }
  Journeys& all = *call.host.journeys;
  Options& options = call.url.options;
  if (method == "DELETE") {
    options.refuse_the_rest();
    if (!all.remove(id)) throw no_such_journey(id);
    return ok([&](JsonWriter& json) { json.key("removed").string(id); });
  }
  const RouteStyle style = RouteStyle::take(options);
  if (id.empty()) return list_journeys(call, style);
  const auto offer = accepts ? journeys::take_offer(options) : std::nullopt;
  options.refuse_the_rest();

  FollowedPointer journey;
  if (method == "PUT") {
    const Value body = call.json_body();
    journey = all.put(journeys::JourneyRequest::read(id, body, style.geometry, call.now,
                                                     departure_of_alias(call, body)));
  } else if (accepts) {
    journey = all.accept(id, offer);
  } else {
    all.reviewer.bring_up_to_date(id);
    journey = all.registry.find(id);
  }
  if (!journey) throw no_such_journey(id);
  const bool with_decision = call.request.reads_only() && all.reviewer.may_meet_incidents(*journey);
  return ok([&](JsonWriter& json) {
    write_journey(json.key("journey"), call, *journey, {style, true, with_decision});
  });
}

}  // namespace

Service journeys_service() {
  return {.name = "journeys", .version = "v1", .answer = answer_journeys, .is_personal = true};
}

}  // namespace edsger::plugin
