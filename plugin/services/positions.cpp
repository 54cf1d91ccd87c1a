#include "plugin/journeys/positions.hpp"

#include "plugin/feeds/answers.hpp"
#include "plugin/journeys/journeys.hpp"
#include "plugin/services/all.hpp"

namespace edsger::plugin {
namespace {

Response answer_positions(Call& call) {
  call.allow_methods({"POST", "GET"});
  if (!call.url.rest.empty()) throw ApiError(codes::invalid_url, "The path is /positions/v1");
  const store::Outcome outcome = call.host.journeys->take(journeys::Positions::read(call));
  return ok([&](JsonWriter& json) { feeds::write_outcome(json, outcome); });
}

}  // namespace

Service positions_service() {
  return {.name = "positions", .version = "v1", .answer = answer_positions, .is_personal = true};
}

}  // namespace edsger::plugin
