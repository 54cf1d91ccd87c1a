#include "plugin/feeds/answers.hpp"
#include "plugin/http/negotiation.hpp"
#include "plugin/journeys/journeys.hpp"
#include "plugin/journeys/positions.hpp"
#include "plugin/journeys/request.hpp"
#include "plugin/journeys/results.hpp"
#include "plugin/services/all.hpp"

// The links of a journey. Whoever has one needs no token.

namespace edsger::plugin {
namespace {

Response take_drivers_fixes(Call& call, const journeys::Booking& booking) {
  call.allow_methods({"POST", "GET"});
  journeys::Positions positions = journeys::Positions::read(call);
  for (journeys::VehicleFix& fix : positions.fixes) fix.vehicle = booking.vehicle;
  const store::Outcome outcome = call.host.journeys->take(std::move(positions), booking.id);
  return ok([&](JsonWriter& json) { feeds::write_outcome(json, outcome); });
}

/// The path is relative, since a proxy may serve all under a prefix.
Response lead_to_page(const std::string& secret) {
  return {.status = 303,
          .content_type = "text/plain; charset=utf-8",
          .headers = {{"Location", "../../#follow=" + percent_encode(secret)}}};
}

// Reads ignore options that they do not know, since mail programs add their own to a link.

Response answer_follow(Call& call) {
  journeys::Journeys& all = *call.host.journeys;
  const std::string secret = call.url.take_segment();
  const std::string& deed = call.url.rest;
  // Only browsers ask for XHTML. Java's client asks for HTML by default, and needs the JSON.
  const bool is_browser = prefers_to_json(call.request, "application/xhtml+xml");
  if (is_browser && deed.empty() && call.request.reads_only()) return lead_to_page(secret);
  const auto open = [&] {
    const auto link = all.registry.open(secret);
    if (link && (deed.empty() || (link->stop == 0 && (deed == "positions" || deed == "accept"))))
      return *link;
    throw ApiError(codes::not_found, "The link is wrong, or its journey has been removed");
  };
  if (!all.registry.open(secret)) all.registry.catch_up();
  const auto [found, stop] = open();
  if (deed == "positions") return take_drivers_fixes(call, *found->booking);
  call.allow_methods({deed.empty() ? "GET" : "POST"});
  journeys::JourneyStyle style{RouteStyle::take(call.url.options), false};
  if (deed.empty()) {
    all.reviewer.bring_up_to_date(found->id());
  } else {
    const auto offer = journeys::take_offer(call.url.options);
    call.url.options.refuse_the_rest();
    all.accept(found->id(), offer);
  }
  const journeys::Registry::Link link = open();
  return ok([&](JsonWriter& json) {
    if (link.stop > 0) return write_for_customer(json.key("stop"), *link.journey, link.stop);
    style.with_decision = deed.empty() && all.reviewer.may_meet_incidents(*link.journey);
    write_journey(json.key("journey"), call, *link.journey, style);
  });
}

}  // namespace

Service follow_service() {
  return {"follow", "v1", answer_follow};
}

}  // namespace edsger::plugin
