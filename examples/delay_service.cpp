#include "plugin/osrm/parameters.hpp"
#include "plugin/service.hpp"

namespace edsger::plugin {
namespace {

/// GET /delay/v1/{profile}/{from};{to}: how much time traffic is expected to cost.
Response answer(Call& call) {
  call.allow_methods({"GET"});
  const GeneralParameters general = take_general_parameters(call.url, 2, 2);
  const routing::Query query = take_query(call, general.locations);
  const bool in_minutes = call.url.options.take_flag("minutes", false);
  call.url.options.refuse_the_rest();

  const routing::Route route = call.router.route(call.engine.model, call.snapshot, query);
  const Seconds delay = route.outlook.mean - route.outlook.free_flow;
  return ok([&](JsonWriter& json) {
    json.key("delay").number(in_minutes ? delay.count() / 60 : delay.count(), 1);
  });
}

}  // namespace

Service delay_service() {
  return {"delay", "v1", answer};
}

}  // namespace edsger::plugin
