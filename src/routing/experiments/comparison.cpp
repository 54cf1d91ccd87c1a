#include "edsger/routing/comparison.hpp"

#include <atomic>
#include <cmath>

#include <fmt/core.h>

#include "edsger/base/json_writer.hpp"
#include "edsger/base/parallel.hpp"

namespace edsger::routing {
namespace {

std::string_view name_of(Initial initial) {
  return initial_names[static_cast<std::size_t>(initial)];
}

Estimate estimate(std::span<const Run> runs, const std::function<double(const Run&)>& measure) {
  const auto count = static_cast<double>(runs.size());
  double mean = 0;
  for (const Run& run : runs) mean += measure(run) / count;
  double squares = 0;
  for (const Run& run : runs) squares += std::pow(measure(run) - mean, 2);
  // Student's quantile to second order in 1 / n, which is within 1% from six runs on.
  const double quantile = 1.96 + 2.372 / (count - 1) + 2.823 / std::pow(count - 1, 2);
  return {mean, quantile * std::sqrt(squares / (count - 1) / count)};
}

double loss_percent(const Run& run, std::size_t algorithm) {
  const Seconds time = run.times[algorithm];
  return time == run.hindsight ? 0 : 100 * (time / run.hindsight - 1);
}

Comparison summarize(Initial initial, std::span<const std::string_view> algorithms,
                     std::span<const Run> runs) {
  Comparison result{initial, estimate(runs, [](const Run& run) { return run.hindsight.count(); })};
  for (std::size_t a = 0; a < algorithms.size(); ++a) {
    result.rows.push_back({std::string(algorithms[a]),
                           estimate(runs, [&](const Run& run) { return run.times[a].count(); }),
                           estimate(runs, [&](const Run& run) { return loss_percent(run, a); }),
                           estimate(runs, [&](const Run& run) {
                             return loss_percent(run, a) - loss_percent(run, 0);
                           })});
  }
  for (std::size_t a = 0; a < runs.front().decision_times.size(); ++a) {
    result.rows[a].decision_seconds =
        estimate(runs, [&](const Run& run) { return run.decision_times[a].count(); });
  }
  return result;
}

void write(JsonWriter& json, std::string_view key, Estimate value) {
  json.key(key).begin_object().key("mean").number(value.mean);
  json.key("margin").number(value.margin).end_object();
}

std::string cell(Estimate value, double unit = 1) {
  if (!std::isfinite(value.mean)) return fmt::format("{:^19}", "unbounded");
  return fmt::format("{:>9.3f} ± {:<7.3f}", value.mean / unit, value.margin / unit);
}

}  // namespace

std::vector<Comparison> compare(std::span<const std::string_view> algorithms,
                                const SimulationOptions& options, const MakeRun& make_run) {
  std::vector<Comparison> results;
  for (const Initial initial : options.initial) {
    const std::string stage = fmt::format("Driving from {} states", name_of(initial));
    std::vector<Run> runs(options.runs);
    std::atomic<std::size_t> done = 0;
    parallel_for(runs.size(), options.threads, [&](std::size_t run, std::size_t worker) {
      auto random =
          markov::Random(options.seed).branch(static_cast<std::size_t>(initial)).branch(run);
      runs[run] = make_run(initial, random, worker);
      options.progress(stage, static_cast<double>(++done) / static_cast<double>(runs.size()));
    });
    results.push_back(summarize(initial, algorithms, runs));
  }
  return results;
}

std::string comparison_json(std::span<const Comparison> results, const SimulationOptions& options) {
  std::string out;
  JsonWriter json(out);
  json.begin_object().key("runs").integer(static_cast<std::int64_t>(options.runs));
  json.key("initial").begin_object();
  for (const Comparison& result : results) {
    json.key(name_of(result.initial)).begin_object();
    write(json, "hindsight_s", result.hindsight_seconds);
    json.key("algorithms").begin_object();
    for (const Comparison::Row& row : result.rows) {
      json.key(row.algorithm).begin_object();
      write(json, "time_s", row.seconds);
      write(json, "loss_percent", row.loss_percent);
      write(json, "extra_loss_percent", row.extra_loss_percent);
      if (row.decision_seconds) write(json, "decision_s", *row.decision_seconds);
      json.end_object();
    }
    json.end_object().end_object();
  }
  json.end_object().end_object();
  return out;
}

std::string comparison_table(std::span<const Comparison> results,
                             const SimulationOptions& options) {
  std::string out = fmt::format("Means of {} runs, with 95% confidence intervals\n", options.runs);
  for (const Comparison& result : results) {
    const Comparison::Row& first = result.rows.front();
    std::size_t width = 12;
    for (const Comparison::Row& row : result.rows)
      width = std::max(width, row.algorithm.size() + 1);
    out += fmt::format("\nInitial states: {}\n{:{}}{:^19}{:^19}{:^19}{}\n", name_of(result.initial),
                       "", width, "minutes", "loss (%)", "over " + first.algorithm,
                       first.decision_seconds ? "     search (ms)" : "");
    out += fmt::format("{:<{}}{}\n", "hindsight", width, cell(result.hindsight_seconds, 60));
    for (const Comparison::Row& row : result.rows) {
      out += fmt::format("{:<{}}{}{}{:19}{}\n", row.algorithm, width, cell(row.seconds, 60),
                         cell(row.loss_percent), &row == &first ? "" : cell(row.extra_loss_percent),
                         row.decision_seconds ? cell(*row.decision_seconds, 1e-3) : "");
    }
  }
  return out;
}

}  // namespace edsger::routing
