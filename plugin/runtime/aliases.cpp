#include "plugin/runtime/aliases.hpp"

#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "plugin/feeds/source_settings.hpp"
#include "plugin/http/option_text.hpp"
#include "plugin/log/log.hpp"
#include "plugin/osrm/parameters.hpp"
#include "plugin/osrm/vehicle_options.hpp"
#include "src/traffic/profile_chain.hpp"

namespace edsger::plugin {
namespace {

NamedTime::Weekdays read_weekdays(const Value& list) {
  NamedTime::Weekdays days;
  for (const Value& day : list.items()) days.set(traffic::read_weekday(day));
  if (days.none()) list.fail("expected at least one day");
  return days;
}

}  // namespace

Alias::Alias(Value table) : table_(std::move(table)) {
  if (!feeds::is_source_name(name()))
    table_.fail(fmt::format("the name of an alias is {}", feeds::source_name_form));
  table_.allow_only({"profile", "depart_at", "days", "confidence", "exclude", "height", "width",
                     "length", "weight", "axle_load", "hazmat"});
  for (const Value& value : table_.members()) {
    const std::string& key = value.key();
    if (key == "profile") {
      profile_ = trim(value.string());
    } else if (key == "depart_at") {
      depart_at_ = NamedTime::parse(option_text(value));
      if (!depart_at_) value.fail(fmt::format("takes {}", NamedTime::forms));
    } else if (key == "days") {
      days_ = read_weekdays(value);
    } else if (key == "confidence") {
      confidence_ = parse_number(option_text(value)).value_or(0);
      if (confidence_ < 0.001 || confidence_ > 0.999)
        value.fail("takes a probability from 0.001 to 0.999");
    } else {
      limits_.emplace_back(key, option_text(value));
    }
  }
  if (const Value* days = table_.find("days");
      days != nullptr && (!depart_at_ || depart_at_->fixed()))
    days->fail("needs a local time in 'depart_at'");
}

std::optional<Instant> Alias::departure(const Engine& engine, Instant now) const {
  if (!depart_at_) return std::nullopt;
  const Instant time = depart_at_->as_of(now, engine.dataset.time_zone(), days_);
  return depart_at_->fixed() ? time : std::max(time, now);
}

void Alias::fill_in(Options& options, const Engine& engine, Instant now) const {
  if (const auto time = departure(engine, now); time && !options.has("arrive_by"))
    options.fall_back_on("depart_at", format_instant(*time));
  // The other algorithms know no spread.
  const bool has_spread = options.peek("algorithm", "edsger-star") == "edsger-star";
  if (confidence_ && (has_spread || options.has("arrive_by")))
    options.fall_back_on("confidence", fmt::format("{}", *confidence_));
  for (const auto& [key, value] : limits_) options.fall_back_on(key, value);
}

void Alias::check(const Fleet& fleet) const {
  if (is_dataset_word(fleet, name())) table_.fail("this word already means a dataset");
  const Engine& engine = *fleet[engine_of_table(fleet, table_)];
  for (const auto& [key, value] : limits_) {
    Options one;
    one.fall_back_on(key, value);
    try {
      take_excluded(one);
      take_vehicle(one, engine.dataset);
    } catch (const Error& error) {
      table_.at(key).fail(error.what());
    }
  }
  // Time alone makes this so, and must not keep a server from starting again.
  const Instant now = engine.clock.now();
  if (const Instant time = departure(engine, now).value_or(now);
      time < now - clock_skew || time > now + planning_horizon) {
    log_warning("An alias's depart_at has passed or is too far ahead, so its requests will fail",
                {{"alias", name()}, {"depart_at", format_instant(time)}});
  }
}

std::vector<Alias> read_aliases(const Value& config) {
  const Value* table = config.find("aliases");
  if (table == nullptr) return {};
  return {table->members().begin(), table->members().end()};
}

Meaning meaning_of(std::string_view word, const Fleet& fleet, std::span<const Alias> aliases) {
  std::vector<std::string_view> names;
  for (const Alias& alias : aliases) {
    if (alias.name() == word) return {find_engine(fleet, alias.profile()).value(), &alias};
    names.emplace_back(alias.name());
  }
  // A single dataset takes any word, but a misspelt alias would lose its options in silence.
  if (!names.empty() && !is_dataset_word(fleet, word)) {
    if (const std::string hint = suggest(word, names); hint.ends_with('?'))
      throw Error(fmt::format("There is no profile '{}'; {}", word, hint));
  }
  if (const auto position = find_engine(fleet, word)) return {*position};
  const std::string datasets = profile_words(fleet);
  names.insert(names.begin(), datasets);
  throw Error(
      fmt::format("There is no profile '{}'; this server has {}", word, fmt::join(names, ", ")));
}

}  // namespace edsger::plugin
