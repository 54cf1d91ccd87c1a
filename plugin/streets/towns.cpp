#include "plugin/streets/towns.hpp"

namespace edsger::plugin::streets {
namespace {

using graph::Coordinate;
using graph::PlaceKind;

constexpr Degrees claim_cell(0.02);
/// An address tells the town of what lies this near to it, and of what lies twice as far if no
/// place claims that.
constexpr Metres postal_reach = 500_m;
/// An address that names a town lies at most this far from its centre.
constexpr Metres postal_district = 15_km;

/// The radius and the reach of a place. With a population, it is a disc of 9,000 people to the km².
std::pair<Metres, Metres> extent_of(const graph::Place& place) {
  const auto [radius, reach] = place.kind == PlaceKind::city      ? std::pair(1200_m, 10_km)
                               : place.kind == PlaceKind::town    ? std::pair(900_m, 5_km)
                               : place.kind == PlaceKind::village ? std::pair(600_m, 3_km)
                               : place.kind <= PlaceKind::suburb  ? std::pair(500_m, 2_km)
                                                                  : std::pair(300_m, 1_km);
  const Metres disc = 6_m * std::sqrt(place.population);
  return {std::max(radius, disc), std::max(reach, disc * 2)};
}

/// "Ir-Rabat (Victoria)" is also "Ir-Rabat", and "Bolzano - Bozen" is either.
std::vector<std::string_view> with_short_forms(std::vector<std::string_view> names) {
  const std::string_view name = names.front();
  if (const std::size_t bracket = name.find(" ("); bracket != std::string_view::npos)
    names.push_back(name.substr(0, bracket));
  for (const std::string_view between : {" / ", " - "}) {
    if (const std::size_t at = name.find(between); at != std::string_view::npos)
      names.insert(names.end(), {name.substr(0, at), name.substr(at + between.size())});
  }
  return names;
}

}  // namespace

Towns::Towns(const graph::Gazetteer& gazetteer) {
  std::map<std::pair<PlaceKind, std::string_view>, std::vector<Coordinate>> points;
  for (const graph::Place& place : gazetteer.places) {
    const std::vector<std::string_view> names = names_in(gazetteer.text(place.names));
    if (names.empty() || place.kind > PlaceKind::postal_town) continue;
    if (place.kind < PlaceKind::exit) {
      add_place(place, with_short_forms(names));
    } else {
      points[{place.kind, gazetteer.text(place.names)}].push_back(place.location);
    }
  }
  for (const auto& [what, locations] : points) {
    const std::vector<std::string_view> names = names_in(what.second);
    add_points(what.first, locations,
               what.first == PlaceKind::exit ? names : with_short_forms(names));
  }
}

TownId Towns::add(const Town& town, std::span<const std::string_view> names) {
  const TownId id = towns_.add(town);
  for (const std::string_view name : names) {
    names_.add(name, id);
    for (const Phrase& phrase : phrases_of(name)) {
      std::vector<TownId>& namesakes = by_key_[phrase.key()];
      if (namesakes.empty() || namesakes.back() != id) namesakes.push_back(id);
    }
  }
  return id;
}

void Towns::add_claim(const Claim& claim, Metres reach) {
  constexpr double most_cells = 100;  // either way, which binds only near a pole
  const graph::Plane::Point unit =
      graph::Plane(claim.location).project({claim.location.x + 1, claim.location.y + 1});
  const auto cells = [&](double centre, double metres_per_unit) {
    const double count = std::min(most_cells, reach.count() / std::abs(metres_per_unit) /
                                                  Coordinate::per_degree / claim_cell.count());
    return std::pair(std::lround(centre / claim_cell.count() - count),
                     std::lround(centre / claim_cell.count() + count));
  };
  const auto [west, east] = cells(claim.location.lon(), unit.east);
  const auto [south, north] = cells(claim.location.lat(), unit.north);
  for (long x = west; x <= east; ++x) {
    for (long y = south; y <= north; ++y) claims_[{x, y}].push_back(claim);
  }
}

TownId Towns::namesake_near(std::string_view name, Coordinate point, Metres within) const {
  for (const TownId town : named(Phrase(name))) {
    if (towns_[town].kind != PlaceKind::exit && distance(towns_[town].location, point) < within)
      return town;
  }
  return {};
}

/// A place is often mapped twice, as a point and as an area. The larger kinds come first.
void Towns::add_place(const graph::Place& place, std::span<const std::string_view> names) {
  const auto [radius, reach] = extent_of(place);
  if (namesake_near(names[0], place.location, reach / 2).valid()) return;
  const TownId town = add({names[0], place.kind, place.location, radius, reach}, names);
  if (place.kind != PlaceKind::locality) add_claim({place.location, town, false}, reach);
}

void Towns::add_points(PlaceKind kind, std::span<const Coordinate> points,
                       std::span<const std::string_view> names) {
  const bool postal = kind == PlaceKind::postal_town;
  std::vector<Ends> ends;
  for (const Coordinate point : points) ends.emplace_back(point, point);
  for (const auto& cluster : clusters_of(ends, Degrees(postal ? 0.1 : 0.02))) {
    std::vector<Coordinate> members;
    for (const std::size_t i : cluster) members.push_back(points[i]);
    const Coordinate centre = members[most_central(members)];
    TownId town;
    for (const std::string_view name : names) {
      if (postal && !town.valid()) town = namesake_near(name, centre, postal_district);
    }
    if (!town.valid()) town = add({names[0], kind, centre, 0_m, 0_m}, names);
    if (!postal) continue;
    for (const Coordinate point : members) add_claim({point, town, true}, postal_reach * 2);
  }
}

std::span<const TownId> Towns::named(const Phrase& name) const {
  const auto found = by_key_.find(name.key());
  return found == by_key_.end() ? std::span<const TownId>() : found->second;
}

std::span<const Towns::Claim> Towns::claims_at(Coordinate point) const {
  const auto found = claims_.find(cell_of(point, claim_cell));
  return found == claims_.end() ? std::span<const Claim>() : found->second;
}

Whereabouts Towns::around(Coordinate point) const {
  const graph::Plane plane(point);
  using Best = std::pair<double, TownId>;
  Best postal(infinity, {});
  Best settlement = postal;
  Best district = postal;
  for (const Claim& claim : claims_at(point)) {
    const Town& town = towns_[claim.town];
    const Metres away = plane.project(claim.location).length();
    if (away > (claim.postal ? postal_reach * 2 : town.reach)) continue;
    Best& best = claim.postal ? postal : town.is_settlement() ? settlement : district;
    best = std::min(best, Best(away / (claim.postal ? postal_reach : town.radius), claim.town));
  }
  if (postal.first > 1 && settlement.second.valid()) postal.second = {};
  return {postal.second, settlement.second, district.second};
}

TownId Towns::above(TownId town) const {
  const Town& own = towns_[town];
  if (own.kind == PlaceKind::postal_town) return {};
  const Whereabouts where = around(own.location);
  if (!own.is_settlement()) {
    if (where.town() != town) return where.town();
    return where.settlement;
  }
  std::pair<double, TownId> best(infinity, {});
  for (const Claim& claim : claims_at(own.location)) {
    const Town& other = towns_[claim.town];
    const Metres away = distance(other.location, own.location);
    if (other.kind < own.kind && away <= other.reach / 2)
      best = std::min(best, std::pair(away / other.radius, claim.town));
  }
  return best.second;
}

TownFit Towns::fit(Coordinate point, TownId town) const {
  const Town& named = towns_[town];
  const Whereabouts where = around(point);
  const Metres away = distance(point, named.location);
  if (town == where.postal || town == where.district) return TownFit::inside;
  // The post overrules a guess from distances, but it also serves smaller places.
  const bool overruled = where.postal.valid() && towns_[where.postal].is_settlement() &&
                         towns_[where.postal].kind >= named.kind;
  if (town == where.settlement && !overruled) return TownFit::inside;
  if (named.kind == PlaceKind::postal_town)
    return where.postal.valid() || away > postal_district ? TownFit::elsewhere : TownFit::unknown;
  // Districts overlap, and their points say little about where they end.
  return !named.is_settlement() && away <= named.reach / 2 ? TownFit::partly_inside
                                                           : TownFit::elsewhere;
}

}  // namespace edsger::plugin::streets
