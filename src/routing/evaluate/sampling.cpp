#include "src/routing/evaluate/sampling.hpp"

#include <numeric>

#include "edsger/traffic/realization.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger::routing {
namespace {

/// One vehicle after another, each in a sample of its own. Times are seconds since `now`.
class SampledTrip {
 public:
  SampledTrip(const traffic::Model& model, const traffic::Conditions& conditions,
              const Query& query, traffic::SpeedTimeline& speeds, const Course& course)
      : model_(model),
        query_(query),
        speeds_(speeds),
        course_(course),
        outset_(traffic::Outset::given(model, query.now, conditions)),
        background_(outset_) {}

  /// Appends the time at the end of each leg to its list.
  void drive(std::uint64_t seed, std::span<std::vector<double>> arrivals) {
    markov::Random random = markov::Random(0).branch(seed);
    background_.redraw(markov::Random(random()));
    gone_.clear();
    for (const Encounter& met : course_.encounters) {
      const traffic::Lifetime& life = met.incident->lifetime;
      const Seconds left(life.clearance ? markov::draw_duration(*life.clearance, random)
                                        : infinity);
      const bool happens = markov::draw_uniform(random) < life.chance;
      gone_.push_back(
          ((happens ? std::min(life.end, life.confirmed + left) : life.start) - query_.now)
              .count());
    }
    const auto normal = [&] {
      return traffic::normal_quantile(markov::draw_uniform(random) + 0x1p-54);
    };
    const double trip = course_.spread.trip > Seconds(0) ? normal() : 0;
    double driven = 0;
    time_ = query_.departs_in.count();
    bool starts_leg = true;
    for (std::size_t leg = 0; const Course::Stage& stage : course_.stages) {
      if (std::exchange(starts_leg, stage.ends_leg) && !query_.stops.empty() && time_ < infinity)
        time_ += query_.stops[leg].stay(query_.now + Seconds(time_)).count();
      time_ += stage.wait;
      const traffic::Spread spread = stage.spread.mean();
      factor_ = std::exp(spread.trip * (trip - spread.trip / 2));
      driving_ = 0;
      for (const Course::Piece& piece : course_.pieces_of(stage)) {
        if (piece.step != nullptr && piece.step->part.length() > 0_m)
          cross(piece, course_.layers_of(stage));
        pass(piece.pause * factor_);
      }
      // The stage has one local factor, with the variance that it adds to the trip's.
      if (const double usual = driving_ / factor_;
          spread.local_s > 0 && usual > 0 && time_ < infinity) {
        const double added = traffic::local_cumulants(spread.local_s, driven, driven + usual).first;
        driven += usual;
        const double local = std::sqrt(std::log1p(added / (usual * usual)));
        time_ += driving_ * std::expm1(local * (normal() - local / 2));
      }
      if (stage.ends_leg) arrivals[leg++].push_back(time_);
    }
  }

 private:
  void pass(double time) {
    time_ += time;
    driving_ += time;
  }

  void cross(const Course::Piece& piece, std::span<const Course::Layer> layers) {
    const Part& part = piece.step->part;
    for (double left = 1; time_ < infinity;) {
      const traffic::SpeedTimeline::Spell spell = speeds_.at(Seconds(time_));
      double until = spell.end.count();
      Seconds open =
          part.free_flow * model_.speeds().pace(*piece.step->edge, part.from, part.to, spell.paces);
      if (piece.passage && Seconds(time_) < traffic::Timeline::horizon)
        open /= chain_factor(part.section, until);
      Seconds whole = open;
      double closed_until = 0;
      Course::for_each_cover(*piece.step, [&](const traffic::IncidentSet::Entry& entry) {
        const auto layer = std::ranges::find(layers, entry.incident, &Course::Layer::incident);
        if (layer == layers.end() || time_ >= gone_[layer->encounter]) return;
        until = std::min(until, time_ < layer->start ? layer->start : gone_[layer->encounter]);
        if (time_ < layer->start) return;
        if (open < forever) whole = std::max(whole, time_under(*entry.cover, part.length(), open));
        if (layer->closed) closed_until = std::max(closed_until, gone_[layer->encounter]);
      });
      const double pace = whole.count() * factor_;
      if (closed_until > 0) {
        time_ = closed_until;
      } else if (time_ + left * pace <= until) {
        return pass(left * pace);
      } else {
        left -= (until - time_) / pace;
        if (pace < infinity) driving_ += until - time_;
        time_ = until;
      }
    }
  }

