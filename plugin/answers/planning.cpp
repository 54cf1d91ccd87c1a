#include "plugin/answers/planning.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/osrm/parameters.hpp"

namespace edsger::plugin {
namespace {

using routing::PlanOptions;

void require(bool holds, const std::string& message) {
  if (!holds) throw ApiError(codes::invalid_options, message);
}

void take_objective(Options& options, const routing::Query& query, PlanOptions& plan) {
  constexpr std::size_t most_coordinates = 10;
  constexpr auto names = std::to_array<std::string_view>({"mean", "p80", "p90", "p95", "on_time"});
  const std::string_view name = names.at(options.take_word("objective", names));
  if (name == "mean") return;
  if (name == "on_time") {
    plan.objective = PlanOptions::Objective::on_time;
    require(plan.budget || plan.arrive_by, "'objective=on_time' needs 'budget' or 'arrive_by'");
  } else {
    plan.objective = PlanOptions::Objective::quantile;
    plan.quantile = parse_number(name.substr(1)).value_or(0) / 100;
  }
  require(query.algorithm == routing::Algorithm::edsger_star,
          fmt::format("'objective={}' needs 'algorithm=edsger-star'", name));
  if (query.locations.size() > most_coordinates) {
    throw ApiError(codes::too_big, fmt::format("'objective={}' takes at most {} coordinates", name,
                                               most_coordinates));
  }
}

std::size_t take_alternatives(Options& options) {
  constexpr std::size_t most = 5;
  const std::optional<std::string> text = options.take("alternatives");
  if (!text || *text == "false") return 0;
  return *text == "true" ? 1 : parse_count("alternatives", *text, 0, most);
}

}  // namespace

routing::Planner& thread_planner() {
  thread_local routing::Planner planner;
  return planner;
}

PlanOptions take_time_options(Call& call) {
  Options& options = call.url.options;
  PlanOptions plan;
  if (const auto seconds = options.take_number("budget", 0, planning_horizon.count(), "seconds")) {
    plan.budget = Seconds(*seconds);
  }
  const auto confidence = options.take_number("confidence", 0.001, 0.999, "a probability");
  require(options.has("arrive_by") || !options.has("confidence"), "'confidence' needs 'arrive_by'");
  require(!options.has("arrive_by") || (!options.has("depart_at") && !plan.budget),
          "'arrive_by' sets the departure and the budget, so it takes neither 'depart_at' nor "
          "'budget'");
  plan.confidence = confidence.value_or(plan.confidence);
  plan.arrive_by = take_future_time(call, "arrive_by", Seconds(0));
  return plan;
}

PlanOptions take_plan_options(Call& call, const routing::Query& query) {
  Options& options = call.url.options;
  PlanOptions plan = take_time_options(call);
  take_objective(options, query, plan);
  plan.alternatives = take_alternatives(options);
  if (options.take_flag("corridor", false)) plan.corridor = take_corridor_options(options);
  return plan;
}

routing::CorridorOptions take_corridor_options(Options& options) {
  routing::CorridorOptions corridor;
  constexpr std::size_t most = routing::CorridorOptions::most_paths;
  corridor.paths = options.take_count("paths", 1, most, corridor.paths);
  corridor.detours = options.take_count("detours", 0, most, corridor.detours);
  return corridor;
}

}  // namespace edsger::plugin
