#include "plugin/streets/candidates.hpp"

#include "src/base/cancellation_point.hpp"

namespace edsger::plugin::streets {
namespace {

using graph::Coordinate;

/// Keeps the candidates whose reading leaves the least unexplained.
class Gathering {
 public:
  explicit Gathering(const Directory& directory) : directory_(directory) {}

  bool is_open_to(const Reading& reading) const { return 2 * reading.unknown_words <= least_; }

  void add(const Reading& reading) {
    const Phrase text(reading.name);
    // "Rua" with a number or with unknown words would find every street.
    const bool vague = text.is_generic() || as_typed(reading.name).size() < 3;
    if (vague && reading.doubtful) return;
    const bool whole_only = reading.doubtful || (vague && reading.number);
    const auto for_each_match = [&](const auto& names, const auto& take) {
      for (std::size_t looked = 0; const auto& name : names) {
        cancellation_point(++looked);
        if (text.has_comma() && !name.phrase.has_comma()) continue;
        const std::optional<Likeness> likeness =
            whole_only ? text.likeness_to_whole(name.phrase) : text.likeness_to(name.phrase);
        if (!likeness) continue;
        for (const auto bearer : name.bearers) take(name.text, *likeness, bearer);
      }
    };
    for_each_match(directory_.streets.names(), [&](auto name, Likeness likeness, StreetId id) {
      offer({&reading, name, likeness, id, {}, directory_.streets[id].location}, vague);
    });
    if (reading.town_first && !reading.doubtful) return;
    for_each_match(directory_.towns.names(), [&](auto, Likeness likeness, TownId id) {
      const Town& town = directory_.towns[id];
      offer({&reading, town.name, likeness, {}, id, town.location}, vague);
    });
  }

  std::vector<Candidate> take() { return std::move(found_); }

 private:
  /// A part of a name that takes in the number or the town goes before one that leaves it out: "Rua
  /// 25" is the beginning of "Rua 25 de Abril", and "Via Milano" is not every Via in Milano.
  void offer(Candidate candidate, bool vague) {
    const Reading& reading = *candidate.reading;
    const bool strained = is_in_full(candidate.likeness)
                              ? reading.number && (candidate.place.valid() || vague)
                              : reading.number || reading.runs_on || reading.town_first;
    const std::size_t unexplained = 2 * reading.unknown_words + (strained ? 1 : 0);
    if (unexplained < least_) found_.clear();
    least_ = std::min(least_, unexplained);
    if (unexplained == least_) found_.push_back(std::move(candidate));
  }

  const Directory& directory_;
  std::vector<Candidate> found_;
  std::size_t least_ = SIZE_MAX;
};

/// The houses of the candidate's street that have its number, or else the street itself.
void add_houses(const Candidate& street, const Directory& directory, std::vector<Candidate>& all) {
  constexpr Metres same_house = 300_m;
  const HouseNumber& typed = *street.reading->number;
  const WantedNumber wanted(typed.number);
  const graph::Gazetteer& gazetteer = directory.gazetteer;
  std::multimap<NumberFit, std::pair<std::string_view, Coordinate>> houses;
  for (const graph::HouseGroupId group : directory.streets[street.street].house_groups) {
    cancellation_point();
    for (const graph::House& house : gazetteer.houses_of(group)) {
      const std::string_view number = gazetteer.text(house.number);
      if (const auto fit = wanted.fit_of(number))
        houses.insert({*fit, {number, house.location(gazetteer.house_groups[group])}});
    }
  }
  const auto first = std::ssize(all);
  for (const auto& [fit, house] : houses) {
    const Coordinate location = house.second;
    const auto is_same = [&](const Candidate& other) {
      return distance(other.location, location) < same_house;
    };
    if (std::any_of(all.begin() + first, all.end(), is_same)) continue;
    Candidate& address = all.emplace_back(street);
    const bool fit_to_show = fit == NumberFit::same && house.first.find(';') == std::string::npos;
    address.house = fit_to_show ? house.first : typed.number;
    address.location = location;
  }
  if (houses.empty()) all.push_back(street);
}

/// Says how each candidate lies to the towns that its reading names.
class TownCheck {
 public:
  explicit TownCheck(const Directory& directory) : directory_(directory), towns_(directory.towns) {}

