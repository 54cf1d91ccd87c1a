#include "plugin/directions/manoeuvre.hpp"

namespace edsger::plugin::directions {

using namespace graph;

namespace {

/// Whether a leg follows these ways in order, with the junction somewhere between their ends.
bool follows_ways(const Path& path, std::size_t at, std::span<const OsmWayId> ways) {
  const auto way = [&](std::size_t drive) {
    return path.roads().way_of(path.heading(drive).link()).osm_id;
  };
  const auto matches = [&](std::size_t drive, std::size_t position, int step) {
    while (way(drive) == ways[position]) {
      if (position == (step < 0 ? 0 : ways.size() - 1)) return true;
      while (drive < path.end() && way(drive) == ways[position])
        drive += static_cast<std::size_t>(step);
      if (drive >= path.end()) break;
      position += static_cast<std::size_t>(step);
    }
    return false;
  };
  for (std::size_t position = 0; position < ways.size(); ++position) {
    const bool inside_a_via_way =
        position > 0 && position + 1 < ways.size() && way(at) == ways[position];
    const std::size_t next = inside_a_via_way ? position : position + 1;
    if (next < ways.size() && matches(at - 1, position, -1) && matches(at, next, 1)) return true;
  }
  return false;
}

/// What a manoeuvre relation says of a junction, if any does. It has no type for "say nothing".
std::optional<Manoeuvre> as_mapped(const Path& path, std::size_t at) {
  constexpr std::array types{Type::turn,  Type::turn,    Type::none,     Type::fork,
                             Type::merge, Type::on_ramp, Type::off_ramp, Type::continues};
  std::optional<Manoeuvre> mapped;
  for (const ManoeuvreRule& rule : path[at].rules) {
    if (!follows_ways(path, at, path.details().ways_of(rule))) continue;
    const Modifier drawn =
        rule.type == ManoeuvreRule::Type::uturn ? Modifier::uturn : modifier_of(path[at].angle());
    mapped = {.type = types.at(static_cast<std::size_t>(rule.type)),
              .modifier = rule.direction == Modifier::as_drawn ? drawn : rule.direction,
              .at = at,
              .is_mapped = true};
  }
  return mapped;
}

/// Whether the name that a road takes at a junction is gone before it could be said, as that of a
/// bridge or a square is.
bool is_passing_name(const Path& path, std::size_t at, const Manoeuvre& next) {
  constexpr Metres lasting = 100_m;
  for (std::size_t end = at + 1; path.between(at, end) < lasting; ++end) {
    if (end == next.at) return next.type != Type::arrive && path.between(at, end) < lasting / 2;
    if (path[end].out->road.is_news_after(path[at].out->road)) return true;
  }
  return false;
}

/// Adds a manoeuvre where the road changes its name, from a junction until the next manoeuvre.
/// `told` is the road that was named last.
void add_new_names(const Path& path, std::size_t first, const Manoeuvre& next, Road& told,
                   std::vector<Manoeuvre>& found) {
  for (std::size_t at = first; at < next.at; ++at) {
    const Junction& junction = path[at];
    const Road& road = junction.out->road;
    if (junction.in->heading->link() == junction.out->heading->link() || road.on_ring() ||
        !road.is_news_after(told))
      continue;
    Manoeuvre& last = found.back();
    const bool bends = size_of(junction.angle()) > 40_deg;
    const bool named_nothing_new = found.size() > 1 && !told.is_news_after(path[last.at].in->road);
    const bool follows_a_turn =
        last.type != Type::depart && last.type != Type::notification &&
        path.between(last.onto, at) < one_junction * (named_nothing_new ? 2 : 1);
    if (follows_a_turn && !bends) {
      last.onto = at;
      if (last.exit > 0 && !last.enters_ring()) found[found.size() - 2].onto = at;
    } else if (bends || !(is_passing_name(path, at, next) ||
                          (road.is_ramp() && junction.in->road.is_ramp()))) {
      // To join a road that also leads back is a turn, however gentle.
      const bool joins = std::ranges::any_of(junction.arms, [&](const Arm& arm) {
        return junction.is_other(arm) && arm.road.is_same(road) &&
               angle_between(arm.bearing, junction.out->bearing) > 120_deg;
      });
      found.push_back({joins && !as_mapped(path, at) ? Type::turn : Type::new_name,
                       modifier_of(junction.angle()), at});
    } else {
      continue;
    }
    told = road;
  }
}

/// Clients draw a straight arrow for "straight", so it must not be said of a corner whose bend lies
/// a few metres from the node.
void name_hidden_bends(const Path& path, std::span<Manoeuvre> manoeuvres) {
  constexpr Metres in_sight = 25_m;
  for (std::size_t i = 1; i + 1 < manoeuvres.size(); ++i) {
    Manoeuvre& manoeuvre = manoeuvres[i];
    if (manoeuvre.modifier != Modifier::straight || manoeuvre.is_mapped ||
        manoeuvre.type == Type::roundabout_turn)
      continue;
    if (manoeuvre.onto > manoeuvre.at && size_of(path[manoeuvre.at].angle()) > 45_deg) continue;
    const Degrees bend = path.bend_at(
        manoeuvre.at, std::min(in_sight, path.between(manoeuvres[i - 1].at, manoeuvre.at)),
        std::min(in_sight, path.between(manoeuvre.at, manoeuvres[i + 1].at)));
    // Where there is a choice, "slight" might seem to mean another road.
    const bool to_that_side = std::ranges::any_of(path[manoeuvre.at].arms, [&](const Arm& arm) {
      return path[manoeuvre.at].is_other(arm) && arm.entry &&
             size_of(path[manoeuvre.at].angle_to(arm) - bend) < 45_deg;
    });
    if (size_of(bend) > (to_that_side ? 45_deg : 20_deg))
      manoeuvre.modifier = bend > 0_deg ? Modifier::slight_right : Modifier::slight_left;
    if (size_of(bend) > 55_deg) manoeuvre.modifier = modifier_of(bend);
  }
}

}  // namespace

std::vector<Manoeuvre> find_manoeuvres(const Path& path, bool with_ring_exits) {
  std::vector<Manoeuvre> turns;
  for (std::size_t at = 1; at < path.end(); ++at) {
    if (meets_ring(path, at)) {
      at = add_roundabout(path, at, with_ring_exits, turns);
      continue;
    }
    const std::optional<Manoeuvre> mapped = as_mapped(path, at);
    const Manoeuvre next = mapped ? *mapped : judge_junction(path, at);
    if (next.type != Type::none) turns.push_back(next);
  }
  turns.push_back({Type::arrive, {}, path.end(), path.end() - 1});
  combine(path, turns);

  std::vector<Manoeuvre> found{{Type::depart}};
  Road told = path[0].out->road;
  std::size_t passed = 0;
  for (Manoeuvre& next : turns) {
    add_new_names(path, passed + 1, next, told, found);
    passed = next.onto;
    const Road& road = path[next.onto].out->road;
    if (next.type == Type::new_name && !road.is_news_after(told)) continue;
    if ((next.type == Type::turn || next.type == Type::end_of_road) && !next.is_mapped &&
        road.is_same(told))
      next.type = Type::continues;
    found.push_back(next);
    told = road;
  }
  name_hidden_bends(path, found);
  return found;
}

}  // namespace edsger::plugin::directions
