#include "src/routing/evaluate/propagation.hpp"

#include <map>

#include "src/base/cancellation_point.hpp"
#include "src/routing/evaluate/incident_crossing.hpp"

namespace edsger::routing {

std::optional<TripLaw> Propagation::run(const traffic::Model& model,
                                        const traffic::Conditions& conditions, const Query& query,
                                        Pricing& pricing, const Course& course) {
  constexpr double largest_error = 0.02;
  course_ = &course;
  speeds_ = &pricing.speeds;
  now_ = query.now;
  departure_ = query.departs_in.count();
  next_passage_ = 0;
  queues_.reset(model, conditions, pricing.forecast, course, query.now);
  grid_.reset(departure_, course.spread.trip > Seconds(0), course.memory_slots);
  if (queues_.regimes() > 1) {
    for (Cell& cell : grid_.cells())
      cell.regime = static_cast<std::uint8_t>(conditions.global_state);
    grid_.advance([&](const Cell& cell) { change_regime(cell, departure_, nullptr); });
  }

  TripLaw trip{.encounters = course.encounters};
  bool starts_leg = true;
  for (const Course::Stage& stage : course.stages) {
    cancellation_point();
    const Stop* stop = query.stops.empty() ? nullptr : &query.stops[trip.arrivals.size()];
    if (std::exchange(starts_leg, stage.ends_leg) && stop != nullptr) stay(*stop);
    wait(stage.wait);
    meet_queues(stage);
    if (queues_.error() > largest_error) return std::nullopt;
    drive(stage, trip.encounters);
    grid_.join(stage.blur);
    if (!stage.ends_leg) continue;
    trip.arrivals.push_back(arrive(stop != nullptr ? stop + 1 : nullptr,
                                   stop != nullptr || &stage == &course.stages.back()));
  }
  double late = 1;
  for (const Cell& cell : grid_.cells())
    late -= cell.chance * cell.memories[Course::on_time_slot].share;
  if (std::ranges::any_of(query.stops, &Stop::has_window))
    trip.all_on_time = std::clamp(1 - late, 0.0, 1.0);
  return trip;
}

/// The cells were cut at the window when they arrived.
void Propagation::stay(const Stop& stop) {
  const double opens = (stop.opens - now_).count();
  grid_.advance([&](Cell cell) {
    const double arrived = cell.time.mean;
    if (arrived < opens) cell.stretch(0);
    cell.time.mean = std::max(arrived, opens) + stop.service.count();
    change_regime(cell, cell.time.mean - arrived, nullptr);
  });
}

void Propagation::wait(double time) {
  if (time > 0) stay({.service = Seconds(time)});
}

Arrival Propagation::arrive(const Stop* stop, bool with_law) {
  Arrival arrival{.mean = grid_.strands() ? forever : Seconds(grid_.time().mean - departure_)};
  if (with_law) arrival.time = grid_.law(departure_);
  if (stop == nullptr || !stop->has_window()) return arrival;
  const std::array window{(stop->opens - now_).count(), (stop->closes - now_).count()};
  grid_.advance([&](const Cell& cell) { grid_.cut(cell, window); });
  for (Cell& cell : grid_.cells()) {
    arrival.wait += Seconds(cell.chance * std::max(0.0, window[0] - cell.time.mean));
    if (cell.time.mean > window[1]) cell.memories[Course::on_time_slot] = {0, 0};
  }
  arrival.on_time = arrival.time.probability_within(Seconds(window[1] - departure_));
  return arrival;
}

/// Adds the delays of the sections that the stage enters.
void Propagation::meet_queues(const Course::Stage& stage) {
  /// All delays that are added as cumulants may have a fourth moment of this times the blur's.
  constexpr double smooth_enough = 0.3;
  /// From this share of the trip on, it matters when each cell enters the section.
  constexpr double heavy = 0.015;
  const auto& passages = course_->passages;
  if (next_passage_ == passages.size() || passages[next_passage_].first_piece >= stage.end_piece)
    return;
  Blur blur;
  if (!stage.timed) {
    blur = {stage.blur.trip_deviation + stage.spread.trip.count(), stage.blur.local_variance};
  }
  double slope = 0;
  for (const Cell& cell : grid_.cells()) slope += cell.chance * cell.slope;
  const double hidden = blur.variance_for({.slope = slope}) + slope * slope;
  Cumulants entry = grid_.time();
  small_delays_.assign(queues_.regimes(), {});

  for (; next_passage_ < passages.size() && passages[next_passage_].first_piece < stage.end_piece;
       ++next_passage_) {
    const double ahead = passages[next_passage_].rough_start - stage.rough_start;
    const auto find_at = [&](double time, QueueDelays::Laws& laws) {
      queues_.find(next_passage_, std::max(departure_, time + ahead), std::sqrt(hidden), laws);
    };
    find_at(entry.mean + small_delays_.front().mean, laws_);
    for (const std::size_t cause : {0, 1}) {
      double fourth_moment = 0;
      double mean = 0;
      for (const auto& laws : laws_) {
        fourth_moment = std::max(fourth_moment, laws[cause].fourth_moment);
        mean = std::max(mean, laws[cause].any.chance * laws[cause].any.delay.mean);
      }
      if (fourth_moment * static_cast<double>(passages.size()) <= smooth_enough * hidden * hidden) {
        for (std::size_t regime = 0; regime < laws_.size(); ++regime) {
          const auto& [chance, delay] = laws_[regime][cause].any;
          small_delays_[regime] = small_delays_[regime] + Cumulants().mixed_with(delay, chance);
        }
        continue;
      }
      // The laws are found for a few times round the mean, and each cell takes the nearest.
      const double step = std::max(30.0, std::sqrt(entry.variance) / 2);
      const bool by_time = mean > heavy * (course_->rough_end - departure_);
      std::map<long, QueueDelays::Laws> others;
      add_delays(
          cause,
          [&](const Cell& cell) -> const QueueDelays::Laws& {
            const long steps =
                by_time ? std::clamp(std::lround((cell.time.mean - entry.mean) / step), -8L, 8L)
                        : 0;
            if (steps == 0) return laws_;
            const auto [other, is_new] = others.try_emplace(steps);
            if (is_new) find_at(entry.mean + static_cast<double>(steps) * step, other->second);
            return other->second;
          },
          blur);
      entry = grid_.time();
    }
  }
  const auto factors = TripRows::factors(stage.spread.mean().trip, 0);
  for (Cell& cell : grid_.cells()) {
    const Cumulants& delay = small_delays_[cell.regime];
    cell.time = cell.time + delay * factors[cell.row];
    cell.vary(delay.mean, factors[cell.row], stage.spread.mean());
  }
}

void Propagation::add_delays(std::size_t cause,
                             const std::function<const QueueDelays::Laws&(const Cell&)>& laws_of,
                             Blur blur) {
  const Course::Passage& passage = course_->passages[next_passage_];
  const RouteStep& step = *course_->pieces[passage.first_piece].step;
  const traffic::Spread spread = speeds_->speeds().spread(
      *step.edge, step.part.from, step.part.to, speeds_->at(Seconds(passage.rough_start)).paces);
  const auto factors = TripRows::factors(spread.trip, 0);
  grid_.advance([&](const Cell& cell) {
    const QueueDelays::Law& law = laws_of(cell)[cell.regime][cause];
    const double all = std::max(1.0, law.any.chance);
    if (law.any.chance < 1) grid_.add(cell).chance *= 1 - law.any.chance;
    const bool is_light = cell.chance * law.any.chance < ArrivalGrid::light / 4;
    for (const auto& [chance, delay] : is_light ? std::span(&law.any, 1) : law.cases) {
      if (cell.chance * chance < 1e-12) continue;
      Cell& delayed = grid_.add(cell);
      delayed.chance *= chance / all;
      delayed.time = delayed.time + delay * factors[cell.row];
      delayed.vary(delay.mean, factors[cell.row], spread);
    }
  });
  grid_.join(blur);
}

void Propagation::drive(const Course::Stage& stage, std::span<Encounter> encounters) {
  if (stage.first_piece == stage.end_piece) return;
  times_.reset(*course_, stage, queues_, *speeds_);
  if (stage.first_layer == stage.end_layer)
    return grid_.advance([&](const Cell& cell) { drive_open_road(cell); });
  IncidentCrossing(*course_, stage, times_, grid_, encounters, now_,
                   [&](const Cell& cell, double entered) {
                     change_regime(cell, cell.time.mean - entered, &times_.at(entered));
                   })
      .run();
}

/// The speeds change under the vehicle when the spell does.
void Propagation::drive_open_road(Cell cell) {
  const double entered = cell.time.mean;
  const StageTimes::Spell* spell = &times_.at(entered);
  double done = 0;  // of the spell's time for the stage
  while (true) {
    const auto so_far = spell->so_far(cell.regime);
    const double factor = spell->factors[cell.row];
    const double usual = std::min(so_far.back() - done, (spell->end - cell.time.mean) / factor);
    cell.vary(usual, factor, spell->spread);
    if (usual >= so_far.back() - done) {
      cell.time.mean += usual * factor;
      return change_regime(cell, cell.time.mean - entered, spell);
    }
    cell.time.mean = spell->end;
    const std::size_t piece =
        std::upper_bound(so_far.begin() + 1, so_far.end() - 1, done + usual) - so_far.begin();
    spell = &times_.at(cell.time.mean);
    const auto next = spell->so_far(cell.regime);
    const double before = so_far[piece] - so_far[piece - 1];
    const double slower = before > 0 ? (next[piece] - next[piece - 1]) / before : 1;
    done = next[piece - 1] + (done + usual - so_far[piece - 1]) * slower;
    cell.stretch(slower);
  }
}

/// Adds a cell to the grid, split by the global state that it has after some time. A trip that has
/// `driven` a stage meanwhile has met the change at any point of it with equal chance.
void Propagation::change_regime(const Cell& cell, double elapsed, const StageTimes::Spell* driven) {
  if (queues_.regimes() == 1) return void(grid_.add(cell));
  const QueueDelays::GlobalLaw law = queues_.global_law(cell.regime, std::max(0.0, elapsed));
  double stays = cell.chance;
  for (std::uint8_t regime = 0; regime < queues_.regimes(); ++regime) {
    if (regime == cell.regime || cell.chance * law[regime] < 1e-12) continue;
    Cell& changed = grid_.add(cell);
    changed.regime = regime;
    stays -= changed.chance *= law[regime];
    if (driven == nullptr) continue;
    const double more =
        (driven->usual(regime) - driven->usual(cell.regime)) * driven->factors[cell.row];
    changed.time = changed.time + Cumulants{more / 2, more * more / 12};
  }
  if (stays > 1e-12) grid_.add(cell).chance = stays;
}

}  // namespace edsger::routing
