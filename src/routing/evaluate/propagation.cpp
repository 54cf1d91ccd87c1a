#include "src/routing/evaluate/propagation.hpp"

#include <map>

#include "src/base/cancellation_point.hpp"
#include "src/routing/evaluate/incident_crossing.hpp"

namespace edsger::routing {

bool Propagation::run(const traffic::Model& model, const traffic::Conditions& conditions,
                      const Query& query, Pricing& pricing, const Course& course,
                      Outlook& outlook) {
  constexpr double largest_error = 0.004;
  course_ = &course;
  speeds_ = &pricing.speeds;
  now_ = query.now;
  departure_ = query.departs_in.count();
  next_passage_ = 0;
  queues_.reset(model, pricing.forecast, course, query);
  grid_.reset(departure_, course.rows, course.memory_slots);
  if (queues_.regimes() > 1) {
    for (Cell& cell : grid_.cells())
      cell.regime = static_cast<std::uint8_t>(conditions.phase_at(now_).state);
    grid_.advance([&](const Cell& cell) { change_regime(cell); });
  }

  outlook.encounters = course.encounters;
  bool starts_leg = true;
  for (const Course::Stage& stage : course.stages) {
    cancellation_point();
    const Stop* stop = query.stops.empty() ? nullptr : &query.stops[outlook.arrivals.size()];
    if (std::exchange(starts_leg, stage.ends_leg) && stop != nullptr) {
      stay(*stop);
      if (stop->halts() && !outlook.arrivals.empty()) {
        for (Cell& cell : grid_.cells()) cell.start_leg(course.rows);
      }
    }
    if (stage.wait > 0) stay({.service = Seconds(stage.wait)});
    if (queues_.calms_follow_the_clock()) queues_.set_clock(stage, grid_.time().mean);
    meet_queues(stage);
    drive(stage, outlook.encounters);
    grid_.join(stage.blur);
    if (!stage.ends_leg) continue;
    outlook.arrivals.push_back(arrive(stop != nullptr ? stop + 1 : nullptr,
                                      stop != nullptr || &stage == &course.stages.back()));
  }
  if (std::ranges::any_of(query.stops, &Stop::has_window)) {
    double on_time = 0;
    for (const Cell& cell : grid_.cells()) on_time += cell.missed_window ? 0 : cell.chance;
    outlook.all_on_time = std::min(on_time, 1.0);
  }
  // With no variation to blur them, the shapes of two known queues add up too roughly.
  const auto is_known = [&](const Course::Passage& passage) {
    return conditions.state_of(passage.section) != 0;
  };
  if (outlook.arrivals.back().mean > std::chrono::hours(24)) return true;  // no queue matters
  return queues_.error() <= largest_error &&
         (course.spread.trip_s > 0 || std::ranges::count_if(course.passages, is_known) < 2);
}

/// The cells were cut at the window when they arrived.
void Propagation::stay(const Stop& stop) {
  const double opens = (stop.opens - now_).count();
  Cumulants service{stop.service.count()};
  if (const double deviation = stop.service_stddev.count(); deviation > 0) {
    const double relative = traffic::relative_deviation(stop.service, stop.service_stddev);
    service.variance = deviation * deviation;
    service.third = relative * (3 + relative * relative) * deviation * service.variance;
  }
  grid_.advance([&](Cell cell) {
    const double arrived = cell.time.mean;
    if (arrived < opens) cell.stretch(0);
    cell.time.mean = std::max(arrived, opens);
    cell.time = cell.time + service;
    change_regime(cell);
  });
}

Arrival Propagation::arrive(const Stop* stop, bool with_law) {
  Arrival arrival{.mean = grid_.strands() ? forever : Seconds(grid_.time().mean - departure_)};
  if (with_law) arrival.time = grid_.law(departure_);
  if (stop == nullptr || !stop->has_window()) return arrival;
  const std::array window{(stop->opens - now_).count(), (stop->closes - now_).count()};
  grid_.advance([&](const Cell& cell) {
    const std::size_t first = grid_.cells().size();
    grid_.cut(cell, window);
    for (Cell& slice : grid_.cells().subspan(first)) slice.carry_on_from(cell);
  });
  for (Cell& cell : grid_.cells()) {
    arrival.wait += Seconds(cell.chance * std::max(0.0, window[0] - cell.time.mean));
    if (cell.time.mean > window[1]) cell.missed_window = true;
  }
  arrival.on_time = arrival.time.probability_within(Seconds(window[1] - departure_));
  return arrival;
}

/// Adds the delays of the sections that the stage enters.
void Propagation::meet_queues(const Course::Stage& stage) {
  /// All delays that are added as cumulants may have a fourth moment of this times the blur's.
  constexpr double smooth_enough = 0.2;
  const auto& passages = course_->passages;
  if (next_passage_ == passages.size() || passages[next_passage_].middle_piece >= stage.end_piece)
    return;
  Blur blur = stage.blur;
  blur.trip_deviation += stage.spread.trip_s;
  if (stage.timed) blur = {blur.per_slope};
  double slope = 0;
  for (const Cell& cell : grid_.cells()) slope += cell.chance * cell.slope;
  const double hidden = blur.variance_for({.slope = slope}) + slope * slope;
  const double smooth = smooth_enough * hidden * hidden / static_cast<double>(passages.size());
  double entry = grid_.time().mean;
  small_delays_.assign(queues_.regimes(), {});

  for (; next_passage_ < passages.size() && passages[next_passage_].middle_piece < stage.end_piece;
       ++next_passage_) {
    const double ahead = passages[next_passage_].rough_start - stage.rough_start;
    if (queues_.add_if_smooth(next_passage_, std::max(departure_, entry + ahead), smooth,
                              small_delays_))
      continue;
    add_delays(ahead, std::sqrt(hidden), blur);
    entry = grid_.time().mean;
  }
  const RowVariation variation = course_->rows.on(stage.spread.mean());
  for (Cell& cell : grid_.cells()) {
    const Cumulants& delay = small_delays_[cell.regime];
    cell.time = cell.time + delay * cell.factor(variation);
    cell.vary(std::max(delay.mean, 0.0), variation);
  }
}

/// Splits the cells by the queues of the next passage, which they enter after a time.
void Propagation::add_delays(double ahead, double hidden, Blur blur) {
  constexpr double heavy = 0.015;  // of the trip; then it matters when each cell enters
  const Course::Passage& passage = course_->passages[next_passage_];
  const RowVariation variation = course_->rows.on(course_->pieces[passage.middle_piece].spread);
  // The laws are found for a few times round the mean, and each cell takes the nearest.
  const Cumulants entry = grid_.time();
  const double step = std::max(30.0, std::sqrt(entry.variance) / 2);
  std::map<long, QueueDelays::Laws> laws;
  const auto laws_after = [&](long steps) -> const QueueDelays::Laws& {
    const auto [found, is_new] = laws.try_emplace(steps);
    const double time = entry.mean + static_cast<double>(steps) * step + ahead;
    if (is_new) queues_.find(next_passage_, std::max(departure_, time), hidden, found->second);
    return found->second;
  };
  for (const std::size_t cause : {0, 1}) {
    double most = 0;
    for (const auto& each : laws_after(0))
      most = std::max(most, each[cause].any.chance * each[cause].any.delay.mean);
    const long reach = most > heavy * (course_->rough_end - departure_) ? 8 : 0;
    grid_.advance([&](const Cell& cell) {
      const long steps =
          std::clamp(std::lround((cell.time.mean - entry.mean) / step), -reach, reach);
      const QueueDelays::Law& law = laws_after(steps)[cell.regime][cause];
      const double all = std::max(1.0, law.any.chance);
      if (law.any.chance < 1) grid_.add(cell).chance *= 1 - law.any.chance;
      const bool is_light = cell.chance < 2 * ArrivalGrid::light;
      for (const auto& [chance, delay] : is_light ? std::span(&law.any, 1) : law.cases) {
        if (cell.chance * chance < 1e-12) continue;
        Cell& delayed = grid_.add(cell);
        delayed.chance *= chance / all;
        delayed.time = delayed.time + delay * cell.factor(variation);
        delayed.vary(delay.mean, variation);
      }
    });
    grid_.join(blur);
  }
}

void Propagation::drive(const Course::Stage& stage, std::span<Encounter> encounters) {
  if (stage.first_piece == stage.end_piece) return;
  times_.reset(*course_, stage, queues_, *speeds_);
  if (stage.first_layer == stage.end_layer)
    return grid_.advance([&](const Cell& cell) { drive_open_road(cell); });
  IncidentCrossing(*course_, stage, times_, grid_, encounters, now_,
                   [&](const Cell& cell, double exposed) {
                     change_regime(cell, &times_.at(cell.time.mean), exposed);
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
    const double factor = cell.factor(spell->variation);
    const double usual = std::min(so_far.back() - done, (spell->end - cell.time.mean) / factor);
    cell.vary(usual, spell->variation);
    if (usual >= so_far.back() - done) {
      cell.time.mean += usual * factor;
      // A trip that has spent most of its time in a queue has not felt the weather.
      return change_regime(cell, spell,
                           cell.time.mean - entered > entered - cell.regime_time ? 1 : 0);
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

/// Adds a cell to the grid, split by the global state that it has by now. A trip that has
/// `driven` a stage meanwhile has met the change at any point of it with equal chance.
void Propagation::change_regime(Cell cell, const StageTimes::Spell* driven, double exposed) {
  if (queues_.regimes() == 1) return void(grid_.add(cell));
  const double since = std::exchange(cell.regime_time, cell.time.mean);
  const QueueDelays::GlobalLaw law = queues_.global_law(cell.regime, since, cell.time.mean);
  double stays = cell.chance;
  for (std::size_t regime = 0; regime < queues_.regimes(); ++regime) {
    if (regime == cell.regime || cell.chance * law[regime] < 1e-12) continue;
    Cell& changed = grid_.add(cell);
    changed.regime = static_cast<std::uint8_t>(regime);
    stays -= changed.chance *= law[regime];
    if (driven == nullptr) continue;
    const double more = (driven->usual(regime) - driven->usual(cell.regime)) *
                        cell.factor(driven->variation) * exposed;
    changed.time = changed.time + Cumulants{more / 2, more * more / 12};
  }
  if (stays > 1e-12) grid_.add(cell).chance = stays;
}

}  // namespace edsger::routing
