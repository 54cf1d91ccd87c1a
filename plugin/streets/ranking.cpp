#include "plugin/streets/ranking.hpp"

#include <set>

namespace edsger::plugin::streets {
namespace {

using graph::PlaceKind;

/// A whole name in another town comes after whole words in the right one, and before beginnings.
std::pair<int, Likeness> closeness_of(const Candidate& candidate) {
  const Likeness likeness = std::max(candidate.likeness, Likeness::forgiven);
  if (candidate.fit == TownFit::elsewhere) return {is_in_full(likeness) ? 1 : 3, likeness};
  return {likeness <= Likeness::words ? 0 : 2, likeness};
}

bool is_exit(const Candidate& candidate, const Directory& directory) {
  return candidate.place.valid() && directory.towns[candidate.place].kind == PlaceKind::exit;
}

/// Places go before streets, and those before exits. For a part of a name only the larger places
/// do, so that hamlets do not fill the list.
int precedence_of(const Candidate& candidate, const Directory& directory) {
  constexpr int of_streets = static_cast<int>(PlaceKind::postal_town) + 1;
  if (candidate.street.valid()) return of_streets;
  const PlaceKind kind = directory.towns[candidate.place].kind;
  if (kind == PlaceKind::exit) return of_streets + 1;
  const bool small = kind > PlaceKind::suburb && kind != PlaceKind::postal_town;
  return small && !is_in_full(candidate.likeness) ? of_streets : static_cast<int>(kind);
}

Metres weight_of(const Candidate& candidate, const Directory& directory) {
  return candidate.street.valid() ? directory.streets[candidate.street].weight
                                  : directory.towns[candidate.place].radius;
}

}  // namespace

void rank(std::vector<Candidate>& candidates, std::optional<graph::Coordinate> near,
          const Directory& directory) {
  const auto rank_of = [&](const Candidate& each) {
    const bool rare_spelling =
        each.street.valid() && directory.streets[each.street].name != each.name;
    return std::tuple(
        closeness_of(each), each.fit, -std::ssize(each.reading->name), each.house.empty(),
        precedence_of(each, directory), each.from_town, each.likeness,
        near ? distance(*near, each.location) : 0_m - weight_of(each, directory), rare_spelling);
  };
  std::vector<std::pair<decltype(rank_of(candidates[0])), std::size_t>> order;
  order.reserve(candidates.size());
  for (const Candidate& each : candidates) order.emplace_back(rank_of(each), order.size());
  std::ranges::sort(order);

  // What is mistyped is only a guess, and needless beside a name that is given in full.
  std::vector<Candidate> ranked;
  std::set<std::tuple<StreetId, TownId, std::int32_t, std::int32_t>> seen;
  for (const auto& each : order) {
    Candidate& next = candidates[each.second];
    if (next.likeness >= Likeness::mistyped && !ranked.empty() && is_in_full(ranked[0].likeness) &&
        ranked[0].fit != TownFit::elsewhere) {
      continue;
    }
    const graph::Coordinate house = next.house.empty() ? graph::Coordinate() : next.location;
    if (seen.emplace(next.street, next.place, house.x, house.y).second)
      ranked.push_back(std::move(next));
  }
  candidates = std::move(ranked);
}

bool is_sure(std::span<const Candidate> ranked, const Directory& directory) {
  if (ranked.empty()) return false;
  const Candidate& first = ranked.front();
  if (!is_in_full(first.likeness) || first.reading->doubtful || first.fit == TownFit::elsewhere)
    return false;
  if (first.likeness != Likeness::written && Phrase(first.reading->name).is_generic()) return false;
  // A name that only addresses give may be a careless spelling of another street's.
  if (first.street.valid() && directory.streets[first.street].links.empty() && first.house.empty())
    return false;
  return std::none_of(ranked.begin() + 1, ranked.end(), [&](const Candidate& other) {
    if (!is_in_full(other.likeness)) return false;
    if (first.fit != TownFit::unknown && other.fit > first.fit) return false;
    if (other.reading->name.size() < first.reading->name.size()) return false;
    if (is_exit(other, directory)) return is_exit(first, directory);
    // A street that bears the name of the place round it is no other answer.
    const bool within = first.place.valid() && other.street.valid() &&
                        distance(first.location, other.location) <= 1_km;
    return !within;
  });
}

std::vector<Candidate> shortlist(std::span<const Candidate> ranked, std::size_t most,
                                 const Directory& directory) {
  constexpr double far_more = 2;
  const auto listed = ranked.first(std::min(most, ranked.size()));
  std::vector<Candidate> list(listed.begin(), listed.end());
  if (list.size() < 2) return list;
  const auto weight = [&](const Candidate& each) {
    const bool as_close = closeness_of(each) == closeness_of(list[0]) && each.fit == list[0].fit;
    return as_close && each.street.valid() ? weight_of(each, directory) : 0_m;
  };
  const auto greatest = std::ranges::max_element(ranked, {}, weight);
  if (greatest >= listed.end() && weight(*greatest) > weight(list.back()) * far_more)
    list.back() = *greatest;
  return list;
}

}  // namespace edsger::plugin::streets
