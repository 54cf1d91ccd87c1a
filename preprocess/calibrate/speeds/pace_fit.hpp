#pragma once

#include "edsger/base/progress.hpp"
#include "preprocess/calibrate/speeds/fitted_area.hpp"
#include "preprocess/calibrate/speeds/observations.hpp"
#include "src/traffic/pace/road_speeds.hpp"

namespace edsger::preprocess {

/// Fits the typical time of each road, turn, start and stop to observed times.
///
/// An observation spans several roads, and does not say which took how long. So the fit is
/// expectation maximization: it shares each observed time among its terms as the present estimates
/// would, fits the factors to those shares, and repeats. The factors multiply what the profile
/// assumes.
class PaceFit {
 public:
  /// Parts of the week, for each of which a road may have a factor of its own.
  static constexpr std::size_t periods = 11;
  static std::size_t period_of(std::size_t half_hour);
  /// How much an observation counts, from 0 to 1.
  using Weigh = std::function<double(const Observation&)>;

  /// The area must outlive the fit.
  explicit PaceFit(const FittedArea& area);

  /// Fits to the times between fixes of matched trips. This gives what holds for a known path.
  /// A trip with only its ends counts as if it had been driven along its planned route.
  void fit_known(const ObservationLog& log, const Weigh& weigh, const Progress& progress);
  /// Then fits, to whole trips along the routes that would have been planned, by how much plans are
  /// off.
  void fit_planned(const ObservationLog& log, const Weigh& weigh);
  /// For each of those trips in turn, its fitted time.
  std::vector<Seconds> planned_times(const ObservationLog& log);

  const FittedArea& area() const { return area_; }
  /// These take rows of the area.
  double pace(std::size_t road, std::size_t half_hour) const {
    return prior_pace(road, half_hour) * week_.at(week_row(road, half_hour)).value *
           roads_.at(road, period_of(half_hour)).value;
  }
  double planned_factor(std::size_t road) const { return planned_roads_.at(road).value; }
  Seconds turn_delay(std::size_t turn) const {
    return area_.turns[turn].prior * turns_.at(turn).value;
  }
  Seconds terminal_delay(std::size_t road, Term::Kind end, traffic::PathKind kind) const;
  /// How many times a road was driven in all, by the time spent on it.
  double traversals(std::size_t road) const;

 private:
  /// A term's cell, if it is fitted, and its time at a value of 1.
  struct Share {
    FactorModel::Cell* cell;
    float unit_s;
    float seconds() const { return cell != nullptr ? unit_s * cell->value : unit_s; }
  };
  enum class Stage : std::uint8_t { week, roads, planned };

  void add_factors();
  void pass(const ObservationLog& log, const Weigh& weigh, Stage stage);
  Share share_of(const Term& term, std::size_t half_hour, Stage stage);
  float prior_pace(std::size_t road, std::size_t half_hour) const {
    return priors_[half_hour].of_curves[curves_[road].index()];
  }
  std::size_t week_row(std::size_t road, std::size_t half_hour) const {
    return 2 * half_hour + (area_.roads[road].is_fast() ? 1 : 0);
  }
  static std::size_t end_row(std::size_t road, Term::Kind end) {
    return 2 * road + (end == Term::end ? 1 : 0);
  }

  const FittedArea& area_;
  std::vector<traffic::Paces> priors_;    // by half hour
  std::vector<traffic::CurveId> curves_;  // by road, among those
  FactorModel week_;
  FactorModel roads_;
  FactorModel turns_;
  FactorModel ends_;
  FactorModel planned_roads_;
  FactorModel planned_ends_;
};

}  // namespace edsger::preprocess
