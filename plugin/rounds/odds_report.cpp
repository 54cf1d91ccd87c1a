#include "plugin/rounds/odds_report.hpp"

#include <fmt/format.h>

#include "edsger/base/json_writer.hpp"
#include "src/base/output/text_table.hpp"
#include "src/base/times/local_time.hpp"

namespace edsger::plugin::rounds {
namespace {

/// There must be one.
const RoundOdds& least_sure(std::span<const RoundOdds> odds) {
  return *std::ranges::min_element(odds, {}, &RoundOdds::all_on_time);
}

/// Rounded down, so that 100% is never a near miss.
std::string as_percent(double chance) {
  return fmt::format("{:.1f}%", std::floor(1000 * chance + 1e-6) / 10);
}

std::string with_description(const std::string& name, const std::string& description) {
  return description.empty() ? name : fmt::format("{} ({})", name, printable(description));
}

std::string vehicle_label(const RoundOdds& odds) {
  const Vehicle& vehicle = odds.round().vehicle;
  return with_description(std::to_string(vehicle.id), vehicle.description);
}

std::string round_table(const RoundOdds& odds, const TimeZone& zone) {
  const Round& round = odds.round();
  const std::string day = local_date(odds.departure(), zone);
  const auto clock = [&](std::optional<Instant> time) -> std::string {
    if (!time) return "";
    const std::string date = local_date(*time, zone);
    return (date == day ? "" : date.substr(std::size("2026")) + " ") +
           local_clock(*time, zone).substr(0, 5);
  };
  std::vector<TextRow> rows{{"Step", "Window", "Planned", "p50", "p90", "On time", "Description"}};
  for (const PlannedStep& step : round.steps) {
    const Value& arrival = odds.arrival(step);
    const auto percentile = [&](std::string_view name) -> std::string {
      const Value* seconds = arrival.find(name);
      return seconds != nullptr ? clock(odds.departure() + Seconds(seconds->number())) : "never";
    };
    const auto [opens, closes] = TimeWindow(step.window, round);
    const Value* chance = arrival.find("on_time_probability");
    rows.push_back({step.id.text(), opens || closes ? clock(opens) + "-" + clock(closes) : "",
                    clock(round.zero + step.arrival), percentile("p50"), percentile("p90"),
                    chance != nullptr ? as_percent(chance->number()) : "", step.description});
  }
  std::string text =
      fmt::format("Vehicle {} leaves on {} at {}. All windows: {}\n", vehicle_label(odds), day,
                  clock(odds.departure()), as_percent(odds.all_on_time()));
  for (const std::string& line : aligned_lines(rows, "<>>>>><")) text += "  " + line;
  if (!odds.journey) return text;
  return text + fmt::format("  Journey {}, with the driver's link {}\n",
                            odds.journey->at("id").string(),
                            odds.journey->at("driver_link").string());
}

void write_step_id(JsonWriter& json, StepId id, const std::string& description) {
  json.key("type").string(id.type_name());
  if (id.has_id()) json.key("id").integer(id.id);
  if (!description.empty()) json.key("description").string(description);
}

void write_step_odds(JsonWriter& json, const RoundOdds& odds, const PlannedStep& step) {
  const Round& round = odds.round();
  write_step_id(json.begin_object(), step.id, step.description);
  TimeWindow(step.window, round).write(json.key("time_window"));
  json.key("planned").number((step.arrival - round.departure).count());
  json.key("arrival").begin_object();
  for (const Value& figure : odds.arrival(step).members())
    json.key(figure.key()).number(figure.is_null() ? infinity : figure.number());
  json.end_object();
  if (odds.journey) {
    json.key("stop").integer(static_cast<std::int64_t>(step.halt - 1));
    json.key("link").string(odds.journey->at("stops").items()[step.halt - 1].at("link").string());
  }
  json.end_object();
}

void write_chance(JsonWriter& json, const RoundOdds& odds) {
  json.key("vehicle").integer(odds.round().vehicle.id);
  json.key("all_on_time_probability").number(odds.all_on_time());
}

void write_round_odds(JsonWriter& json, const RoundOdds& odds) {
  const Vehicle& vehicle = odds.round().vehicle;
  write_chance(json.begin_object(), odds);
  if (!vehicle.description.empty()) json.key("description").string(vehicle.description);
  json.key("depart_at").string(format_instant(odds.departure()));
  if (odds.journey) {
    json.key("journey").string(odds.journey->at("id").string());
    json.key("driver_link").string(odds.journey->at("driver_link").string());
  }
  json.key("steps").begin_array();
  for (const PlannedStep& step : odds.round().steps) write_step_odds(json, odds, step);
  json.end_array().key("request").string(odds.request()).end_object();
}

}  // namespace

std::string odds_table(const VroomPlan& plan, std::span<const RoundOdds> odds,
                       const TimeZone& zone) {
  std::string text;
  for (const RoundOdds& one : odds) text += round_table(one, zone) + "\n";
  for (const auto& [id, description] : plan.unassigned)
    text += fmt::format("Unassigned: {}\n", with_description(id.text(), description));
  if (odds.empty()) return text + "The solution has no rounds\n";
  const RoundOdds& worst = least_sure(odds);
  return text + fmt::format("Least sure: vehicle {}, with {}\n", vehicle_label(worst),
                            as_percent(worst.all_on_time()));
}

std::string odds_json(const VroomPlan& plan, std::span<const RoundOdds> odds) {
  std::string text;
  JsonWriter json(text);
  json.begin_object().key("least_sure");
  if (odds.empty()) {
    json.null();
  } else {
    write_chance(json.begin_object(), least_sure(odds));
    json.end_object();
  }
  json.key("rounds").begin_array();
  for (const RoundOdds& one : odds) write_round_odds(json, one);
  json.end_array().key("unassigned").begin_array();
  for (const auto& [id, description] : plan.unassigned) {
    write_step_id(json.begin_object(), id, description);
    json.end_object();
  }
  json.end_array().key("notes").begin_array();
  for (const std::string& note : plan.notes) json.string(note);
  json.end_array().end_object();
  return text + "\n";
}

}  // namespace edsger::plugin::rounds
