#include "src/routing/policy/iteration.hpp"

#include "src/base/cancellation_point.hpp"
#include "src/routing/policy/branches.hpp"
#include "src/routing/policy/crossings.hpp"
#include "src/routing/policy/rules.hpp"

namespace edsger::routing {
namespace {

using Vector = std::vector<double>;

class Iteration {
 public:
  Iteration(const Trip& trip, const ReducedProcess& followed, const Prices& prices)
      : trip_(trip), followed_(followed), prices_(prices), stages_(prices.size()) {}

  LikeliestWay run(Branches& branches) {
    forecast_at_forks();
    for (const BranchId id : backwards(branches)) sweep(id);
    stages_.front().flow = followed_.law();
    for (const BranchId id : branches.ids()) follow(id, branches[id]);
    LikeliestWay way;
    const Seconds saving(at_departure(along_likeliest(branches, BranchId(0), way.edges)) -
                         at_departure(stages_.front().values));
    if (std::isfinite(saving.count())) way.saving = saving;
    return way;
  }

 private:
  /// All by state.
  struct Stage {
    std::vector<markov::Crossing> crossings;
    Vector forecast;  // the law at its end, whichever way the trip went
    Choice choice;
    ExitValues exit_values;
    Vector values;  // from its start
    Vector flow;    // the chance of entering it
  };

  double at_departure(const Vector& values) const {
    double expected = 0;
    for (std::size_t state = 0; state < followed_.size(); ++state) {
      if (const double chance = followed_.law()[state]; chance > 0)
        expected += chance * values[state];
    }
    return expected;
  }

  /// The values of a trip that takes the likeliest exit of each branch, whatever it sees.
  Vector along_likeliest(const Branches& branches, BranchId id,
                         std::vector<graph::EdgeId>& edges) const {
    const Branch& branch = branches[id];
    for (const Drive& drive : branch.drives) edges.push_back(drive.edge);
    Vector values(followed_.size());
    if (!branch.exits.empty()) {
      const auto chance_of = [&](const Branch::Exit& exit) {
        double chance = exit.to == branch.usual ? branch.probability : 0;
        for (const Rule& rule : branch.rules) {
          chance += rule.probability * (static_cast<int>(rule.take == exit.to) -
                                        static_cast<int>(branch.usual == exit.to));
        }
        return chance;
      };
      const auto [to, turn] = std::ranges::max(branch.exits, {}, chance_of);
      values = along_likeliest(branches, to, edges);
      for (double& value : values) value += trip_.turn_time(id, turn).count();
    }
    const auto& crossings = stages_[id].crossings;
    for (std::size_t piece = crossings.size(); piece-- > 0;)
      values = crossings[piece].expected_times(values);
    return values;
  }

  void forecast_at_forks() {
    std::vector<BranchId> forks;
    for (const BranchId id : prices_.ids()) {
      if (trip_.branches[id].exits.size() > 1 && prices_[id].end() < forever) forks.push_back(id);
    }
    std::ranges::sort(forks, {}, [&](BranchId id) { return prices_[id].end(); });
    Vector law = followed_.law();
    Seconds time = trip_.query.departs_in;
    for (const BranchId id : forks) {
      // The law only weighs the states for the rules, so a recent one will do.
      if (const Seconds later = prices_[id].end();
          later - time > (later - prices_.front().start) / 5) {
        law = passing(followed_, later - time).law_at_end(law);
        time = later;
      }
      stages_[id].forecast = law;
    }
  }

  void sweep(BranchId id) {
    cancellation_point();
    Stage& stage = stages_[id];
    const bool open = prices_[id].end() < forever;
    stage.values.assign(followed_.size(), open ? 0 : infinity);
    if (!open) return;
    for (const auto& [to, turn] : trip_.branches[id].exits) {
      for (double& value : stage.exit_values.emplace_back(stages_[to].values)) {
        value += trip_.turn_time(id, turn).count();
      }
    }
    if (!stage.exit_values.empty()) {
      stage.choice = stage.exit_values.size() > 1
                         ? choose(trip_.model, followed_, stage.exit_values, stage.forecast)
                         : Choice{{{.exit = 0}}, std::vector<std::size_t>(followed_.size())};
      for (std::size_t state = 0; state < followed_.size(); ++state) {
        stage.values[state] = stage.exit_values[stage.choice.exit_in(state)][state];
      }
    }
    stage.crossings = crossings_of(trip_, followed_, prices_[id]);
    for (auto piece = stage.crossings.rbegin(); piece != stage.crossings.rend(); ++piece) {
      stage.values = piece->expected_times(stage.values);
    }
  }

  /// Passes the flow through a branch and on to its exits.
  void follow(BranchId id, Branch& branch) {
    Stage& stage = stages_[id];
    const auto& cases = stage.choice.cases;
    branch.ends_after = prices_[id].end() - trip_.query.departs_in;
    branch.probability = std::accumulate(stage.flow.begin(), stage.flow.end(), 0.0);
    if (branch.exits.empty()) return;
    const std::size_t usual = cases.empty() ? 0 : cases.back().exit;
    branch.usual = branch.exits[usual].to;
    if (cases.empty() || branch.probability == 0) return;

    for (const markov::Crossing& piece : stage.crossings) stage.flow = piece.law_at_end(stage.flow);
    for (const auto& [when, exit] : cases) branch.rules.push_back({when, branch.exits[exit].to});
    for (std::size_t state = 0; state < followed_.size(); ++state) {
      const double chance = stage.flow[state];
      if (chance <= negligible) continue;
      Rule& rule = branch.rules[stage.choice.case_of[state]];
      const std::size_t exit = stage.choice.exit_in(state);
      rule.probability += chance;
      if (exit != usual) {
        rule.saving +=
            chance * Seconds(stage.exit_values[usual][state] - stage.exit_values[exit][state]);
      }
      stages_[rule.take].flow.resize(followed_.size());
      stages_[rule.take].flow[state] += chance;
    }
    branch.rules.pop_back();
    std::erase_if(branch.rules, [](const Rule& rule) { return rule.probability < 1e-6; });
    while (!branch.rules.empty() && branch.rules.back().take == branch.usual)
      branch.rules.pop_back();
    for (Rule& rule : branch.rules) rule.saving /= rule.probability;
  }

  static constexpr double negligible = 1e-12;

  const Trip& trip_;
  const ReducedProcess& followed_;
  const Prices& prices_;
  IdVector<BranchId, Stage> stages_;
};

}  // namespace

LikeliestWay iterate_values(const Trip& trip, const ReducedProcess& followed, const Prices& prices,
                            Branches& branches) {
  return Iteration(trip, followed, prices).run(branches);
}

}  // namespace edsger::routing
