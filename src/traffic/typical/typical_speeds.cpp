#include "src/traffic/typical/typical_speeds.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "edsger/traffic/incident_report.hpp"

namespace edsger::traffic {
namespace {

constexpr std::size_t slots_per_day = RoadPaces::slots_per_week / 7;

/// Fills some slots from one number, or from a list that divides them into equal parts.
void read_slots(const Value& value, double lowest, double highest, std::span<float> slots) {
  const auto items = value.is_list() ? value.items() : std::span(&value, 1);
  if (items.empty() || slots.size() % items.size() != 0) {
    value.fail(
        fmt::format("expected one number for each hour ({}), or for each of other equal parts that "
                    "last a multiple of 15 minutes",
                    slots.size() / 4));
  }
  for (std::size_t slot = 0; slot < slots.size(); ++slot) {
    slots[slot] =
        static_cast<float>(items[slot * items.size() / slots.size()].number(lowest, highest));
  }
}

/// Reads the figures of one day for every day, or a table with those of `weekday`, `saturday` and
/// `sunday`.
RoadPaces::Curve read_week(const Value& value, double lowest, double highest) {
  if (value.is_table()) value.allow_only({"weekday", "saturday", "sunday"});
  RoadPaces::Curve curve;
  for (std::size_t day = 0; day < 7; ++day) {
    const std::string_view name = day < 5 ? "weekday" : day == 5 ? "saturday" : "sunday";
    read_slots(value.is_table() ? value.at(name) : value, lowest, highest,
               std::span(curve).subspan(day * slots_per_day, slots_per_day));
  }
  return curve;
}

Spread read_spread(const Value& table) {
  table.allow_only({"trip", "local_s"});
  return {static_cast<float>(table.at("trip").number(0, 1)),
          static_cast<float>(table.at("local_s").number(0, 300))};
}

std::optional<double> read_shared_by_legs(const Value& variation) {
  const Value* share = variation.find("shared_by_legs");
  return share != nullptr ? std::optional(share->number(0, 1)) : std::nullopt;
}

void read_road(const Value& table, MeasuredRoads& measured) {
  table.allow_only({"name", "geometry", "speed_kmh"});
  MeasuredRoad& road = measured.roads.emplace_back();
  for (const Value& point : table.at("geometry").items())
    road.line.push_back(read_coordinate(point));
  if (road.line.size() < 2) table.at("geometry").fail("expected at least two points");
  RoadPaces::Curve curve = read_week(table.at("speed_kmh"), 1, 300);
  const float fastest = std::ranges::max(curve);
  for (float& value : curve) value = fastest / value;
  road.curve = measured.curves.add(curve);
  road.levels.fill({kmh(fastest)});
}

}  // namespace

Assumptions Assumptions::read(const Value& table) {
  table.allow_only({"town_junctions_per_km2", "slowdown", "class_weight", "open_road_share",
                    "junction_delay_s", "terminal_delay_s", "variation"});
  const Value& variation = table.at("variation");
  variation.allow_only({"town", "few_junctions", "open_road", "shared_by_legs"});
  Assumptions assumed{.town_density = table.at("town_junctions_per_km2").number(1, 10'000),
                      .slowdown = read_week(table.at("slowdown"), 0, 10),
                      .open_road_share = table.at("open_road_share").number(0, 1),
                      .terminal_delay = Seconds(table.at("terminal_delay_s").number(0, 600)),
                      .in_town = read_spread(variation.at("town")),
                      .on_open_road = read_spread(variation.at("open_road"))};
  const Value* few = variation.find("few_junctions");
  assumed.with_few_junctions = few != nullptr ? read_spread(*few) : assumed.on_open_road;
  assumed.shared_by_legs = read_shared_by_legs(variation).value_or(1);
  for (const Value& weight : table.at("class_weight").members()) {
    assumed.class_weights.at(weight.key_among(graph::road_class_names)) = weight.number(0, 2);
  }
  for (const Value& delay : table.at("junction_delay_s").members()) {
    assumed.junction_delays.at(delay.key_among(junction_kind_names)) =
        Seconds(delay.number(0, 120));
  }
  return assumed;
}

std::shared_ptr<const TypicalSpeeds> TypicalSpeeds::read(const Value& profile,
                                                         const std::filesystem::path& folder) {
  TypicalSpeeds typical;
  if (const Value* table = profile.find("typical");
      table != nullptr && !(table->is_boolean() && !table->boolean())) {
    typical.assumed = Assumptions::read(*table);
  }
  if (const Value* table = profile.find("measured")) {
    table->allow_only({"roads", "until", "variation"});
    if (const Value* until = table->find("until")) typical.measured_until = read_instant(*until);
    const std::filesystem::path path = folder / table->at("roads").string();
    if (!std::filesystem::exists(path)) {
      table->at("roads").fail(
          fmt::format("{} is missing; it belongs beside the profile", path.string()));
    }
    typical.roads_file = read_file(path, MeasuredRoads::most_bytes);
    typical.measured = MeasuredRoads::read(typical.roads_file, path.string());
    if (typical.measured.roads.empty()) typical.roads_file = std::string();
    typical.measured.roads = std::vector<MeasuredRoad>();
    if (const Value* variation = table->find("variation")) {
      variation->allow_only({"planned", "known_path", "shared_by_legs"});
      typical.measured_shared_by_legs = read_shared_by_legs(*variation);
      typical.measured_spread = {
          {read_spread(variation->at("planned")), read_spread(variation->at("known_path"))}};
    }
  }
  if (const Value* roads = profile.find("road")) {
    for (const Value& table : roads->items()) read_road(table, typical.measured);
  }
  const Value* detectors = profile.find("detectors");
  if (detectors != nullptr) typical.fading = Fading::read(*detectors);
  if (!typical.assumed && typical.measured.curves.empty() && detectors == nullptr) return nullptr;
  return std::make_shared<const TypicalSpeeds>(std::move(typical));
}

RoadPaces TypicalSpeeds::lay_over(const graph::Dataset& dataset) const {
  RoadPaces paces = assume_paces(dataset, assumed.value_or(Assumptions()));
  const std::size_t first_curve = paces.curves.size();
  paces.curves.insert(paces.curves.end(), measured.curves.begin(), measured.curves.end());
  std::vector<MeasuredRoad> lines;
  if (!roads_file.empty()) lines = MeasuredRoads::read(roads_file, "the measured roads").roads;
  lines.insert(lines.end(), measured.roads.begin(), measured.roads.end());
  if (!lines.empty()) add_measured_roads(dataset, *this, lines, first_curve, paces);
  add_measured_sites(dataset, measured, first_curve, paces);
  paces.fading = fading;
  paces.shared_by_legs = measured_shared_by_legs.value_or(assumed ? assumed->shared_by_legs : 1);
  return paces;
}

}  // namespace edsger::traffic
