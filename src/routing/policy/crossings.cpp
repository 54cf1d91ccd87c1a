#include "src/routing/policy/crossings.hpp"

#include "src/base/cancellation_point.hpp"

namespace edsger::routing {
namespace {

using graph::SectionId;

/// What bears on a slice.
struct Influences {
  struct Cover {
    ProcessId process;
    bool spillback;
    bool closed;

    bool operator==(const Cover&) const = default;
  };

  ProcessId section;
  std::vector<Cover> covers;

  bool operator==(const Influences&) const = default;
};

/// Slices in a row under the same influences.
struct Run {
  Influences influences;
  Slice first;
  Seconds pauses{0};
  Seconds driving{0};
  Seconds usual{0};
  std::vector<Seconds> under_covers;  // the driving time while each is there
};

class CrossingMaker {
 public:
  CrossingMaker(const Trip& trip, const ReducedProcess& followed)
      : trip_(trip), followed_(followed) {}

  std::vector<markov::Crossing> make(const PricedBranch& priced) {
    for (const Run& run : cut(priced)) {
      cancellation_point();
      for (const Influences::Cover& cover : run.influences.covers) {
        if (cover.closed) add_wait(cover.process);
      }
      add_drive(run);
    }
    return std::move(crossings_);
  }

 private:
  std::vector<Run> cut(const PricedBranch& priced) const {
    std::vector<Run> runs;
    std::vector<Seconds> under_covers;
    for (const Slice& slice : priced.slices) {
      Influences influences{followed_.find(slice.step.part.section)};
      under_covers.clear();
      // An effect applies to the road with its queues, and not on top of another incident.
      const bool has_others = std::ranges::any_of(slice.step.covers, [&](const auto& entry) {
        return slice.step.part.under(*entry.cover) && !followed_.find(entry.incident).valid();
      });
      const Seconds open = has_others ? slice.usual : slice.driving;
      for (const auto& [incident, cover] : slice.step.covers) {
        if (!slice.step.part.under(*cover)) continue;
        if (const ProcessId process = followed_.find(incident); process.valid()) {
          influences.covers.push_back({process, cover->spillback, cover->closed()});
          under_covers.push_back(
              cover->closed() ? Seconds(0) : time_under(*cover, slice.step.part.length(), open));
        } else {
          influences.section = {};  // only EDSGER* knows what this incident does there
        }
      }
      if (runs.empty() || runs.back().influences != influences) {
        runs.push_back({std::move(influences), slice});
        runs.back().under_covers.resize(under_covers.size());
      }
      Run& run = runs.back();
      run.pauses += slice.step.pause + slice.step.delay;
      run.driving += slice.driving;
      run.usual += slice.usual;
      for (std::size_t i = 0; i < under_covers.size(); ++i) {
        if (under_covers[i] > Seconds(0)) {
          run.under_covers[i] += std::max(under_covers[i], slice.driving);
        }
      }
    }
    return runs;
  }

  /// A closure is a gate of no length. It does not come back, so one for each branch is enough.
  void add_wait(ProcessId closure) {
    if (std::ranges::count(waited_for_, closure) > 0) return;
    waited_for_.push_back(closure);
    std::vector<double> speeds(followed_.size());
    for (std::size_t state = 0; state < speeds.size(); ++state) {
      speeds[state] = followed_.level(state, closure) == 0 ? 1 : 0;
    }
    crossings_.emplace_back(followed_.generator(), std::move(speeds), 1e-3);
  }

  void add_drive(const Run& run) {
    const auto& [section, covers] = run.influences;
    if (run.pauses + run.driving <= Seconds(0)) return;
    const std::vector<Seconds> by_section = times_by_section(run);
    std::vector<double> speeds(followed_.size());
    for (std::size_t state = 0; state < speeds.size(); ++state) {
      Seconds time = section.valid() ? by_section[state] : run.driving;
      for (std::size_t i = 0; i < covers.size(); ++i) {
        if (followed_.level(state, covers[i].process) == 0) continue;
        time = std::max(time, run.under_covers[i]);
      }
      speeds[state] = 1 / (time + run.pauses).count();
    }
    crossings_.emplace_back(followed_.generator(), std::move(speeds), 1);
  }

  /// By state. The global state, and the neighbours that are not followed, count by their chance.
  std::vector<Seconds> times_by_section(const Run& run) const {
    if (!run.influences.section.valid()) return {};
    const SectionId section = run.first.step.part.section;
    const Seconds time = run.first.entered;
    std::vector<ProcessId> neighbours;
    double others_clear = 1;
    for (const SectionId neighbour : trip_.model.sections().neighbours(section)) {
      if (const ProcessId process = followed_.find(neighbour); process.valid()) {
        neighbours.push_back(process);
      } else {
        others_clear *= 1 - RoughChain(trip_, neighbour).chance(time);
      }
    }

    const std::vector<double> global = global_law(trip_, time);
    std::vector<std::array<Seconds, 2>> by_level;
    for (std::size_t level = 0; level < trip_.model.sections().chain(section)->size(); ++level) {
      by_level.push_back({run.usual * slowdown(section, level, global, 1 - others_clear),
                          run.usual * slowdown(section, level, global, 1)});
    }
    std::vector<Seconds> times(followed_.size());
    for (std::size_t state = 0; state < times.size(); ++state) {
      const bool near = std::ranges::any_of(
          neighbours, [&](ProcessId process) { return followed_.level(state, process) != 0; });
      times[state] = by_level[followed_.level(state, run.influences.section)][near ? 1 : 0];
    }
    return times;
  }

  /// The mean factor on the free-flow time; or by the mean speed, if some speed is 0.
  double slowdown(SectionId section, std::size_t level, std::span<const double> global,
                  double near) const {
    const graph::Section& road = trip_.model.roads().sections[section];
    double pace = 0;
    double speed = 0;
    for (std::size_t g = 0; g < global.size(); ++g) {
      const auto& rules = trip_.model.sections().chain(section)->regimes[g].speeds[level];
      for (const auto& [rule, chance] :
           {std::pair(rules[0], 1 - near), std::pair(rules[1], near)}) {
        if (global[g] * chance <= 0) continue;
        pace += global[g] * chance / rule.factor_on(road);
        speed += global[g] * chance * rule.factor_on(road);
      }
    }
    return pace < infinity ? pace : 1 / speed;
  }

  const Trip& trip_;
  const ReducedProcess& followed_;
  std::vector<ProcessId> waited_for_;
  std::vector<markov::Crossing> crossings_;
};

}  // namespace

std::vector<markov::Crossing> crossings_of(const Trip& trip, const ReducedProcess& followed,
                                           const PricedBranch& priced) {
  return CrossingMaker(trip, followed).make(priced);
}

markov::Crossing passing(const ReducedProcess& followed, Seconds time) {
  return {followed.generator(), std::vector<double>(followed.size(), 1), time.count()};
}

}  // namespace edsger::routing
