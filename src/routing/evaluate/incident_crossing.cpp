#include "src/routing/evaluate/incident_crossing.hpp"

namespace edsger::routing {
namespace {

constexpr double no_chance = 1e-7;

/// The hazard at which a cell's early trips find an incident more often than its late ones. It is
/// held where a narrow slice is still too wide for the formulas.
double tilt_of(const Cell& cell, const Course::Layer& layer) {
  const bool is_wide = layer.hazard * layer.hazard * cell.time.variance > 1;
  return is_wide ? 1 / std::sqrt(cell.time.variance) : layer.hazard;
}

/// A cell crosses at its mean trip factor. But its slow trips stay longer in an incident, which is
/// then more likely to clear under them. This is the share of the delay that is too much for that
/// reason (Jensen's inequality), among the trips that the incident outlasts.
double share_spared(const Cell& cell, const Course::Layer& layer, double taken,
                    const StageTimes::Spell& spell) {
  const double varying = 1 - spell.variation.steady / cell.factor(spell.variation);
  const double variance = std::pow(spell.variation.within * varying, 2) * cell.variate_variance;
  return -std::expm1(-layer.hazard * taken * variance / 2);
}

}  // namespace

void IncidentCrossing::run() {
  prepare();
  grid_.advance([&](const Cell& cell) {
    for (const Layer& layer : layers_) {
      if (layer.arrives)
        encounters_[layer.encounter].probability_on_arrival +=
            cell.chance * chance_there(cell, layer, false);
    }
    const double varied = varies_first_ ? times_.at(cell.time.mean).usual(cell.regime) : 0;
    cross({.cell = cell, .driven = -varied});
  });
}

/// Cuts the cells until all trips of each meet nearly the same.
void IncidentCrossing::prepare() {
  constexpr double widest = 0.6;  // a cell's deviation, in mean lives of an incident
  varies_first_ = stage_.timed && grid_.time().variance < std::pow(stage_.spread.trip_s, 2);
  grid_.advance([&](Cell cell) {
    for (const Layer& layer : layers_) {
      if (layer.fresh) cell.memories[*layer.slot] = {};
    }
    if (varies_first_) {
      const StageTimes::Spell& spell = times_.at(cell.time.mean);
      cell.vary(spell.usual(cell.regime), spell.variation);
    }
    const bool too_wide = std::ranges::any_of(layers_, [&](const Layer& layer) {
      return layer.hazard * layer.hazard * cell.time.variance > widest * widest &&
             layer.rough_chance > 1e-4;
    });
    if (too_wide && cell.chance > ArrivalGrid::light / 4) return grid_.slice(cell);
    grid_.add(cell);
  });
  if (!stage_.timed) return;

  // It matters whether a trip is in the stage when the clock changes something.
  std::vector<double> times;
  grid_.advance([&](const Cell& cell) {
    const StageTimes::Spell& spell = times_.at(cell.time.mean);
    times.clear();
    for (const Layer& changing : layers_) {
      for (const double change : {changing.start, changing.end}) {
        if (!(change > 0 && change < infinity)) continue;
        times.insert(times.end(), {change, change - pace_of(cell, nullptr, spell)});
        for (const Layer& layer : layers_) times.push_back(change - pace_of(cell, &layer, spell));
      }
    }
    grid_.cut(cell, times);
  });
}

/// What the whole stage would take under a layer, or under none.
double IncidentCrossing::pace_of(const Cell& cell, const Layer* layer,
                                 const StageTimes::Spell& spell) const {
  return cell.factor(spell.variation) * (layer != nullptr
                                             ? spell.slowed(cell.regime, layer - layers_.data())
                                             : spell.usual(cell.regime));
}

double IncidentCrossing::chance_there(const Cell& cell, const Layer& layer,
                                      bool at_a_fixed_time) const {
  const double time = cell.time.mean;
  if (time < layer.start || time >= layer.end) return 0;
  if (!layer.slot) return 1;
  const traffic::Lifetime& life = layer.lifetime();
  const auto [share, lag] = cell.memories[*layer.slot];
  if (!life.clearance || share == 0) return std::min(1.0, share * life.chance);
  const double tilt = at_a_fixed_time ? 0 : tilt_of(cell, layer);
  const double age = std::max(0.0, time + lag - (life.confirmed - now_).count());
  const double bend = tilt * tilt * cell.time.variance / 2;  // of the survival over the cell
  return std::min(
      1.0, share * life.chance * life.clearance->survival(age) * (1 + bend * (1 + bend / 2)));
}

void IncidentCrossing::cross(Crossing crossing) {
  Cell& cell = crossing.cell;
  while (true) {
    const double time = cell.time.mean;
    const StageTimes::Spell& spell = times_.at(time);
    double until = spell.end;
    const Layer* slowest = nullptr;
    for (const Layer& layer : layers_) {
      if (time < layer.start) {
        until = std::min(until, layer.start);
      } else if (time < layer.end && (!layer.slot || cell.memories[*layer.slot].share > 0) &&
                 pace_of(cell, &layer, spell) > pace_of(cell, slowest, spell)) {
        slowest = &layer;
      }
    }
    if (slowest != nullptr && !slowest->closed && cell.chance < unsplit_below_)
      return cross_unsplit(crossing, spell);
    if (slowest != nullptr && slowest != crossing.there && !split_by_presence(crossing, *slowest))
      continue;

    // A trip that is a second later at a fixed change has that second's road at the new pace.
    const double pace = pace_of(cell, slowest, spell);
    if (const double before = std::exchange(crossing.pace_before, 0); before > 0 && before != pace)
      cell.stretch(pace < infinity ? pace / before : 0);

    if (slowest != nullptr) until = slowest->closed ? slowest->end : std::min(until, slowest->end);
    const double exit = time + crossing.left * pace;
    until = std::min(until, exit);
    if (slowest != nullptr && slowest->lifetime().clearance &&
        !split_by_clearance(crossing, *slowest, until, spell))
      return;
    if (until == infinity) {
      grid_.add_stranded(cell.chance);
      Encounter& encounter = encounters_[slowest->encounter];
      if (grid_.strands()) encounter.expected_delay = encounter.expected_wait = forever;
      return;
    }
    if (slowest != nullptr && !slowest->closed) {
      const double delay = (until - time) * (1 - pace_of(cell, nullptr, spell) / pace);
      crossing.spared += delay * share_spared(cell, *slowest, until - time, spell);
    }
    drive(crossing, slowest, until, spell);
    if (crossing.driven > 0 && (until == exit || until == spell.end))
      cell.vary(std::exchange(crossing.driven, 0), spell.variation);
    if (until == exit) {
      cell.time.mean -= crossing.spared;
      return exit_(cell, crossing.exposed);
    }
    crossing.pace_before = pace;
  }
}

/// Overlapping incidents would split a cell without end, so a light one takes their mean effect.
void IncidentCrossing::cross_unsplit(Crossing& crossing, const StageTimes::Spell& spell) {
  Cell& cell = crossing.cell;
  thread_local std::vector<std::pair<double, const Layer*>> by_pace;
  by_pace.clear();
  for (const Layer& layer : layers_) {
    if (!layer.closed) by_pace.emplace_back(pace_of(cell, &layer, spell) * crossing.left, &layer);
  }
  std::ranges::sort(by_pace, std::greater());
  const double usual = pace_of(cell, nullptr, spell) * crossing.left;
  double taken = usual;
  double square = 0;
  for (double none_slower = 1; const auto& [time, layer] : by_pace) {
    const double holds = none_slower * chance_there(cell, *layer, false);
    const double delay = (time - usual) / (1 + layer->hazard * time / 2);
    encounters_[layer->encounter].expected_delay += Seconds(cell.chance * holds * delay);
    taken += holds * delay;
    square += holds * delay * delay;
    none_slower -= holds;
  }
  cell.time = cell.time + Cumulants{taken, square - std::pow(taken - usual, 2)};
  cell.vary(crossing.driven + taken / cell.factor(spell.variation), spell.variation);
  exit_(cell, crossing.exposed + crossing.left);
}

/// Sends on the trips that do not find the incident. Returns true if all find it. Otherwise
/// the cell has changed, and must be looked at again.
bool IncidentCrossing::split_by_presence(Crossing& crossing, const Layer& layer) {
  Cell& cell = crossing.cell;
  const bool at_a_fixed_time = crossing.pace_before > 0;
  const double there = chance_there(cell, layer, at_a_fixed_time);
  if (there < no_chance) {
    cell.memories[*layer.slot].share = 0;
    return false;
  }
  if (there < 1 - no_chance) {
    // The trips that find it are the earlier ones, or those that it has held up before.
    const Cell::Memory memory = cell.memories[*layer.slot];
    const double odds = there / (1 - there);
    const double most = std::sqrt(0.95 * cell.time.variance / odds);
    const double shift =
        at_a_fixed_time
            ? 0
            : std::clamp(memory.lag - tilt_of(cell, layer) * cell.time.variance, -most, most);
    const auto pick = [&](Cell& part, double share, double later) {
      if (shift == 0) return void(part.chance *= share);
      const double left = 1 - shift * shift * odds / part.time.variance;
      part.narrow(share, {part.time.mean + later, left * part.time.variance,
                          left * std::sqrt(left) * part.time.third});
    };
    Crossing gone = crossing;
    pick(gone.cell, 1 - there, -shift * odds);
    gone.cell.memories[*layer.slot] = {0, 0};
    cross(gone);
    pick(cell, there, shift);
    cell.memories[*layer.slot] = {static_cast<float>(memory.share / there),
                                  static_cast<float>(memory.lag - shift)};
    // The shift is within the cell's spread, and must not take it past a time that it was cut at.
    cell.time.mean = std::clamp(cell.time.mean, layer.start, std::nextafter(layer.end, 0.0));
    crossing.there = &layer;
    return false;
  }
  crossing.there = &layer;
  return true;
}

/// Sends on the trips for which the incident clears before a time, in slices that are light or
/// narrow. Returns whether any are left.
bool IncidentCrossing::split_by_clearance(Crossing& crossing, const Layer& layer, double until,
                                          const StageTimes::Spell& spell) {
  constexpr double last_slice = 3e-4;
  Cell& cell = crossing.cell;
  const markov::PhaseType& law = *layer.lifetime().clearance;
  const double confirmed = (layer.lifetime().confirmed - now_).count();
  // A second more of the incident makes the trip this much longer, if the others are as expected.
  const double usual = pace_of(cell, nullptr, spell);
  double after = usual;
  for (const Layer& other : layers_) {
    if (&other != &layer && !other.closed && (!other.slot || cell.memories[*other.slot].share > 0))
      after = std::max(after, std::lerp(usual, pace_of(cell, &other, spell), other.rough_chance));
  }
  const double gain = std::max(1e-3, 1 - after / pace_of(cell, &layer, spell));
  const double hidden = 2 * std::sqrt(stage_.blur.variance_for(cell)) / gain;

  const auto clear = [&](double chance, double from, double to, double mean) {
    const Cumulants spread = Cumulants::within(to - from, mean) * gain;
    Crossing cleared = crossing;
    cleared.cell.chance = chance;
    drive(cleared, &layer, from + mean, spell);
    cleared.cell.time = cleared.cell.time + Cumulants{0, spread.variance, spread.third};
    cleared.cell.memories[*layer.slot] = {0, 0};
    cross(cleared);
  };
  const auto keep = [&](double chance) {
    cell.memories[*layer.slot].share *= static_cast<float>(cell.chance / chance);
    cell.chance = chance;
    return true;
  };

  double from = std::max(cell.time.mean, confirmed);
  // Most crossings are one slice, during which the rate of clearing hardly changes.
  if (const double hazard = layer.hazard * (until - from);
      until - from < hidden && 0 < hazard && hazard < 0.25) {
    const double share = hazard / (1 + hazard * (0.5 + hazard / 12));
    clear(cell.chance * share, from, until, (until - from) * (0.5 - hazard / 12));
    return keep(cell.chance * (1 - share));
  }
  double survival = law.survival(from - confirmed);
  double excess = law.expected_excess(from - confirmed);
  if (survival == 0) {
    cell.memories[*layer.slot].share = 0;
    cross(crossing);
    return false;
  }
  const double per_survival = cell.chance / survival;
  while (from < until) {
    const double chance = per_survival * survival;
    const double share = std::min(ArrivalGrid::light / chance, 0.6);
    const double width = std::max(hidden, excess / survival * share);
    const double to = chance < last_slice ? until : std::min(until, from + width);
    const double survives = to < infinity ? law.survival(to - confirmed) : 0;
    const double remains = to < infinity ? law.expected_excess(to - confirmed) : 0;
    if (survival - survives > 1e-12 * survival) {
      const double beyond = to < infinity ? (to - from) * survives : 0;
      const double mean =
          std::clamp((excess - remains - beyond) / (survival - survives), 0.0, to - from);
      clear(per_survival * (survival - survives), from, to, mean);
    }
    std::tie(from, survival, excess) = std::tuple(to, survives, remains);
    if (per_survival * survival < 1e-12) return false;
  }
  return keep(per_survival * survival);
}

/// Moves the cell on until a time, under a layer or under none.
void IncidentCrossing::drive(Crossing& crossing, const Layer* layer, double until,
                             const StageTimes::Spell& spell) {
  Cell& cell = crossing.cell;
  const double taken = until - std::exchange(cell.time.mean, until);
  const double pace = pace_of(cell, layer, spell);
  const double share = pace > 0 ? taken / pace : 0;
  crossing.left = std::max(0.0, crossing.left - share);
  if (pace < infinity) crossing.driven += taken / cell.factor(spell.variation);
  if (layer != nullptr) {
    const Seconds delay(cell.chance * (taken - share * pace_of(cell, nullptr, spell)));
    encounters_[layer->encounter].expected_delay += delay;
    if (layer->closed) encounters_[layer->encounter].expected_wait += delay;
  }
  if (spell.regimes == 1) return;
  // Another regime shows how much of the weather's effect an incident hides.
  const std::size_t other = (cell.regime + 1) % spell.regimes;
  const double open = spell.usual(other) - spell.usual(cell.regime);
  const bool hides = layer != nullptr && !layer->closed && open != 0;
  const std::size_t index = hides ? layer - layers_.data() : 0;
  crossing.exposed +=
      share * (hides ? (spell.slowed(other, index) - spell.slowed(cell.regime, index)) / open : 1);
}

}  // namespace edsger::routing
