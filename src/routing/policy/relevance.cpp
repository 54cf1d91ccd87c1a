#include "src/routing/policy/relevance.hpp"

#include <map>

#include "src/base/cancellation_point.hpp"
#include "src/routing/search/cost_rules.hpp"

namespace edsger::routing {
namespace {

using graph::SectionId;
using traffic::Incident;

/// A process must promise to save this much on average to be followed.
constexpr Seconds least_worth(0.05);

template <class Item>
std::vector<Item> by_worth(std::vector<std::pair<Seconds, Item>> items) {
  std::ranges::stable_sort(items, std::greater(), &std::pair<Seconds, Item>::first);
  std::vector<Item> sorted;
  for (const auto& [worth, item] : items) {
    if (worth >= least_worth) sorted.push_back(item);
  }
  return sorted;
}

class RelevanceFinder {
 public:
  RelevanceFinder(const Trip& trip, const Prices& prices)
      : trip_(trip), prices_(prices), remaining_(remaining_times(trip, prices)) {}

  Relevance find() {
    Relevance relevance;
    const std::vector<Met> met = incidents_met();
    for (const Met& entry : met) {
      if (!clears_at_random(trip_, *entry.incident)) continue;
      if (std::ranges::count(relevance.random_incidents, entry.incident) > 0) continue;
      relevance.random_incidents.push_back(entry.incident);
    }
    add_incidents(met, relevance);
    relevance.sections = relevant_sections();
    return relevance;
  }

 private:
  /// An incident on one branch.
  struct Met {
    const Incident* incident;
    BranchId branch;
    double chance;  // on arrival
    Seconds delay;  // if it is there then
  };

  /// How much longer the best way through a branch takes than the best of all.
  Seconds regret(BranchId id) const {
    return prices_[id].end() + remaining_[id] - prices_.front().start - remaining_.front();
  }

  std::vector<Met> incidents_met() const {
    std::vector<Met> met;
    for (const BranchId id : prices_.ids()) {
      const auto first = std::ssize(met);
      for (const Slice& slice : prices_[id].slices) {
        for (const auto& [incident, cover] : slice.step.covers) {
          if (!slice.step.part.under(*cover)) continue;
          const Instant arrival = trip_.query.now + slice.entered;
          auto found = std::ranges::find(met.begin() + first, met.end(), incident, &Met::incident);
          if (found == met.end()) {
            found = met.insert(found, {incident, id, incident->lifetime.probability(arrival), {}});
          }
          const Seconds lost = delay_if_there(*cover, slice.step.part.length(), slice.usual);
          const Seconds stays = incident->lifetime.expected_presence(arrival, never);
          found->delay = std::min(found->delay + lost, stays / std::max(found->chance, 1e-9));
        }
      }
    }
    return met;
  }

  /// Whether the trip starts inside a closure that lets it out, which EDSGER* prices.
  bool starts_inside(const Incident& incident) const {
    return incident.lets_vehicles_out() &&
           std::ranges::any_of(trip_.origin.departures, [&](const Position& at) {
             const Covers covers = trip_.snapshot.incidents->on(at.heading);
             return std::ranges::count(covers, &incident, &Covers::value_type::incident) > 0 &&
                    starts_inside_closure(trip_.model.roads(), *trip_.snapshot.incidents,
                                          at.heading, at.offset);
           });
  }

  /// An incident is worth what it saves to know whether it has cleared. Following it also makes the
  /// times after it more exact, which counts for a little.
  void add_incidents(const std::vector<Met>& met, Relevance& relevance) {
    constexpr double for_exactness = 0.01;
    constexpr Seconds decisive(1);
    std::vector<std::pair<Seconds, const Incident*>> worths;
    for (const Incident* incident : relevance.random_incidents) {
      std::vector<Met> own;
      std::ranges::copy_if(met, std::back_inserter(own),
                           [&](const Met& entry) { return entry.incident == incident; });
      Seconds expected(0);
      Seconds worst(0);
      Seconds least_regret = forever;
      for (const Met& entry : own) {
        expected += entry.chance * entry.delay;
        worst += entry.delay;
        least_regret = std::min(least_regret, regret(entry.branch));
      }
      const Seconds off_course = std::max(Seconds(0), least_regret - expected);
      if (off_course < Seconds(1)) swing_ += worst - expected;
      if (starts_inside(*incident)) continue;
      const Seconds saved = use(off_course) * saving(own, expected);
      if (saved >= decisive) relevance.decisive_incidents.push_back(incident);
      worths.emplace_back(saved + for_exactness * use(off_course) * expected, incident);
    }
    relevance.incidents = by_worth(std::move(worths));
    std::stable_partition(relevance.incidents.begin(), relevance.incidents.end(),
                          [&](const Incident* incident) {
                            return std::ranges::count(relevance.decisive_incidents, incident) > 0;
                          });
  }