  /// The share of its speed that the chains leave a section. It lowers `until` to their next
  /// change.
  double chain_factor(graph::SectionId section, double& until) {
    constexpr Seconds rounding(1e-5);  // of an instant, so that a step onto a change gets past it
    const Instant time = query_.now + Seconds(time_) + rounding;
    const traffic::Realization::Epoch epoch = background_.epoch_at(time);
    const traffic::Realization::Stay own = background_.stay_at(section, time);
    Instant change = std::min(epoch.until, own.until);
    bool near = false;
    for (const graph::SectionId ahead : model_.sections().neighbours(section)) {
      const traffic::Realization::Stay stay = background_.stay_at(ahead, time);
      change = std::min(change, stay.until);
      near = near || stay.state != 0;
    }
    until = std::min(until, (change - query_.now).count());
    const auto& rules =
        model_.sections().chain(section)->regimes[epoch.global_state].speeds[own.state];
    return rules[near ? 1 : 0].factor_on(model_.roads().sections[section]);
  }

  const traffic::Model& model_;
  const Query& query_;
  traffic::SpeedTimeline& speeds_;
  const Course& course_;
  traffic::Outset outset_;
  traffic::Realization background_;
  std::vector<double> gone_;  // by encounter
  double time_ = 0;
  /// Of the stage at hand: the trip factor, and the time in motion.
  double factor_ = 1;
  double driving_ = 0;
};

Arrival arrival_of(std::vector<double>& times, const Query& query, const Stop& stop) {
  constexpr std::size_t most_points = 2048;
  std::ranges::sort(times);
  const auto count = static_cast<double>(times.size());
  Arrival arrival{.on_time = 0};
  std::vector<TravelTime::Point> points;
  for (std::size_t seen = 0; const double time : times) {
    const Seconds taken = Seconds(time) - query.departs_in;
    arrival.mean += taken / count;
    if (time < infinity)
      arrival.wait += (stop.stay(query.now + Seconds(time)) - stop.service) / count;
    if (query.now + Seconds(time) <= stop.closes)
      arrival.on_time = static_cast<double>(seen + 1) / count;
    if (seen++ % (times.size() / most_points + 1) == 0 &&
        (points.empty() || taken > points.back().time))
      points.push_back({taken, 0});
    points.back().probability = static_cast<double>(seen) / count;
  }
  arrival.time = TravelTime(std::move(points));
  return arrival;
}

}  // namespace

TripLaw sample_trips(const traffic::Model& model, const traffic::Conditions& conditions,
                     const Query& query, traffic::SpeedTimeline& speeds, const Course& course) {
  // The standard errors are a fifth of the bounds on the distribution function and on the mean.
  constexpr std::size_t fewest = 16'384;
  constexpr double mean_error = 0.001;
  constexpr std::size_t most_pieces = 4'000'000;  // in all samples, which bounds the work
  std::vector<std::vector<double>> times(
      std::ranges::count_if(course.stages, &Course::Stage::ends_leg));
  SampledTrip trip(model, conditions, query, speeds, course);
  const std::size_t affordable = std::max<std::size_t>(most_pieces / course.pieces.size(), 256);
  double sum = 0;
  double squares = 0;
  for (std::size_t count = 0; count < affordable;) {
    cancellation_point();
    trip.drive(count++, times);
    const double taken = times.back().back() - query.departs_in.count();
    sum += taken;
    squares += taken * taken;
    const double relative_variance = squares / (sum * sum) - 1 / static_cast<double>(count);
    if (count >= fewest && !(relative_variance > mean_error * mean_error)) break;
  }

  TripLaw law{.all_on_time = 0};
  for (std::size_t sample = 0; sample < times.back().size(); ++sample) {
    bool on_time = true;
    for (std::size_t leg = 0; leg + 1 < query.stops.size(); ++leg)
      on_time = on_time && query.now + Seconds(times[leg][sample]) <= query.stops[leg + 1].closes;
    law.all_on_time += on_time ? 1 : 0;
  }
  law.all_on_time /= static_cast<double>(times.back().size());
  for (std::size_t leg = 0; leg < times.size(); ++leg)
    law.arrivals.push_back(
        arrival_of(times[leg], query, query.stops.empty() ? Stop() : query.stops[leg + 1]));
  return law;
}

}  // namespace edsger::routing
