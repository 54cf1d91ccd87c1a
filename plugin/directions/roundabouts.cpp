#include "plugin/directions/manoeuvre.hpp"
#include "plugin/directions/road_words.hpp"

namespace edsger::plugin::directions {

using namespace graph;

namespace {

/// The arm of a ring that leads away from a junction, or the one that leads to it. Null if there
/// is none besides the way in.
const Arm* ring_arm(const Junction& junction, bool onwards) {
  const auto found = std::ranges::find_if(junction.arms, [&](const Arm& arm) {
    return &arm != junction.in && arm.leads_away == onwards && arm.road.on_ring();
  });
  return found == junction.arms.end() ? nullptr : &*found;
}

/// Whether a road leaves a ring just after the way in, although they share a node. One that crosses
/// the island does not, and nor does one that leads back, since the driver never passes it.
bool is_first_exit(const Junction& entry, const Arm& arm) {
  const Arm* onwards = ring_arm(entry, true);
  const Arm* upstream = ring_arm(entry, false);
  if (onwards == nullptr || upstream == nullptr || &arm == entry.in) return false;
  const auto turn = [&](const Arm& to) {
    return turn_angle(entry.in->bearing + 180_deg, to.bearing);
  };
  if (size_of(turn(arm)) > 120_deg) return false;
  return turn(*onwards) > turn(*upstream) ? turn(arm) > turn(*onwards) : turn(arm) < turn(*onwards);
}

/// Whether a driver who stays on a ring passes an exit at a junction. Roads that leave by one node
/// share a mouth. A road counts whether or not this vehicle may take it, but a driveway counts only
/// on a ring that is one itself.
bool passes_exit(const Junction& junction) {
  return std::ranges::any_of(junction.arms, [&](const Arm& arm) {
    return junction.is_other(arm) && arm.leads_away && !arm.road.on_ring() &&
           (!arm.road.is_service() || junction.out->road.is_service()) &&
           (junction.in->road.on_ring() || is_first_exit(junction, arm));
  });
}

/// What a ring is like as a whole.
struct Ring {
  Metres length;
  std::vector<Degrees> arms;  // the bearings of the roads that meet it
  bool is_plain = true;       // it closes, and each road meets it at one node of its own
  bool has_one_name = true;   // or none, all the way round
  bool has_own_name = true;   // which is no name or number of those roads
};

Ring survey_ring(const RoadGraph& roads, Heading first) {
  constexpr int most_links = 64;
  const std::string_view name = roads.name(first.link());
  Ring ring{.has_own_name = !name.empty() && !share_a_value(roads.ref(first.link()), name)};
  std::optional<Heading> next = first;
  for (int links = 0; next && links < most_links && (links == 0 || next != first); ++links) {
    const Heading here = *std::exchange(next, std::nullopt);
    ring.length += roads.length(here.link());
    ring.has_one_name = ring.has_one_name && spelled_alike(roads.name(here.link()), name);
    const auto arms = roads.leaving[roads.head(here)];
    for (const Heading arm : arms) {
      if (!Road(roads, arm.link()).on_ring()) {
        ring.arms.push_back(roads.entry_bearing(arm));
        ring.has_own_name = ring.has_own_name && !share_a_value(roads.name(arm.link()), name) &&
                            !share_a_value(roads.ref(arm.link()), name);
      } else if (arm != here.reversed() && roads.edge_of(arm).valid()) {
        next = arm;
      }
    }
    ring.is_plain = ring.is_plain && arms.size() <= 3;
  }
  ring.is_plain = ring.is_plain && next == first;
  return ring;
}

Type type_of_ring(const RoadGraph& roads, const Arm& onwards) {
  // The length round a ring of 15 m radius, which a driver sees across.
  constexpr Metres small = 94_m;
  if (!onwards.heading) return Type::roundabout;
  const Ring ring = survey_ring(roads, *onwards.heading);
  if (ring.length > small) return ring.has_own_name ? Type::rotary : Type::roundabout;
  // "Left" names one exit only if the ring is like a crossroads.
  bool distinct = ring.is_plain && ring.arms.size() <= 4;
  for (std::size_t i = 0; distinct && i < ring.arms.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j)
      distinct = distinct && angle_between(ring.arms[i], ring.arms[j]) > 50_deg;
  }
  return distinct ? Type::roundabout_turn : Type::roundabout;
}

}  // namespace

bool meets_ring(const Path& path, std::size_t at) {
  const Junction& junction = path[at];
  const Arm* ring = junction.in->road.on_ring() ? junction.in : junction.out;
  if (!ring->road.on_ring())
    return junction.arms.size() > 3 && is_first_exit(junction, *junction.out);
  // A ring without right of way whose name changes is a one-way system of ordinary streets.
  const RoadGraph& roads = path.roads();
  return (roads.way_of(ring->heading->link()).flags & Way::circular) == 0 ||
         survey_ring(roads, ring == junction.in ? ring->heading->reversed() : *ring->heading)
             .has_one_name;
}

std::size_t add_roundabout(const Path& path, std::size_t at, bool with_exit,
                           std::vector<Manoeuvre>& found) {
  const Junction& entry = path[at];
  const bool starts_on_it = entry.in->road.on_ring();
  const Arm& ring = starts_on_it                ? *entry.in
                    : entry.out->road.on_ring() ? *entry.out
                                                : *ring_arm(entry, true);
  int exit = 1;
  std::size_t last = at;
  for (; last < path.end() && path[last].out->road.on_ring(); ++last)
    exit += passes_exit(path[last]) ? 1 : 0;
  const bool leaves = last < path.end();
  Type type = starts_on_it ? Type::roundabout : type_of_ring(path.roads(), ring);
  if (type == Type::roundabout_turn && !leaves) type = Type::roundabout;

  if (type == Type::roundabout_turn) {
    const Degrees angle = path.angle_over(at, last);
    const bool back = size_of(angle) > 150_deg || (size_of(angle) > 120_deg && exit > 2 &&
                                                   (angle > 0_deg) != path.keeps_left(at));
    // Each road bends towards the island, so a small angle means nothing.
    found.push_back({type,
                     back                      ? Modifier::uturn
                     : size_of(angle) < 35_deg ? Modifier::straight
                                               : modifier_of(angle),
                     at, last, exit});
    return last;
  }
  if (!starts_on_it)
    found.push_back({type, modifier_of(entry.angle()), at, leaves ? last : at, leaves ? exit : 0});
  if (leaves && (starts_on_it || (with_exit && last > at))) {
    found.push_back({type == Type::rotary ? Type::exit_rotary : Type::exit_roundabout,
                     modifier_of(path[last].angle()), last, last, starts_on_it ? 0 : exit});
  }
  return last;
}

}  // namespace edsger::plugin::directions
