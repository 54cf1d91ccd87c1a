#include "src/traffic/measured/fading.hpp"

#include "edsger/base/value.hpp"

namespace edsger::traffic {

Fading Fading::read(const Value& table) {
  table.allow_only({"own_minutes", "neighbours_minutes", "neighbours_share", "reach_ahead_m",
                    "reach_behind_m", "max_age_minutes", "spread_minutes", "calm_spread",
                    "queue_spread", "usual_queue_spread"});
  const auto number = [&](std::string_view key, double usual, double lowest, double highest) {
    const Value* value = table.find(key);
    return value != nullptr ? value->number(lowest, highest) : usual;
  };
  const auto minutes = [&](std::string_view key, Seconds usual) {
    return Seconds(60 * number(key, usual.count() / 60, 1, 1440));
  };
  const Fading usual;
  const Fading fading{
      .own_memory = minutes("own_minutes", usual.own_memory),
      .neighbours_memory = minutes("neighbours_minutes", usual.neighbours_memory),
      .neighbours_share = number("neighbours_share", usual.neighbours_share, 0, 1),
      .reach_ahead = Metres(number("reach_ahead_m", usual.reach_ahead.count(), 1, 50'000)),
      .reach_behind = Metres(number("reach_behind_m", usual.reach_behind.count(), 1, 50'000)),
      .max_age = minutes("max_age_minutes", usual.max_age),
      .spread_memory = minutes("spread_minutes", usual.spread_memory),
      .calm_spread = number("calm_spread", usual.calm_spread, 0, 1),
      .queue_spread = number("queue_spread", usual.queue_spread, 0, 1),
      .usual_queue_spread = number("usual_queue_spread", usual.usual_queue_spread, 0, 1)};
  if (fading.neighbours_memory < 1.1 * fading.own_memory) {
    table.fail("`neighbours_minutes` must be at least a tenth more than `own_minutes`");
  }
  return fading;
}

}  // namespace edsger::traffic