  void check(Candidate& candidate) {
    for (const Aside& aside : candidate.reading->asides) {
      // A place that is only guessed at settles nothing, but the words were of use.
      const TownFit fit = fit_to(guesses_for(aside), candidate);
      if (aside.known) candidate.fit = std::max(candidate.fit, fit);
      if (fit <= TownFit::partly_inside) continue;
      if (!aside.known || fit == TownFit::unknown) candidate.unused.push_back(&aside);
      if (guesses_for(aside).empty()) continue;
      Metres nearest(infinity);
      for (const TownId town : guesses_for(aside))
        nearest = std::min(nearest, distance(towns_[town].location, candidate.location));
      candidate.from_town += nearest;
    }
  }

 private:
  /// The places that an aside may mean, though it be unfinished or mistyped.
  std::span<const TownId> guesses_for(const Aside& aside) {
    constexpr std::size_t most = 20;
    if (!aside.towns.empty()) return aside.towns;
    const auto [known, added] = guesses_.try_emplace(&aside);
    if (!added) return known->second;
    const Phrase text(aside.words);
    for (std::size_t looked = 0; const auto& name : towns_.names()) {
      cancellation_point(++looked);
      if (!text.likeness_to(name.phrase)) continue;
      // An exit's sign may name a town that is far away.
      for (const TownId town : name.bearers) {
        if (towns_[town].kind != graph::PlaceKind::exit && known->second.size() < most)
          known->second.push_back(town);
      }
    }
    return known->second;
  }

  TownFit fit_to(std::span<const TownId> towns, Candidate& candidate) const {
    TownFit best = TownFit::elsewhere;
    for (const TownId town : towns) {
      if (towns_[town].kind == graph::PlaceKind::exit) continue;
      const bool below = candidate.place.valid() && towns_.above(candidate.place) == town;
      best = std::min(best, below ? TownFit::inside : towns_.fit(candidate.location, town));
    }
    if (best <= TownFit::partly_inside || !candidate.street.valid() || !candidate.house.empty())
      return best;
    return move_into(towns, candidate) ? TownFit::partly_inside : best;
  }

  /// A long road is found where it passes the town, though its middle lies elsewhere.
  bool move_into(std::span<const TownId> towns, Candidate& candidate) const {
    const graph::RoadGraph& roads = directory_.dataset.roads();
    std::pair<Metres, graph::LinkId> best(Metres(infinity), {});
    for (const TownId town : towns) {
      if (towns_[town].kind == graph::PlaceKind::exit) continue;
      for (const graph::LinkId link : directory_.streets[candidate.street].links) {
        const Metres away = distance(roads.shape(link).front(), towns_[town].location);
        if (away < best.first && towns_.fit(middle_of(roads, link), town) == TownFit::inside)
          best = {away, link};
      }
    }
    if (best.second.valid()) candidate.location = middle_of(roads, best.second);
    return best.second.valid();
  }

  const Directory& directory_;
  const Towns& towns_;
  std::map<const Aside*, std::vector<TownId>> guesses_;
};

}  // namespace

std::vector<Candidate> candidates_for(std::span<const Reading> readings,
                                      const Directory& directory) {
  Gathering gathering(directory);
  for (const Reading& reading : readings) {
    if (gathering.is_open_to(reading)) gathering.add(reading);
  }
  std::vector<Candidate> candidates;
  for (const Candidate& each : gathering.take()) {
    each.street.valid() && each.reading->number ? add_houses(each, directory, candidates)
                                                : candidates.push_back(each);
  }
  TownCheck towns(directory);
  for (Candidate& candidate : candidates) {
    cancellation_point();
    towns.check(candidate);
  }
  return candidates;
}

}  // namespace edsger::plugin::streets
