#include "plugin/runtime/fleet.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "edsger/traffic/feed_rules.hpp"

namespace edsger::plugin {
namespace {

/// Whether they turn a feed's records into the same reports. What a report then does to a vehicle
/// is up to its own profile.
bool read_alike(const traffic::FeedRules& a, const traffic::FeedRules& b) {
  const auto same_rule = [](const auto& one, const auto& other) {
    const auto fields = [](const std::optional<traffic::FeedRule>& given) {
      const traffic::FeedRule rule = given.value_or(traffic::FeedRule());
      return std::tuple(given.has_value(), rule.kind, rule.speed, rule.speed_factor, rule.length,
                        rule.mean_duration);
    };
    return one.first == other.first && fields(one.second) == fields(other.second);
  };
  const auto same_format = [&](const auto& one, const auto& other) {
    return one.first == other.first && std::ranges::equal(one.second, other.second, same_rule);
  };
  const auto rest = [](const traffic::FeedRules& rules) {
    return std::tie(rules.causes, rules.lane_factors, rules.radius, rules.stale_after,
                    rules.plain_types, rules.likely, rules.possible);
  };
  return std::ranges::equal(a.types, b.types, same_format) && rest(a) == rest(b);
}

}  // namespace

std::optional<std::size_t> find_engine(const Fleet& fleet, std::string_view word) {
  if (fleet.size() == 1) return 0;
  const auto by_profile = [&](const auto& engine) {
    return engine->dataset.provenance().vehicle == word;
  };
  const auto by_file = [&](const auto& engine) { return file_name(engine->dataset) == word; };
  if (std::ranges::count_if(fleet, by_profile) == 1)
    return std::ranges::find_if(fleet, by_profile) - fleet.begin();
  if (std::ranges::count_if(fleet, by_file) == 1)
    return std::ranges::find_if(fleet, by_file) - fleet.begin();
  if (word != "driving") return std::nullopt;
  const auto car = std::ranges::find_if(fleet, [](const auto& engine) {
    const graph::Provenance& made = engine->dataset.provenance();
    return made.vehicle_facts ? made.vehicle_facts->type == graph::Vehicle::Type::car
                              : made.vehicle == "car";
  });
  return car == fleet.end() ? 0 : car - fleet.begin();
}

bool is_dataset_word(const Fleet& fleet, std::string_view word) {
  return word == "driving" || std::ranges::any_of(fleet, [&](const auto& engine) {
           return engine->dataset.provenance().vehicle == word ||
                  file_name(engine->dataset) == word;
         });
}

std::size_t engine_of_table(const Fleet& fleet, const Value& table) {
  const Value* given = table.find("profile");
  const std::string_view word = given != nullptr ? trim(given->string()) : "driving";
  const std::optional<std::size_t> position = find_engine(fleet, word);
  if (position && is_dataset_word(fleet, word)) return *position;
  table.at("profile").fail(
      fmt::format("there is no dataset '{}'; this server has {}", word, profile_words(fleet)));
}

std::string profile_word(const Fleet& fleet, std::size_t position) {
  const graph::Dataset& dataset = fleet[position]->dataset;
  const std::string& profile = dataset.provenance().vehicle;
  if (find_engine(fleet, profile) == position) return profile;
  if (find_engine(fleet, file_name(dataset)) == position) return file_name(dataset);
  throw Error(
      fmt::format("no word in a URL would mean the dataset '{}', for the profile '{}'; give "
                  "its file a name of its own",
                  file_name(dataset), profile));
}

std::string profile_words(const Fleet& fleet) {
  std::string words;
  for (std::size_t i = 0; i < fleet.size(); ++i)
    words.append(i == 0 ? "" : ", ").append(profile_word(fleet, i));
  return words;
}

void check_fleet(const Fleet& fleet, const TrafficChoice& traffic) {
  profile_words(fleet);
  const traffic::FeedRules& in_force = *fleet.front()->model.profile().feed_rules;
  std::vector<const graph::Dataset*> datasets;
  for (const std::shared_ptr<Engine>& engine : fleet) {
    datasets.push_back(&engine->dataset);
    const traffic::FeedRules& own = *engine->model.profile().feed_rules;
    if (read_alike(own, in_force) || read_alike(own, *traffic::Profile::load("none").feed_rules))
      continue;
    throw Error(fmt::format(
        "{}: its [feed] would be ignored, since feeds are read once for all datasets, by the first "
        "one's traffic profile; move these rules to that ({})",
        traffic.of(engine->dataset), traffic.of(fleet.front()->dataset)));
  }
  traffic.check_names(datasets);
}

}  // namespace edsger::plugin
