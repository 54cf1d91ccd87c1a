#include "src/traffic/measured/fading.hpp"

#include <numeric>

#include <fmt/core.h>

#include "edsger/base/value.hpp"

namespace edsger::traffic {
namespace {

constexpr auto weight_keys =
    std::to_array<std::string_view>({"neighbours", "queue", "slow_region", "trend"});

struct SpreadKey {
  std::string_view key;
  double Fading::*figure;
  double highest;
};
constexpr auto spread_keys = std::to_array<SpreadKey>(
    {{"calm_spread", &Fading::calm_spread, 1},
     {"usual_queue_spread", &Fading::usual_queue_spread, 1},
     {"excess_spread", &Fading::excess_spread, 1},
     {"day_spread_factor", &Fading::day_spread_factor, Fading::highest_weight},
     {"calm_local_s", &Fading::calm_local_s, Fading::highest_local_s},
     {"usual_queue_local_s", &Fading::usual_queue_local_s, Fading::highest_local_s},
     {"spread_tail", &Fading::spread_tail, Spread::longest_tail}});

/// The defaults of a table. Release 0.2 had one weight, and one key for the spread of all queues.
/// Where a table has those, it means what it did then.
Fading defaults_for(const Value& table) {
  Fading fading;
  if (const Value* value = table.find("neighbours_share")) {
    fading.weights = {value->number(0, 1), 0, 0, 0};
    fading.own_memory = std::chrono::minutes(20);
  }
  if (const Value* value = table.find("queue_spread")) {
    for (const SpreadKey& spread : spread_keys) fading.*spread.figure = 0;
    fading.calm_spread = 0.04;
    fading.queue_spread = value->number(0, 1);
  }
  return fading;
}

}  // namespace

Fading Fading::read(const Value& table) {
  table.allow_only({"own_minutes", "neighbours_minutes", "weights", "neighbours_share",
                    "reach_ahead_m", "reach_behind_m", "max_age_minutes", "spread_minutes",
                    "calm_spread", "queue_spread", "usual_queue_spread", "excess_spread",
                    "day_spread_factor", "calm_local_s", "usual_queue_local_s", "spread_tail"});
  Fading fading = defaults_for(table);
  const auto read_minutes = [&](std::string_view key, Seconds& time) {
    if (const Value* value = table.find(key)) time = Seconds(60 * value->number(1, 1440));
  };
  const auto read_metres = [&](std::string_view key, Metres& length) {
    if (const Value* value = table.find(key)) length = Metres(value->number(1, 50'000));
  };
  read_minutes("neighbours_minutes", fading.neighbours_memory);
  // The default gives way, since a table of release 0.2 could count on one of 20 minutes.
  fading.own_memory = std::min(fading.own_memory, fading.neighbours_memory * 0.9);
  read_minutes("own_minutes", fading.own_memory);
  read_minutes("max_age_minutes", fading.max_age);
  read_minutes("spread_minutes", fading.spread_memory);
  read_metres("reach_ahead_m", fading.reach_ahead);
  read_metres("reach_behind_m", fading.reach_behind);
  for (const auto& [key, figure, highest] : spread_keys) {
    if (const Value* value = table.find(key)) fading.*figure = value->number(0, highest);
  }
  if (const Value* weights = table.find("weights")) {
    std::apply([&](auto... keys) { weights->allow_only({keys...}); }, weight_keys);
    for (std::size_t i = 0; i < weight_keys.size(); ++i) {
      if (const Value* value = weights->find(weight_keys.at(i)))
        fading.weights.at(i) = value->number(0, highest_weight);
    }
  }
  if (fading.neighbours_memory < 1.1 * fading.own_memory) {
    table.fail("`neighbours_minutes` must be at least a tenth more than `own_minutes`");
  }
  return fading;
}

std::string Fading::table() const {
  constexpr std::chrono::minutes minute(1);
  std::string text = fmt::format(
      "own_minutes = {:g}\nneighbours_minutes = {:g}\nreach_ahead_m = {:g}\nreach_behind_m = "
      "{:g}\n",
      own_memory / minute, neighbours_memory / minute, reach_ahead.count(), reach_behind.count());
  for (std::size_t i = 0; i < weight_keys.size(); ++i)
    text += fmt::format("weights.{} = {:.3f}\n", weight_keys.at(i), weights.at(i));
  text += fmt::format("spread_minutes = {:g}\n", spread_memory / minute);
  for (const SpreadKey& spread : spread_keys)
    text += fmt::format("{} = {:.3f}\n", spread.key, this->*spread.figure);
  return text;
}

Excess Excess::of(double measured, double typical, const Surroundings& around, const Fading& fading,
                  Fading::Decay so_far) {
  const auto weighted = [&](const Fading::Weights& terms) {
    return static_cast<float>(
        std::inner_product(terms.begin(), terms.end(), fading.weights.begin(), 0.0));
  };
  const auto per_decay = static_cast<float>(fading.chance_as_neighbours({0, 1}));
  return {.own = static_cast<float>((measured - typical) * so_far.own),
          .rising = per_decay * so_far.neighbours,
          .falling = per_decay * so_far.own,
          .of_free = weighted(around.terms(1, 0)),
          .of_queue = weighted(around.terms(0, 1)),
          .lowest_pace = static_cast<float>(std::min(measured, 1.0))};
}

}  // namespace edsger::traffic
