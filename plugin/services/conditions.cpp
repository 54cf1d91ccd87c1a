#include "plugin/services/all.hpp"
#include "plugin/store/repository.hpp"

namespace edsger::plugin {
namespace {

/// Of all traffic profiles, each name once.
std::vector<std::string_view> global_states_of(const Fleet& fleet) {
  std::vector<std::string_view> names;
  for (const std::shared_ptr<Engine>& engine : fleet) {
    for (const std::string& name : engine->model.profile().global_states) {
      if (std::ranges::count(names, name) == 0) names.emplace_back(name);
    }
  }
  return names;
}

store::StoredConditions read_conditions(const Call& call, const Fleet& fleet) {
  const Value body = call.json_body();
  // The others are what the server adds, so that its own answer can be put back.
  body.allow_only(
      {"state", "start", "end", "next_state", "code", "states", "since", "inferred", "by_profile"});
  const std::vector<std::string_view> names = global_states_of(fleet);
  std::vector<std::string_view> words = names;
  // Among several profiles, none of the states need be the usual one of all.
  if (fleet.size() > 1 || call.engine.model.profile().busyness) words.emplace_back("auto");
  const Value* next = body.find("next_state");
  const std::size_t chosen = (next != nullptr ? *next : body.at("state")).one_of(words);
  store::StoredConditions conditions{chosen < names.size() ? std::string(names[chosen]) : "",
                                     call.now};
  if (const Value* start = body.find("start")) {
    conditions.since = std::max(call.now, traffic::read_instant(*start));
    if (conditions.since > call.now && conditions.state.empty())
      start->fail("needs a state other than 'auto'");
  }
  if (const Value* end = body.find("end")) {
    conditions.end = traffic::read_instant(*end);
    if (conditions.end <= call.now) end->fail("has already passed");
    if (conditions.end <= conditions.since) end->fail("must come after 'start'");
  }
  return conditions;
}

const std::string& global_state_of(const Engine& engine, Instant now) {
  const std::size_t state = engine.state.snapshot()->conditions.phase_at(now).state;
  return engine.model.profile().global_states[state];
}

Response answer_conditions(Call& call) {
  call.allow_methods({"GET", "PUT"});
  if (!call.url.rest.empty()) throw ApiError(codes::invalid_url, "The path is /conditions/v1");
  call.url.options.refuse_the_rest();
  const Fleet fleet = call.host.fleet();
  if (call.request.method == "PUT")
    call.engine.repository->set_conditions(read_conditions(call, fleet), call.now);
  const store::StoredConditions conditions = call.engine.repository->conditions();
  const bool lies_ahead = !conditions.state.empty() && conditions.since > call.now;
  const bool is_set = !conditions.state.empty() && !lies_ahead;
  return ok([&](JsonWriter& json) {
    json.key("state").string(is_set ? conditions.state : global_state_of(call.engine, call.now));
    json.key("inferred").boolean(call.engine.model.profile().busyness && !is_set);
    if (lies_ahead) json.key("next_state").string(conditions.state);
    if (conditions.since > Instant())
      json.key(lies_ahead ? "start" : "since").string(format_instant(conditions.since));
    if (conditions.end < never) json.key("end").string(format_instant(conditions.end));
    json.key("states").begin_array();
    for (const std::string_view name : global_states_of(fleet)) json.string(name);
    json.end_array();
    if (fleet.size() == 1) return;
    json.key("by_profile").begin_object();
    for (std::size_t i = 0; i < fleet.size(); ++i)
      json.key(profile_word(fleet, i)).string(global_state_of(*fleet[i], call.now));
    json.end_object();
  });
}

}  // namespace

Service conditions_service() {
  return {"conditions", "v1", answer_conditions, always_quick};
}

}  // namespace edsger::plugin
