#include "plugin/directions/lanes.hpp"

namespace edsger::plugin::directions {
namespace {

std::string_view lane_text(const Path& path, std::size_t drive) {
  const graph::Heading heading = path.heading(drive);
  return path.roads().sign(heading.link(), heading.backward() ? graph::Sign::backward_lanes
                                                              : graph::Sign::forward_lanes);
}

/// Whether a junction lets traffic turn off to one side.
bool has_exit(const Junction& junction, bool right) {
  return std::ranges::any_of(junction.arms, [&](const Arm& arm) {
    return junction.is_other(arm) && (arm.entry || arm.open_to_others) && !arm.road.is_service() &&
           (junction.angle_to(arm) > junction.angle()) == right &&
           size_of(junction.angle_to(arm)) < 150_deg;
  });
}

bool has_arrow(std::span<const Lane> lanes, bool right) {
  return std::ranges::any_of(lanes, [&](const Lane& lane) {
    if (lane.has(Modifier::uturn) && &lane == (right ? &lanes.back() : &lanes.front())) return true;
    return right ? lane.has(Modifier::slight_right) || lane.has(Modifier::right) ||
                       lane.has(Modifier::sharp_right)
                 : lane.has(Modifier::slight_left) || lane.has(Modifier::left) ||
                       lane.has(Modifier::sharp_left);
  });
}

/// The lanes before a junction. Mappers often end them a little short of it, at the stop line or at
/// the first carriageway, so they carry on while an arrow has found no road.
std::vector<Lane> lanes_before(const Path& path, std::size_t at, std::size_t last_turn) {
  constexpr Metres furthest = 60_m;
  std::size_t end = at;
  while (lane_text(path, end - 1).empty()) {
    if (--end <= last_turn || path.between(end, at) > furthest) return {};
  }
  std::vector<Lane> lanes = parse_lanes(lane_text(path, end - 1));
  std::array pending{has_arrow(lanes, false), has_arrow(lanes, true)};
  for (; end < at; ++end) {
    pending = {pending[0] && !has_exit(path[end], false), pending[1] && !has_exit(path[end], true)};
    if (!pending[0] && !pending[1]) return {};
  }
  return lanes;
}

/// Marks the lanes for the way that a manoeuvre goes, or with none for the way through `at`.
bool mark_for(const Path& path, std::size_t at, const Manoeuvre* manoeuvre, std::span<Lane> lanes) {
  const Junction& junction = path[at];
  Degrees taken = manoeuvre != nullptr && manoeuvre->type != Type::new_name
                      ? path.angle_over(at, manoeuvre->onto)
                      : junction.angle();
  if (manoeuvre != nullptr && manoeuvre->modifier == Modifier::uturn) {
    taken = junction.in == junction.out ? angle_of(Modifier::uturn, path.keeps_left(at))
                                        : Degrees(junction.angle() > 0_deg ? 180 : -180);
  }
  std::vector<Degrees> exits{taken};
  for (const Arm& arm : junction.arms) {
    const bool counts = junction.is_other(arm) && (arm.entry || arm.open_to_others) &&
                        size_of(junction.angle_to(arm)) < 150_deg &&
                        (!arm.road.is_service() || junction.in->road.is_service());
    if (!counts) continue;
    // The whole turn may be sharper than its first part, but it keeps its place among the others.
    const Degrees angle = junction.angle_to(arm);
    exits.push_back(angle < junction.angle() ? std::min(angle, taken - 1_deg)
                                             : std::max(angle, taken + 1_deg));
  }
  return mark_valid_lanes(lanes, std::move(exits), taken, path.keeps_left(at));
}

/// Whether the arrows before a junction are there for the next manoeuvre, and not for it.
bool point_further(const Path& path, std::size_t at, const Manoeuvre& next,
                   std::span<const Lane> lanes) {
  constexpr Metres furthest = 100_m;
  if (next.type == Type::arrive || next.concerns_ring() || next.modifier == Modifier::straight ||
      path.between(at, next.at) > furthest)
    return false;
  const bool right = next.modifier == Modifier::uturn ? path[next.at].angle() > 0_deg
                                                      : next.modifier > Modifier::straight;
  for (std::size_t passed = at; passed < next.at; ++passed) {
    if (has_exit(path[passed], right)) return false;
  }
  const std::string_view later = lane_text(path, next.at - 1);
  return (has_arrow(lanes, right) && (later.empty() || later == lane_text(path, at - 1))) ||
         (path.between(at, next.at) <= one_junction && (later.empty() || has_arrow(lanes, right)));
}

/// The valid lanes of a junction as a range, which may hold closed ones too.
struct ValidLanes {
  std::ptrdiff_t first = 0;
  std::ptrdiff_t end = 0;

