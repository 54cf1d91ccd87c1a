#include "edsger/base/text.hpp"
#include "plugin/answers/outside_corridors.hpp"
#include "plugin/answers/planning.hpp"
#include "plugin/answers/policy_results.hpp"
#include "plugin/osrm/parameters.hpp"
#include "plugin/osrm/results.hpp"
#include "plugin/services/all.hpp"

namespace edsger::plugin {
namespace {

using routing::Policy;

routing::PolicyOptions take_policy_options(Options& options) {
  constexpr std::size_t most_states = 2000;
  routing::PolicyOptions policy{take_corridor_options(options)};
  policy.max_states = options.take_count("max_states", 1, most_states, policy.max_states);
  policy.use_history = options.take_flag("history", true);
  if (const auto text = options.take("epsilon")) {
    const double epsilon = parse_number(*text).value_or(-1);
    if (epsilon < 0 || epsilon > 1) {
      throw ApiError(codes::invalid_query, "'epsilon' takes a number from 0 to 1");
    }
    policy.epsilon = epsilon;
  }
  return policy;
}

void write_policy(JsonWriter& json, const traffic::Model& model, const Policy& policy,
                  const routing::PolicyOptions& options) {
  json.begin_object().key("method");
  json.string(policy.method == Policy::Method::value_iteration ? "value-iteration" : "edsger-star");
  json.key("expected_duration").number(policy.expected.count(), 1);
  json.key("fixed_route_duration").number(policy.expected_without_rules.count(), 1);
  write_decisions(json.key("decisions"), model.dataset(), policy);
  json.key("budget").begin_object();
  json.key("max_states").integer(static_cast<std::int64_t>(options.max_states));
  json.key("max_labels").integer(static_cast<std::int64_t>(options.corridor.labels)).end_object();
  policy.reduction.write(json.key("states"));
  write_corridor_size(json.key("corridor"), model, policy.corridor);
  json.end_object();
}

Response answer_policy(Call& call) {
  call.allow_methods({"GET"});
  const GeneralParameters general = take_general_parameters(call.url, 2, 2);
  Options& options = call.url.options;
  options.take_unsupported("algorithm", {"edsger-star"});
  const routing::Query query = take_query(call, general.locations);
  const RouteStyle style = RouteStyle::take(options);
  const routing::PolicyOptions policy_options = take_policy_options(options);
  options.refuse_the_rest();

  const traffic::Model& model = call.engine.model;
  const Policy policy =
      find_policy(thread_planner().corridor_router, model, call.snapshot, query, policy_options);
  return ok([&](JsonWriter& json) {
    write_route(json.key("routes").begin_array().begin_object(), call, query, policy.route, style);
    write_policy(json.end_object().end_array().key("policy"), model, policy, policy_options);
    write_branches(json.key("corridor"), model.roads(), policy);
    warn_outside_corridors(json, model.dataset(), policy.route.waypoints);
    if (general.skip_waypoints) return;
    write_waypoints(json.key("waypoints"), model.roads(), policy.route.waypoints, general);
  });
}

}  // namespace

Service policy_service() {
  return {"policy", "v1", answer_policy};
}

}  // namespace edsger::plugin
