#include "plugin/answers/reliability.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"

namespace edsger::plugin {
namespace {

using routing::Query;
using routing::TravelTime;

constexpr std::chrono::days furthest(31);
/// Durations are written to a tenth of a second, and one that comes back as a budget must do.
constexpr Seconds rounding(0.05);

std::optional<double> take_number(Options& options, std::string_view name, double least,
                                  double most, std::string_view what) {
  const std::optional<std::string> text = options.take(name);
  if (!text) return std::nullopt;
  const std::optional<double> number = parse_number(*text);
  if (number && *number >= least && *number <= most) return number;
  throw ApiError(number ? codes::invalid_value : codes::invalid_query,
                 fmt::format("'{}' takes {} from {} to {}", name, what, least, most));
}

void require(bool holds, const std::string& message) {
  if (!holds) throw ApiError(codes::invalid_options, message);
}

void write_distribution(JsonWriter& json, const TravelTime& time) {
  constexpr double tolerance = 0.004;
  json.begin_array();
  for (const TravelTime::Point& point : time.curve(tolerance)) {
    json.begin_array().number(point.time.count(), 1).number(point.probability, 4).end_array();
  }
  json.end_array();
}

void write_incidents(JsonWriter& json, std::span<const routing::Encounter> encounters) {
  json.begin_array();
  for (const routing::Encounter& encounter : encounters) {
    json.begin_object().key("id").string(encounter.incident->report.id);
    json.key("probability_on_arrival").number(encounter.probability_on_arrival, 4);
    json.key("expected_delay").number(encounter.expected_delay.count(), 1);
    json.end_object();
  }
  json.end_array();
}

}  // namespace

Reliability Reliability::take(Call& call) {
  Options& options = call.url.options;
  Reliability asked;
  asked.distribution_ = options.take_flag("distribution", false);
  if (const auto seconds =
          take_number(options, "budget", 0, Seconds(furthest).count(), "seconds")) {
    asked.budget_ = Seconds(*seconds);
  }
  const auto confidence = take_number(options, "confidence", 0.001, 0.999, "a probability");
  const std::optional<std::string> deadline = options.take("arrive_by");
  require(deadline || !confidence, "'confidence' needs 'arrive_by'");
  if (!deadline) return asked;

  require(!options.take("depart_at") && !asked.budget_,
          "'arrive_by' sets the departure and the budget, so it takes neither 'depart_at' nor "
          "'budget'");
  asked.confidence_ = confidence.value_or(asked.confidence_);
  asked.deadline_ = parse_instant(*deadline);
  if (!asked.deadline_) {
    throw ApiError(codes::invalid_query, fmt::format("'arrive_by' takes {}", instant_forms));
  }
  if (*asked.deadline_ < call.now || *asked.deadline_ > call.now + furthest) {
    throw ApiError(codes::invalid_value,
                   fmt::format("'arrive_by' must lie within {} days after now, which is {}",
                               furthest.count(), format_instant(call.now)));
  }
  return asked;
}

void Reliability::take_objective(Options& options, const Query& query) {
  constexpr std::size_t most_coordinates = 10;
  constexpr auto names = std::to_array<std::string_view>({"mean", "p80", "p90", "p95", "on_time"});
  const std::string_view name = names.at(options.take_word("objective", names));
  if (name == "mean") return;
  on_time_ = name == "on_time";
  if (!on_time_) quantile_ = parse_number(name.substr(1)).value_or(0) / 100;
  require(!on_time_ || budget_ || deadline_, "'objective=on_time' needs 'budget' or 'arrive_by'");
  require(query.algorithm == routing::Algorithm::edsger_star,
          fmt::format("'objective={}' needs 'algorithm=edsger-star'", name));
  if (query.locations.size() > most_coordinates) {
    throw ApiError(codes::too_big, fmt::format("'objective={}' takes at most {} coordinates", name,
                                               most_coordinates));
  }
}

std::vector<routing::Route> Reliability::find(Query& query, const FindRoutes& find_routes) {
  if (!deadline_) return find_routes(query, objective());
  const Instant deadline = *deadline_;
  const auto leaving_in = [&](Seconds time) {
    query.departs_in = time;
    budget_ = deadline - query.now - time;
    return find_routes(query, objective());
  };
  const auto time_needed = [&](Seconds departs_in) {
    try {
      return leaving_in(departs_in).front().outlook.travel_time.quantile(confidence_);
    } catch (const routing::NoRoute&) {
      return forever;  // a road has closed for good by then
    }
  };
  return leaving_in(
      routing::latest_departure(query.now, deadline, time_needed).value_or(query.now) - query.now);
}

routing::Objective Reliability::objective() const {
  if (on_time_ && budget_) return routing::by_lateness(*budget_ + rounding);
  return quantile_ ? routing::by_quantile(*quantile_) : routing::Objective();
}

void Reliability::write(JsonWriter& json, const routing::Outlook& outlook) const {
  const TravelTime& time = outlook.travel_time;
  const double on_time = time.probability_within(budget_.value_or(forever) + rounding);
  if (deadline_ && budget_) {
    // To the second, whatever the subtraction rounded.
    json.key("depart_at")
        .string(format_instant(*deadline_ - *budget_ + std::chrono::milliseconds(1)));
    json.key("confidence_met").boolean(on_time >= confidence_);
  }
  json.key("reliability").begin_object();
  json.key("free_flow").number(outlook.free_flow.count(), 1);
  json.key("mean").number(outlook.mean.count(), 1);
  json.key("stddev").number(time.stddev().count(), 1);
  using Percentile = std::pair<std::string_view, double>;
  for (const auto& [name, probability] : {Percentile("p50", 0.5), Percentile("p80", 0.8),
                                          Percentile("p90", 0.9), Percentile("p95", 0.95)}) {
    json.key(name).number(time.quantile(probability).count(), 1);
  }
  if (budget_) json.key("on_time_probability").number(on_time, 4);
  if (distribution_) write_distribution(json.key("distribution"), time);
  json.end_object();
  write_incidents(json.key("incidents"), outlook.encounters);
}

}  // namespace edsger::plugin
