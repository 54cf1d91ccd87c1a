#include "edsger/traffic/profile.hpp"

#include <filesystem>

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "edsger/traffic/busyness.hpp"
#include "edsger/traffic/feed_rules.hpp"
#include "edsger/traffic/places.hpp"
#include "src/base/profile_layers.hpp"
#include "src/traffic/profile_chain.hpp"
#include "src/traffic/typical/typical_speeds.hpp"

namespace edsger::traffic {
namespace {

constexpr auto built_in = std::to_array<BuiltInProfile>({
#include "traffic_profiles.inc"
});

constexpr int minutes_per_day = 24 * 60;

void read_global(const Value& table, Profile& profile) {
  table.allow_only({"states", "rates_per_hour"});
  profile.global_states = read_names(table.at("states").items());
  const std::size_t size = profile.global_states.size();
  if (size == 0 || size > max_joint_states) {
    table.at("states").fail(fmt::format("expected 1 to {} states", max_joint_states));
  }
  const auto entries = [size](const Value& list) {
    if (list.items().size() != size)
      list.fail(fmt::format("expected {}, one for each state", size));
    return list.items();
  };
  std::vector<markov::Transition> transitions;
  for (std::size_t from = 0; from < size; ++from) {
    const auto row = entries(entries(table.at("rates_per_hour"))[from]);
    for (std::size_t to = 0; to < size; ++to) {
      if (to != from) transitions.push_back({from, to, row[to].number(0, 1e6) / 3600});
    }
  }
  profile.global = markov::Chain(size, std::move(transitions));
}

/// Minutes since midnight, from "7" or "07:30".
std::optional<int> parse_time_of_day(std::string_view text) {
  const auto fields = split(trim(text), ':');
  const double hour = parse_number(fields[0]).value_or(-1);
  const double minute = fields.size() > 1 ? parse_number(fields[1]).value_or(-1) : 0;
  const double total = 60 * hour + minute;
  if (fields.size() > 2 || hour < 0 || hour != std::floor(hour) || minute < 0 || minute >= 60 ||
      total > minutes_per_day) {
    return std::nullopt;
  }
  return static_cast<int>(total);
}

/// A range that ends before it starts runs into the next day.
Period::Interval read_hours(const Value& range) {
  const auto ends = split(range.string(), '-');
  const auto start = parse_time_of_day(ends.front());
  const auto end = parse_time_of_day(ends.back());
  if (ends.size() != 2 || !start || !end || *start == *end) {
    range.fail("expected a range of local time, such as \"07:00-09:30\"");
  }
  return {*start, *end > *start ? *end : *end + minutes_per_day};
}

/// A factor is one number, or a list with one for each of the equal parts of the period's hours.
std::vector<Period> read_factors(const Value& table, const Period& whole) {
  const Value* onset = table.find("onset_factor");
  const Value* remaining = table.find("remaining_factor");
  std::size_t parts = 1;
  for (const Value* factor : {onset, remaining}) {
    if (factor != nullptr && factor->is_list()) parts = std::max(parts, factor->items().size());
  }
  const auto in_part = [&](const Value* factor, std::size_t part, double lowest) {
    if (factor == nullptr || !factor->is_list()) return factor ? factor->number(lowest, 1000) : 1;
    if (factor->items().size() != parts) factor->fail(fmt::format("expected {} factors", parts));
    return factor->items()[part].number(lowest, 1000);
  };
  std::vector<Period> periods;
  for (std::size_t part = 0; part < parts; ++part) {
    Period& period = periods.emplace_back(whole);
    period.onset_factor = in_part(onset, part, 0);
    period.remaining_factor = in_part(remaining, part, 1e-3);
    for (auto& [start, end] : period.intervals) {
      const auto [minutes, left] = std::div(end - start, static_cast<int>(parts));
      if (left != 0) table.fail(fmt::format("its hours are not {} parts of whole minutes", parts));
      start += minutes * static_cast<int>(part);
      end = start + minutes;
    }
  }
  return periods;
}

std::vector<Period> read_periods(const Value& table, const Places* places) {
  table.allow_only(
      {"name", "days", "hours", "onset_factor", "speed_factor", "remaining_factor", "pattern"});
  Period period{.name = table.at("name").string()};
  if (const Value* pattern = table.find("pattern")) {
    if (places == nullptr) pattern->fail("the profile has no [places]");
    period.pattern = pattern->one_of(
        std::vector<std::string_view>(places->patterns.begin(), places->patterns.end()));
  }
  std::vector<int> days{0, 1, 2, 3, 4, 5, 6};
  std::vector<Period::Interval> hours{{0, minutes_per_day}};
  if (const Value* list = table.find("days")) {
    days.clear();
    for (const Value& day : list->items()) days.push_back(read_weekday(day));
  }
  if (const Value* list = table.find("hours")) {
    hours.clear();
    for (const Value& range : list->items()) hours.push_back(read_hours(range));
  }
  for (const int day : days) {
    for (const auto [start, end] : hours) {
      period.intervals.push_back({day * minutes_per_day + start, day * minutes_per_day + end});
    }
  }

  const Value* speeds = table.find("speed_factor");
  if (speeds != nullptr && !speeds->is_table()) period.speed_factors.fill(speeds->number(0.05, 1));
  if (speeds != nullptr && speeds->is_table()) {
    for (const Value& factor : speeds->members()) {
      period.speed_factors.at(factor.key_among(graph::road_class_names)) = factor.number(0.05, 1);
    }
  }
  return read_factors(table, period);
}

void read_chain(const Value& table, Profile& profile) {
  table.allow_only({"classes", "state"});
  for (const Value& name : table.at("classes").items()) {
    auto& chain = profile.chain_of_class.at(name.one_of(graph::road_class_names));
    if (chain) name.fail("this class already has a chain");
    chain = profile.chains.size();
  }
  profile.chains.push_back(read_section_chain(table.at("state"), profile.global_states));
}

RoadLength read_length(const Value& table, double least) {
  const Metres major(table.at("length_m").number(least, 100'000));
  const Value* minor = table.find("minor_length_m");
  return {major, minor != nullptr ? Metres(minor->number(least, 100'000)) : major};
}

/// Reads a list of [share, phases, mean minutes].
markov::PhaseType read_mixture(const Value& list) {
  std::vector<markov::PhaseType::Erlang> parts;
  double total = 0;
  for (const Value& part : list.items()) {
    const auto cells = part.items();
    if (cells.size() != 3) part.fail("expected [share, phases, mean minutes]");
    parts.push_back({cells[0].number(0, 1), static_cast<int>(cells[1].integer(1, 50)),
                     60 * cells[2].number(1e-3, 1e9)});
    total += parts.back().share;
  }
  if (std::abs(total - 1) > 0.01) list.fail(fmt::format("adds up to {:.3} instead of 1", total));
  for (auto& part : parts) part.share /= total;
  return markov::PhaseType::mixture(parts);
}

IncidentDefaults read_incident_defaults(const Value& table) {
  table.allow_only(
      {"speed_kmh", "mean_minutes", "scv", "length_m", "minor_length_m", "spillback", "durations"});
  IncidentDefaults defaults{.speed = kmh(table.at("speed_kmh").number(0, 400)),
                            .length = read_length(table, 1)};
  const Value* mean = table.find("mean_minutes");
  if (mean != nullptr && !(mean->is_boolean() && !mean->boolean())) {
    defaults.duration = read_duration(*mean, table.find("scv"));
  }
  if (const Value* spillback = table.find("spillback")) defaults.spills_back = spillback->boolean();
  if (const Value* durations = table.find("durations")) {
    if (!defaults.duration) durations->fail("needs `mean_minutes` too");
    auto& by_length = defaults.durations_by_length;
    for (const Value& entry : durations->items()) {
      entry.allow_only({"from_m", "erlangs"});
      const Metres from(entry.at("from_m").number(0, 100'000));
      if (!by_length.empty() && from <= by_length.back().first) entry.fail("`from_m` must rise");
      by_length.emplace_back(from, read_mixture(entry.at("erlangs")));
    }
  }
  return defaults;
}

/// Up to version 2, the variation of the open road also held where `few_junctions` now does.
ProfileLayer with_few_junctions(ProfileLayer layer) {
  using std::string_view_literals::operator""sv;
  if (layer.own.at("format_version").integer() > 2) return layer;
  for (const std::string_view figure : {"trip", "local_s"}) {
    const Value* value = &layer.own;
    for (const std::string_view key : {"typical"sv, "variation"sv, "open_road"sv, figure})
      value = value != nullptr && value->is_table() ? value->find(key) : nullptr;
    if (value == nullptr) continue;
    layer.own.inherit(Value::parse_toml(
        fmt::format("typical.variation.few_junctions.{} = {}", figure, value->number()),
        layer.file.string()));
  }
  return layer;
}

/// A profile of version 1 means what it did, although the built-in one that it is based on has
/// since gained typical speeds. Its periods may hold the same delays. So only the layers above it
/// count.
std::shared_ptr<const TypicalSpeeds> read_typical_speeds(std::span<const ProfileLayer> layers) {
  const auto first_old = std::ranges::find_if(layers, [](const ProfileLayer& layer) {
    return layer.own.at("format_version").integer() == 1;
  });
  for (const ProfileLayer& layer : std::span(first_old, layers.end())) {
    for (const std::string_view key : {"typical", "measured", "road", "detectors"}) {
      const Value* table = layer.own.find(key);
      if (table == nullptr || layer.file.empty()) continue;
      if (&layer == &*first_old) table->fail("needs format_version = 2");
      first_old->own.at("format_version")
          .fail(fmt::format("version 1 would ignore `{}` in {}; raise it to {}", key,
                            layer.file.string(), profile_format_version));
    }
  }
  if (first_old == layers.begin()) return nullptr;
  const auto with_roads = std::ranges::find_if(layers, [](const ProfileLayer& layer) {
    const Value* measured = layer.own.find("measured");
    return measured != nullptr && measured->find("roads") != nullptr;
  });
  std::vector<ProfileLayer> counted;
  std::transform(layers.begin(), first_old, std::back_inserter(counted), with_few_junctions);
  return TypicalSpeeds::read(merge_layers(counted),
                             with_roads == layers.end() ? "" : with_roads->file.parent_path());
}

Profile load_profile(const std::string& name_or_path, std::optional<std::string_view> toml) {
  const auto layers = read_profile_layers(name_or_path, built_in, profile_format_version, toml);
  Value file = merge_layers(layers);
  file.inherit(read_profile("none", built_in, profile_format_version));
  file.allow_only({"format_version", "based_on", "radius", "max_disrupted", "global", "period",
                   "places", "busyness", "chain", "incident", "spillback", "feed", "typical",
                   "measured", "road", "detectors"});

  Profile profile{.name = std::filesystem::path(name_or_path).stem()};
  if (const Value* radius = file.find("radius")) {
    profile.radius = static_cast<int>(radius->integer(0, 100));
  }
  if (const Value* cap = file.find("max_disrupted"))
    profile.max_disrupted = cap->integer(1, 10'000'000);
  if (const Value* global = file.find("global")) read_global(*global, profile);
  if (const Value* places = file.find("places")) {
    if (profile.max_disrupted) places->fail("does not go together with `max_disrupted`");
    profile.places = std::make_shared<const Places>(Places::read(*places));
  }
  if (const Value* busyness = file.find("busyness")) {
    profile.busyness = std::make_shared<const Busyness>(Busyness::read(*busyness, profile.global));
  }
  if (const Value* periods = file.find("period")) {
    for (const Value& table : periods->items()) {
      std::ranges::move(read_periods(table, profile.places.get()),
                        std::back_inserter(profile.periods));
    }
  }
  if (const Value* chains = file.find("chain")) {
    for (const Value& chain : chains->items()) read_chain(chain, profile);
  }
  for (const Value& kind : file.at("incident").members()) {
    const std::size_t index = kind.key_among(incident_kind_names);
    profile.incident_defaults.at(index) = read_incident_defaults(kind);
  }
  if (const Value* spillback = file.find("spillback")) {
    spillback->allow_only({"speed_factor", "length_m", "minor_length_m"});
    profile.spillback_speed_factor = spillback->at("speed_factor").number(0.05, 1);
    profile.spillback_length = read_length(*spillback, 0);
  }
  profile.feed_rules = std::make_shared<const FeedRules>(FeedRules::read(file.at("feed")));
  profile.typical = read_typical_speeds(layers);
  return profile;
}

}  // namespace

int read_weekday(const Value& day) {
  constexpr auto names = std::to_array<std::string_view>(
      {"mon", "tue", "wed", "thu", "fri", "sat", "sun", "monday", "tuesday", "wednesday",
       "thursday", "friday", "saturday", "sunday"});
  return static_cast<int>(day.one_of(names) % 7);
}

bool is_built_in_profile(std::string_view name) {
  return std::ranges::count(built_in, name, &BuiltInProfile::name) > 0;
}

Profile Profile::load(const std::string& name_or_path) {
  return load_profile(name_or_path, std::nullopt);
}

Profile parse_profile(std::string_view toml, const std::string& path) {
  return load_profile(path, toml);
}

}  // namespace edsger::traffic