  /// Against the better of always going round an incident and never doing so.
  Seconds saving(const std::vector<Met>& met, Seconds expected_delay) const {
    Seconds best(0);
    for (const Met& entry : met) {
      for (const auto& [time, detour] : forks_round(entry.branch)) {
        const double there = entry.incident->lifetime.probability(trip_.query.now + time);
        const Seconds round = detour + expected_delay;  // against a clear road
        best = std::max(best, std::min(expected_delay - there * round, (1 - there) * round));
      }
    }
    return best;
  }

  /// A guess at the chance of driving where the expected time is this much longer.
  static double use(Seconds regret) {
    constexpr Seconds scale(60);
    return 1 / (1 + std::pow(regret / scale, 2));
  }

  /// A section is worth what a driver can save who learns, at some fork, that it is disrupted.
  std::vector<Relevance::Section> relevant_sections() const {
    std::map<SectionId, std::pair<Seconds, Relevance::Section>> worths;
    for (const BranchId id : prices_.ids()) {
      if (!(regret(id) < forever)) continue;
      const double used = use(std::max(regret(id) / 4, regret(id) - swing_));
      const std::vector<Fork> forks = forks_round(id);
      SectionId last;
      for (const Slice& slice : prices_[id].slices) {
        const SectionId section = slice.step.part.section;
        if (std::exchange(last, section) == section || !section.valid() || forks.empty()) continue;
        if (trip_.model.sections().chain(section) == nullptr) continue;
        auto& [worth, entry] = worths.try_emplace(section).first->second;
        entry = {section, std::max(entry.arrival, slice.entered)};
        worth = std::max(worth, used * saving(section, slice.entered, forks));
      }
    }
    std::vector<std::pair<Seconds, Relevance::Section>> list;
    list.reserve(worths.size());
    for (const auto& [id, entry] : worths) list.push_back(entry);
    return by_worth(std::move(list));
  }

  struct Fork {
    Seconds time;
    Seconds detour;  // what it costs to keep off the branch from here; below 0 if that is quicker
  };

  /// The forks before a branch from which a driver can both take it and keep off it.
  std::vector<Fork> forks_round(BranchId branch) const {
    const auto without = remaining_times(trip_, prices_, branch);
    IdVector<BranchId, Seconds> through(branch.index() + 1, forever);
    through[branch] = remaining_[branch];
    std::vector<Fork> forks;
    for (std::size_t i = branch.index(); i-- > 0;) {
      cancellation_point();
      const BranchId id(i);
      for (const auto& [to, turn] : trip_.branches[id].exits) {
        if (to > branch) continue;
        through[id] =
            std::min(through[id], trip_.turn_time(id, turn) + prices_[to].duration + through[to]);
      }
      if (trip_.branches[id].exits.size() > 1 &&
          prices_[id].end() + through[id] + without[id] < forever) {
        forks.push_back({prices_[id].end(), without[id] - through[id]});
      }
    }
    return forks;
  }

  Seconds saving(SectionId section, Seconds arrival, const std::vector<Fork>& forks) const {
    const RoughChain chain(trip_, section);
    const Seconds delay = trip_.model.sections().slowest_crossing(section) -
                          Seconds(trip_.model.roads().sections[section].free_flow_s);
    Seconds best(0);
    for (const auto& [time, detour] : forks) {
      if (detour >= delay) continue;
      const Seconds ahead = std::max(Seconds(0), arrival - time);
      best = std::max(
          best, chain.chance(time) * (chain.memory(ahead) * delay - std::max(Seconds(0), detour)));
    }
    return best;
  }

  const Trip& trip_;
  const Prices& prices_;
  IdVector<BranchId, Seconds> remaining_;
  /// How much longer than expected the incidents on the best way may make it.
  Seconds swing_{0};
};

}  // namespace

Relevance find_relevance(const Trip& trip, const Prices& prices) {
  return RelevanceFinder(trip, prices).find();
}

}  // namespace edsger::routing
