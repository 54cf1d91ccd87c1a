#include "src/routing/policy/rules.hpp"

#include "src/base/cancellation_point.hpp"

namespace edsger::routing {
namespace {

constexpr std::size_t most_tries = 40;
constexpr std::size_t most_conditions = 3;
/// In seconds: what a rule must save when it applies, and on average over all trips.
constexpr double least_saving = 1;
constexpr double least_mean_saving = 1e-3;
/// Stands for an infinite time, so that differences exist.
constexpr double endless = 1e9;

/// Starts from the best exit for clear roads, and again and again puts the rule in front that best
/// mends the state in which most is lost.
class RuleFinder {
 public:
  RuleFinder(const traffic::Model& model, const ReducedProcess& followed, const ExitValues& values,
             std::span<const double> law)
      : model_(model), followed_(followed), values_(values), law_(law) {}

  Choice find() {
    choice_ = {{{.exit = best_exit(followed_.all_clear())}}, std::vector<std::size_t>(law_.size())};
    std::vector<bool> tried(law_.size());
    for (std::size_t attempt = 0; attempt < most_tries; ++attempt) {
      cancellation_point();
      std::size_t worst = 0;
      double most_lost = 0;
      for (std::size_t state = 0; state < law_.size(); ++state) {
        const double lost = tried[state] ? 0 : gain(state, best_exit(state));
        if (lost <= most_lost) continue;
        worst = state;
        most_lost = lost;
      }
      if (most_lost < least_mean_saving) break;
      tried[worst] = true;
      mend(worst);
    }
    std::ranges::reverse(choice_.cases);
    for (std::size_t& index : choice_.case_of) index = choice_.cases.size() - 1 - index;
    return std::move(choice_);
  }

 private:
  /// A condition, as the levels of a process in which it holds.
  struct Test {
    ProcessId process;
    Condition condition;
    std::vector<bool> passes;
  };
  struct Draft {
    std::vector<Condition> when;
    std::vector<std::size_t> states;
    double gain = 0;
  };

  double value(std::size_t exit, std::size_t state) const {
    return std::min(values_[exit][state], endless);
  }
  std::size_t best_exit(std::size_t state) const {
    std::size_t best = 0;
    for (std::size_t exit = 1; exit < values_.size(); ++exit) {
      if (value(exit, state) < value(best, state)) best = exit;
    }
    return best;
  }
  double gain(std::size_t state, std::size_t exit) const {
    return law_[state] * (value(choice_.exit_in(state), state) - value(exit, state));
  }

  /// All that hold in a state: disruptions first, and the wider of two first.
  std::vector<Test> tests_of(std::size_t state) const {
    std::vector<Test> tests;
    for (const ProcessId id : followed_.processes().ids()) {
      const Process& process = followed_.processes()[id];
      const std::size_t level = followed_.level(state, id);
      Test test{id, {process.incident, process.section, level != 0}};
      test.passes.assign(process.chain.size(), level != 0);
      test.passes[0] = level == 0;
      tests.push_back(test);
      if (level == 0 || process.incident != nullptr) continue;
      const auto& names = model_.sections().chain(process.section)->state_names;
      test.condition.state = names[level];
      for (std::size_t i = 0; i < names.size(); ++i) test.passes[i] = names[i] == names[level];
      tests.push_back(test);
    }
    std::stable_partition(tests.begin(), tests.end(),
                          [](const Test& test) { return test.condition.disrupted; });
    return tests;
  }

  /// The draft with the one more condition that gains most; nothing if none narrows it.
  std::optional<Draft> narrowed(const Draft& draft, std::span<const Test> tests,
                                std::span<const double> gains) const {
    const Test* best = nullptr;
    double best_gain = -infinity;
    for (const Test& test : tests) {
      double sum = 0;
      bool narrows = false;
      for (const std::size_t state : draft.states) {
        if (test.passes[followed_.level(state, test.process)]) {
          sum += gains[state];
        } else {
          narrows = true;
        }
      }
      if (!narrows || sum <= best_gain + 1e-9) continue;
      best = &test;
      best_gain = sum;
    }
    if (best == nullptr) return std::nullopt;
    Draft result{draft.when, draft.states, best_gain};
    std::erase_if(result.when, [&](const Condition& wider) {
      return wider.section.valid() && wider.section == best->condition.section;
    });
    result.when.push_back(best->condition);
    std::erase_if(result.states, [&](std::size_t state) {
      return !best->passes[followed_.level(state, best->process)];
    });
    return result;
  }

  void mend(std::size_t seed) {
    constexpr double worth_a_condition = 1.05;
    const std::size_t exit = best_exit(seed);
    const std::vector<Test> tests = tests_of(seed);
    std::vector<double> gains;
    std::optional<Draft> draft(std::in_place);
    for (std::size_t state = 0; state < law_.size(); ++state) {
      gains.push_back(gain(state, exit));
      draft->states.push_back(state);
    }
    Draft best;
    for (std::size_t i = 0; i < most_conditions && (draft = narrowed(*draft, tests, gains)); ++i) {
      if (draft->gain > worth_a_condition * best.gain) best = *draft;
    }
    double changed = 0;
    for (const std::size_t state : best.states) {
      if (choice_.exit_in(state) != exit) changed += law_[state];
    }
    if (best.gain < std::max(least_mean_saving, least_saving * changed)) return;
    for (const std::size_t state : best.states) choice_.case_of[state] = choice_.cases.size();
    choice_.cases.push_back({std::move(best.when), exit});
  }

  const traffic::Model& model_;
  const ReducedProcess& followed_;
  const ExitValues& values_;
  std::span<const double> law_;
  Choice choice_;  // its cases are in reverse until the end
};

}  // namespace

Choice choose(const traffic::Model& model, const ReducedProcess& followed, const ExitValues& values,
              std::span<const double> law) {
  return RuleFinder(model, followed, values, law).find();
}

}  // namespace edsger::routing
