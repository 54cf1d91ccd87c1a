#include "plugin/services/all.hpp"
#include "plugin/store/repository.hpp"

namespace edsger::plugin {
namespace {

store::StoredConditions read_conditions(const Call& call) {
  const Value body = call.json_body();
  // The others are what the server adds, so that its own answer can be put back.
  body.allow_only({"state", "end", "code", "states", "since", "inferred"});
  const std::vector<std::string>& names = call.engine.model.profile().global_states;
  std::vector<std::string_view> words(names.begin(), names.end());
  if (call.engine.model.profile().busyness) words.emplace_back("auto");
  const std::size_t chosen = body.at("state").one_of(words);
  store::StoredConditions conditions{chosen < names.size() ? names[chosen] : "", call.now};
  if (const Value* end = body.find("end")) {
    conditions.end = traffic::read_instant(*end);
    if (conditions.end <= call.now) end->fail("has already passed");
  }
  return conditions;
}

Response answer_conditions(Call& call) {
  call.allow_methods({"GET", "PUT"});
  if (!call.url.rest.empty()) throw ApiError(codes::invalid_url, "The path is /conditions/v1");
  call.url.options.refuse_the_rest();
  if (call.request.method == "PUT") call.engine.repository->set_conditions(read_conditions(call));
  const store::StoredConditions conditions = call.engine.repository->conditions();
  const traffic::Profile& profile = call.engine.model.profile();
  return ok([&](JsonWriter& json) {
    json.key("state").string(
        profile.global_states[call.engine.state.snapshot()->conditions.global_state]);
    json.key("inferred").boolean(profile.busyness && conditions.state.empty());
    if (conditions.since > Instant()) json.key("since").string(format_instant(conditions.since));
    if (conditions.end < never) json.key("end").string(format_instant(conditions.end));
    json.key("states").begin_array();
    for (const std::string& name : profile.global_states) json.string(name);
    json.end_array();
  });
}

}  // namespace

Service conditions_service() {
  return {"conditions", "v1", answer_conditions, always_quick};
}

}  // namespace edsger::plugin
