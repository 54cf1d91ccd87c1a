#include "plugin/answers/reliability.hpp"

namespace edsger::plugin {
namespace {

using routing::TravelTime;

void write_distribution(JsonWriter& json, const TravelTime& time) {
  constexpr double tolerance = 0.004;
  json.begin_array();
  for (const TravelTime::Point& point : time.curve(tolerance)) {
    json.begin_array().number(point.time.count(), 1).number(point.probability, 4).end_array();
  }
  json.end_array();
}

}  // namespace

void write_percentiles(JsonWriter& json, const TravelTime& time, Seconds before) {
  for (const auto& [name, probability] : percentiles) {
    json.key(name).number((before + time.quantile(probability)).count(), 1);
  }
}

Reliability Reliability::of(const routing::Plan& plan, const routing::PlanOptions& options,
                            bool distribution) {
  Reliability reliability{distribution, plan.budget, std::nullopt, options.confidence};
  reliability.has_windows = std::ranges::any_of(plan.query.stops, &routing::Stop::has_window);
  if (options.arrive_by) reliability.departure = plan.query.now + plan.query.departs_in;
  return reliability;
}

void Reliability::write(JsonWriter& json, const routing::Outlook& outlook) const {
  const TravelTime& time = outlook.travel_time;
  const double on_time = on_time_probability(time, budget.value_or(forever));
  if (departure) {
    // To the second, whatever the sum rounded.
    json.key("depart_at").string(format_instant(*departure + std::chrono::milliseconds(1)));
    constexpr double rounding = 5e-4;  // the search cut the last arrival at the deadline too
    json.key("confidence_met")
        .boolean(on_time >= confidence && outlook.all_on_time + rounding >= confidence);
  }
  json.key("reliability").begin_object();
  json.key("free_flow").number(outlook.free_flow.count(), 1);
  json.key("mean").number(outlook.mean.count(), 1);
  json.key("stddev").number(time.stddev().count(), 1);
  write_percentiles(json, time);
  json.key("fitted_share").number(outlook.fitted_share, 3);
  if (budget) json.key("on_time_probability").number(on_time, 4);
  if (has_windows) json.key("all_on_time_probability").number(outlook.all_on_time, 4);
  if (distribution) write_distribution(json.key("distribution"), time);
  json.end_object();
}

}  // namespace edsger::plugin
