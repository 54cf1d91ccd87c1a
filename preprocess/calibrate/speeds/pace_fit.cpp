#include "preprocess/calibrate/speeds/pace_fit.hpp"

namespace edsger::preprocess {
namespace {

/// Where the fit of setting off, and that of stopping, begins.
constexpr float prior_terminal_s = 15;

/// The paces that a model assumes in each half hour of a week in which no clocks change.
std::vector<traffic::Paces> paces_by_half_hour(const traffic::Model& model) {
  using namespace std::chrono;
  const Instant in_june = sys_days(2025y / June / 4);
  const Instant monday = in_june - model.schedule().into_week(in_june);
  std::vector<traffic::Paces> paces;
  for (std::size_t i = 0; i < half_hours_per_week; ++i)
    paces.push_back(model.speeds().at(monday + minutes(30 * i)).first);
  return paces;
}

}  // namespace

std::size_t PaceFit::period_of(std::size_t half_hour) {
  static constexpr auto by_half_hour = [] {
    // The half hours of the day at which a period ends.
    constexpr std::array<std::size_t, 7> weekday{13, 19, 25, 31, 38, 44, 48};
    constexpr std::array<std::size_t, 4> weekend{6, 20, 38, 48};
    static_assert(weekday.size() + weekend.size() == periods);
    std::array<std::uint8_t, half_hours_per_week> found{};
    for (std::size_t i = 0; i < found.size(); ++i) {
      const auto passed = [&](const auto& ends) {
        return std::ranges::upper_bound(ends, i % 48) - ends.begin();
      };
      found[i] = static_cast<std::uint8_t>(i / 48 < 5 ? passed(weekday)
                                                      : std::ssize(weekday) + passed(weekend));
    }
    return found;
  }();
  return by_half_hour[half_hour];
}

PaceFit::PaceFit(const FittedArea& area)
    : area_(area),
      priors_(paces_by_half_hour(area.assumed)),
      week_(2 * half_hours_per_week, 1),
      roads_(area.roads.size(), periods),
      turns_(area.turns.size(), 1),
      ends_(2 * area.roads.size(), 1),
      planned_roads_(area.roads.size(), 1),
      planned_ends_(2 * area.roads.size(), 1) {
  for (const FittedArea::Road& road : area.roads)
    curves_.push_back(area.assumed.speeds().road(area.assumed.roads().edges[road.edge]).curve);
  add_factors();
}

/// A prior is the variance that one second of driving adds, over the variance of the factor between
/// groups. The former is about 15 s, so 1,500 s stands for groups that differ by a tenth, and 150 s
/// for groups that differ by a third.
void PaceFit::add_factors() {
  using Road = FittedArea::Road;
  const auto by_road = [&](auto key) {
    return [&, key](std::size_t row) -> std::uint64_t { return key(area_.roads[row]); };
  };
  const auto all = [](std::size_t /*row*/) { return 0; };
  const auto own = [](std::size_t row) { return row; };
  const auto road_class = by_road([](const Road& road) { return group_key(0, road.road_class); });
  const auto district =
      by_road([](const Road& road) { return group_key(road.district, road.is_fast()); });
  const auto neighbourhood =
      by_road([](const Road& road) { return group_key(road.neighbourhood, road.is_fast()); });
  const auto direction = by_road([](const Road& road) { return road.direction; });
  const auto whole_street = by_road([](const Road& road) { return road.whole_street; });
  const auto street = by_road([](const Road& road) { return road.street; });

  // A row of the week is twice its half hour, and one more for fast roads.
  const auto hour = [](std::size_t row) { return row / 4 % 24; };
  const auto day = [](std::size_t row) { return row / 96; };
  const auto kind_of_day = [=](std::size_t row) { return std::max<std::size_t>(day(row), 4); };
  week_.add_factor(all, 100);
  week_.add_factor([=](std::size_t row) { return group_key(hour(row) / 3, day(row) / 5); }, 3000);
  week_.add_factor([=](std::size_t row) { return group_key(hour(row), kind_of_day(row)); }, 10'000);
  week_.add_factor([=](std::size_t row) { return group_key(row % 96, kind_of_day(row)); }, 20'000);
  week_.add_factor([=](std::size_t row) { return group_key(hour(row) / 6, day(row)); }, 10'000);
  week_.add_factor([=](std::size_t row) { return group_key(hour(row) / 2, day(row), row % 2); },
                   200'000);

  roads_.add_factor(all, 100);
  roads_.add_factor(road_class, 500);
  roads_.add_factor(district, 1500);
  roads_.add_factor(neighbourhood, 1000);
  roads_.add_factor(direction, 1500);
  roads_.add_factor(whole_street, 1000);
  roads_.add_factor(street, 500);
  roads_.add_factor(own, 150);
  roads_.add_factor(road_class, 10'000, true);
  roads_.add_factor(district, 5000, true);
  roads_.add_factor(neighbourhood, 3000, true);
  roads_.add_factor(direction, 5000, true);
  roads_.add_factor(street, 1000, true);
  roads_.add_factor(own, 600, true);

  turns_.add_factor(all, 100);
  turns_.add_factor([&](std::size_t row) { return area_.turns[row].type; }, 100);
  turns_.add_factor([&](std::size_t row) { return district(area_.turns[row].road); }, 500);
  turns_.add_factor([&](std::size_t row) { return area_.turns[row].road; }, 40);
  turns_.add_factor(own, 25);

  // A row of the ends is twice its road, and one more for stopping.
  const auto by_end = [](auto key) {
    return [key](std::size_t row) { return group_key(key(row / 2), row % 2); };
  };
  for (FactorModel* ends : {&ends_, &planned_ends_}) {
    ends->add_factor(by_end(all), 50);
    ends->add_factor(by_end(road_class), 200);
    ends->add_factor(by_end(neighbourhood), 200);
    ends->add_factor(by_end(street), 200);
    ends->add_factor(by_end(own), 100);
  }

  planned_roads_.add_factor(all, 100);
  planned_roads_.add_factor(road_class, 3000);
  planned_roads_.add_factor(district, 3000);
  planned_roads_.add_factor(neighbourhood, 1500);
  planned_roads_.add_factor(direction, 3000);
  planned_roads_.add_factor(whole_street, 1500);
  planned_roads_.add_factor(street, 700);
  planned_roads_.add_factor(own, 400);
}

void PaceFit::fit_known(const ObservationLog& log, const Weigh& weigh, const Progress& progress) {
  constexpr int passes = 20;
  for (int round = 0; round < passes; ++round) {
    progress("Fitting speeds", static_cast<double>(round) / passes);
    // The week and the roads would both take up the same error if they moved at once.
    if (round % 4 == 0) {
      pass(log, weigh, Stage::week);
      week_.update();
      continue;
    }
    pass(log, weigh, Stage::roads);
    for (FactorModel* model : {&roads_, &turns_, &ends_}) model->update();
  }
}

void PaceFit::fit_planned(const ObservationLog& log, const Weigh& weigh) {
  constexpr int passes = 40;  // a whole trip says less of each road, so it takes more
  for (int round = 0; round < passes; ++round) {
    pass(log, weigh, Stage::planned);
    planned_roads_.update();
    planned_ends_.update();
  }
}

std::vector<Seconds> PaceFit::planned_times(const ObservationLog& log) {
  std::vector<Seconds> times;
  log.for_each([&](const Observation& observation, std::span<const Term> terms) {
    double expected = observation.fixed_s;
    for (const Term& term : terms)
      expected += share_of(term, observation.half_hour, Stage::planned).seconds();
    times.emplace_back(expected);
  });
  return times;
}

void PaceFit::pass(const ObservationLog& log, const Weigh& weigh, Stage stage) {
  // A whole trip that is further off than this factor says little more than one that is just so
  // far.
  constexpr float trusted = 1.5;
  // The priors of known paths are for times between fixes. A second of a whole trip, on roads that
  // are only a guess, has several times their variance.
  constexpr float weight_of_planned = 0.4F;
  if (stage == Stage::week) week_.clear_times();
  for (FactorModel* model : {&planned_roads_, &planned_ends_}) model->clear_times();
  if (stage == Stage::roads) {
    for (FactorModel* model : {&roads_, &turns_, &ends_}) model->clear_times();
  }
  std::vector<Share> shares;
  log.for_each([&](const Observation& observation, std::span<const Term> terms) {
    auto weight = static_cast<float>(weigh(observation));
    if (weight == 0) return;
    if (observation.is_planned && stage != Stage::planned) weight *= weight_of_planned;
    shares.clear();
    float expected = observation.fixed_s;
    for (const Term& term : terms)
      expected += shares.emplace_back(share_of(term, observation.half_hour, stage)).seconds();
    if (!(expected > 0)) return;
    float ratio = observation.seconds / expected;
    if (observation.is_planned) ratio = std::clamp(ratio, 1 / trusted, trusted);
    for (const Share& share : shares) {
      if (share.cell == nullptr) continue;
      share.cell->spent_s += weight * share.seconds() * ratio;
      share.cell->expected_s += weight * share.unit_s;
    }
  });
}

PaceFit::Share PaceFit::share_of(const Term& term, std::size_t half_hour, Stage stage) {
  const std::uint32_t row =
      (term.kind == Term::turn ? area_.row_of_turn : area_.row_of_heading)[term.index];
  if (row == FittedArea::outside) return {nullptr, term.kind == Term::road ? term.amount : 0};
  if (term.kind == Term::road) {
    FactorModel::Cell& of_week = week_.at(week_row(row, half_hour));
    FactorModel::Cell& own = roads_.at(row, period_of(half_hour));
    const float prior = term.amount * prior_pace(row, half_hour);
    if (stage == Stage::week) return {&of_week, prior * own.value};
    if (stage == Stage::roads) return {&own, prior * of_week.value};
    return {&planned_roads_.at(row), prior * of_week.value * own.value};
  }
  const bool turns = term.kind == Term::turn;
  FactorModel::Cell& own = turns ? turns_.at(row) : ends_.at(end_row(row, term.kind));
  const float prior =
      term.amount * (turns ? static_cast<float>(area_.turns[row].prior.count()) : prior_terminal_s);
  if (stage == Stage::roads) return {&own, prior};
  return {stage == Stage::planned && !turns ? &planned_ends_.at(end_row(row, term.kind)) : nullptr,
          prior * own.value};
}

Seconds PaceFit::terminal_delay(std::size_t road, Term::Kind end, traffic::PathKind kind) const {
  const std::size_t row = end_row(road, end);
  return Seconds(prior_terminal_s * ends_.at(row).value *
                 (kind == traffic::PathKind::planned ? planned_ends_.at(row).value : 1));
}

double PaceFit::traversals(std::size_t road) const {
  const Seconds once = std::max<Seconds>(
      area_.assumed.roads().edges[area_.roads[road].edge].free_flow, Seconds(0.01));
  double sum = 0;
  for (std::size_t half_hour = 0; half_hour < half_hours_per_week; half_hour += 5)
    sum += prior_pace(road, half_hour) * week_.at(week_row(road, half_hour)).value;
  return roads_.expected_s(road) / (once.count() * sum / std::ceil(half_hours_per_week / 5.0));
}

}  // namespace edsger::preprocess