  explicit ValidLanes(std::span<const Lane> lanes)
      : first(std::ranges::find_if(lanes, &Lane::valid) - lanes.begin()),
        end(lanes.rend() - std::find_if(lanes.rbegin(), lanes.rend(),
                                        [](const Lane& lane) { return lane.valid; })) {}
  std::ptrdiff_t count() const { return end - first; }
};

/// Where junctions follow closely, keeps only the lanes from which the next can be made with the
/// fewest changes.
void look_ahead(const Path& path, std::span<const Manoeuvre> manoeuvres,
                std::span<JunctionLanes> all) {
  constexpr Metres for_each_change = 200_m;  // about ten seconds on a main road
  std::optional<ValidLanes> next_offered;    // before they were narrowed in their turn
  std::size_t cause = 0;                     // of the last narrowing: the junction that needs it
  for (std::size_t i = all.size(); i-- > 0;) {
    std::vector<Lane>& lanes = all[i].lanes;
    const ValidLanes own(lanes);
    const std::optional<ValidLanes> offered = std::exchange(next_offered, own);
    const std::size_t narrowed_for = std::exchange(cause, i);
    if (!offered) continue;
    const JunctionLanes& next = all[i + 1];
    const auto turn = std::ranges::upper_bound(manoeuvres, all[i].at, {}, &Manoeuvre::at);
    const auto changes = 1 + std::max(own.first, std::ssize(lanes) - own.end);
    const bool turn_between =
        std::any_of(turn, std::ranges::lower_bound(manoeuvres, next.at, {}, &Manoeuvre::at),
                    [](const Manoeuvre& each) { return each.type != Type::new_name; });
    // After a merge, its lanes lie beside those of the road that it joins.
    const bool merges = turn[-1].at == all[i].at && turn[-1].type == Type::merge;
    if (turn_between || merges ||
        path.between(all[i].at, next.at) >= for_each_change * static_cast<double>(changes))
      continue;
    // Going straight on, a driver may wait for as long as there is room to change.
    const ValidLanes wanted(next.lanes);
    const Metres room = path.between(all[i].at, all[narrowed_for].at);
    const bool turns = turn[-1].at == all[i].at && turn[-1].type != Type::new_name;
    if (!turns && room > for_each_change * static_cast<double>(own.count() - wanted.count()) - 1_m)
      continue;

    // The valid lanes here lead into the lanes there. Those that are too many lie on the side where
    // the next junction has lanes for other ways.
    const std::ptrdiff_t spare = std::max<std::ptrdiff_t>(own.count() - offered->count(), 0);
    const std::ptrdiff_t left = offered->first;
    const std::ptrdiff_t right = std::ssize(next.lanes) - offered->end;
    if (wanted.count() >= own.count()) continue;
    const std::ptrdiff_t dropped =
        left + right == 0 ? spare / 2 : (spare * left + (left + right) / 2) / (left + right);
    const std::ptrdiff_t first =
        own.first + std::min(dropped + wanted.first - offered->first, own.count() - wanted.count());
    if (left + right == 0 && wanted.count() == offered->count()) continue;
    if (std::none_of(lanes.begin() + first, lanes.begin() + first + wanted.count(),
                     [](const Lane& lane) { return lane.valid; }))
      continue;
    if (!turns) cause = narrowed_for;
    for (std::ptrdiff_t lane = own.first; lane < own.end; ++lane) {
      if (lane < first || lane >= first + wanted.count())
        lanes[static_cast<std::size_t>(lane)].valid = false;
    }
  }
}

}  // namespace

std::vector<JunctionLanes> find_lanes(const Path& path, std::span<const Manoeuvre> manoeuvres) {
  std::vector<JunctionLanes> all;
  const Manoeuvre* next = &manoeuvres[1];
  for (std::size_t at = 1; at < path.end(); ++at) {
    if (next->at < at) ++next;
    const Junction& junction = path[at];
    const Manoeuvre* here = next->at == at ? next : nullptr;
    // At a roundabout the arrows are for its exits, which the map does not tie them to.
    if (!junction.has_choice() || junction.in->road.on_ring() ||
        (here != nullptr && here->concerns_ring()))
      continue;
    std::vector<Lane> lanes =
        lanes_before(path, at, next[-1].type == Type::new_name ? next[-2].at : next[-1].at);
    if (lanes.empty()) continue;
    const bool further = here == nullptr && point_further(path, at, *next, lanes);
    if (further ? mark_for(path, next->at, next, lanes) : mark_for(path, at, here, lanes))
      all.push_back({at, std::move(lanes)});
  }
  look_ahead(path, manoeuvres, all);
  return all;
}

std::span<const Lane> lanes_at(std::span<const JunctionLanes> all, std::size_t at) {
  const auto found = std::ranges::lower_bound(all, at, {}, &JunctionLanes::at);
  return found != all.end() && found->at == at ? found->lanes : std::span<const Lane>();
}

}  // namespace edsger::plugin::directions
