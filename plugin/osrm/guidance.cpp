#include "plugin/osrm/guidance.hpp"

#include "src/graph/slip_road.hpp"

namespace edsger::plugin {
namespace {

using namespace graph;

/// Within this a road goes more or less straight on.
constexpr Degrees ahead = 40_deg;

Degrees size_of(Degrees angle) {
  return Degrees(std::abs(angle.count()));
}

std::string_view modifier_of(Degrees angle) {
  const bool right = angle > 0_deg;
  if (size_of(angle) < 20_deg) return "straight";
  if (size_of(angle) < 50_deg) return right ? "slight right" : "slight left";
  if (size_of(angle) < 135_deg) return right ? "right" : "left";
  return right ? "sharp right" : "sharp left";
}

std::string_view side_of(bool right) {
  return right ? "slight right" : "slight left";
}

/// What guidance needs to know of an arm's road.
struct Road {
  const RoadGraph* roads;
  LinkId link;
  RoadClass road_class;
  bool restricted;

  Road(const RoadGraph& graph, const Arm& arm)
      : roads(&graph),
        link(arm.heading.link()),
        road_class(graph.any_edge(link).road_class),
        restricted((graph.any_edge(link).flags & Edge::restricted) != 0) {}

  // Most side roads are never asked these, which are far from the rest in memory.
  std::string_view name() const { return roads->name(link); }
  std::string_view ref() const { return roads->ref(link); }
  bool on_ring() const {
    return (roads->way_of(link).flags & (Way::roundabout | Way::circular)) != 0;
  }

  bool is_ferry() const { return road_class == RoadClass::ferry; }
  bool is_highway() const {
    return road_class == RoadClass::motorway || road_class == RoadClass::trunk;
  }
  bool is_ramp() const {
    return road_class == RoadClass::motorway_link || road_class == RoadClass::trunk_link;
  }
  bool is_link() const { return is_slip_road(road_class); }
  /// Nobody takes one for the way on.
  bool is_minor() const {
    return restricted || road_class == RoadClass::service || road_class == RoadClass::track;
  }
  /// Lower for a greater road. A link ranks with its road.
  int rank() const { return static_cast<int>(std::min(road_class, RoadClass::unclassified)) / 2; }
  bool has_name() const { return !name().empty() || !ref().empty(); }
  bool is_same(const Road& other) const {
    const std::string_view own = name();
    if (const std::string_view theirs = other.name(); !own.empty() && !theirs.empty()) {
      return own == theirs;
    }
    return !ref().empty() && !other.ref().empty() &&
           (ref().starts_with(other.ref()) || other.ref().starts_with(ref()));
  }
};

/// One junction, as the driver sees it.
class View {
 public:
  View(const RoadGraph& roads, const Junction& junction)
      : roads_(roads),
        junction_(junction),
        from_(roads, *junction.in),
        to_(roads, *junction.out),
        angle_(junction.angle_to(*junction.out)) {
    for (const Arm& arm : junction.arms) {
      if (&arm == junction.in || &arm == junction.out || !arm.entry) continue;
      if (Road(roads, arm).is_minor() && !to_.is_minor()) continue;
      if (rival_ == nullptr || size_of(junction.angle_to(arm)) < size_of(rival_angle()))
        rival_ = &arm;
    }
  }

  /// With no type if there is nothing to say. `announced` is the road that was named last.
  Manoeuvre manoeuvre(const Road& announced) const {
    const std::string_view modifier = modifier_of(angle_);
    if (junction_.in == junction_.out) return {"continue", "uturn"};
    if (from_.is_ferry() != to_.is_ferry()) return {"notification", modifier};
    if (const Arm* main = joined_highway())
      return {"merge", side_of(junction_.angle_to(*main) > 0_deg)};
    if (to_.is_ramp() && !from_.is_ramp() && rival_ != nullptr) {
      if (!from_.is_highway() || size_of(angle_) > 60_deg) {
        return {from_.road_class == RoadClass::motorway ? "off ramp" : "on ramp",
                is_fork() ? side() : modifier};
      }
      return {Road(roads_, *rival_).is_ramp() ? "fork" : "off ramp", side()};
    }
    if (is_obvious()) {
      if (to_.is_ramp() && !from_.is_ramp() && !from_.is_highway()) return {"on ramp", modifier};
      if (!to_.has_name() || to_.is_same(announced)) return {};
      return {"new name", junction_.arms.size() > 2 ? modifier : "straight"};
    }
    if (is_fork()) return {"fork", side()};
    if (road_ends()) return {"end of road", angle_ > 0_deg ? "right" : "left"};
    return {to_.is_same(from_) ? "continue" : "turn", modifier};
  }

 private:
  Degrees rival_angle() const { return junction_.angle_to(*rival_); }
  std::string_view side() const { return side_of(angle_ > rival_angle()); }

  /// The arm on which a highway comes in beside the ramp that the vehicle is on.
  const Arm* joined_highway() const {
    if (!from_.is_link() || !to_.is_highway() || size_of(angle_) > 60_deg) return nullptr;
    const auto main = std::ranges::find_if(junction_.arms, [&](const Arm& arm) {
      return &arm != junction_.out && !arm.entry && Road(roads_, arm).is_highway() &&
             size_of(junction_.angle_to(arm)) > 90_deg;
    });
    return main == junction_.arms.end() ? nullptr : &*main;
  }

  bool is_obvious() const {
    if (junction_.arms.size() <= 2) return true;
    const bool same_road = to_.is_same(from_) || (!to_.has_name() && !from_.has_name() &&
                                                  to_.road_class == from_.road_class);
    if (rival_ == nullptr) return size_of(angle_) < (same_road ? 100_deg : 50_deg);
    if (size_of(angle_) > (same_road ? 60_deg : ahead)) return false;
    const Road rival(roads_, *rival_);
    const Degrees straighter_by = size_of(rival_angle()) - size_of(angle_);
    const bool lesser = rival.rank() > to_.rank() || (rival.is_link() && !to_.is_link());
    if (lesser && !from_.is_link() && (same_road || to_.road_class == from_.road_class)) {
      return to_.is_highway() || straighter_by + 25_deg > 0_deg;
    }
    if (to_.is_same(from_) && !rival.is_same(from_) && !to_.is_highway() && !to_.is_ramp())
      return straighter_by > 10_deg;
    return straighter_by > 30_deg && !(rival.is_same(from_) && size_of(rival_angle()) < 60_deg);
  }

  bool is_fork() const {
    return rival_ != nullptr && size_of(angle_) < 50_deg && size_of(rival_angle()) < 50_deg &&
           size_of(angle_ - rival_angle()) < 70_deg;
  }

  /// At the foot of a T.
  bool road_ends() const {
    if (junction_.arms.size() != 3 || size_of(angle_) < 50_deg || to_.is_same(from_)) return false;
    return std::ranges::all_of(junction_.arms, [&](const Arm& arm) {
      if (&arm == junction_.in || &arm == junction_.out) return true;
      const Degrees other = junction_.angle_to(arm);
      return size_of(other) > 50_deg && (other > 0_deg) != (angle_ > 0_deg);
    });
  }

  const RoadGraph& roads_;
  const Junction& junction_;
  Road from_;
  Road to_;
  Degrees angle_;
  const Arm* rival_ = nullptr;  // the straightest other way on
};

class Guide {
 public:
  Guide(const RoadGraph& roads, const Junctions& junctions)
      : roads_(roads), junctions_(junctions), announced_(roads, *junctions[0].out) {}

  std::vector<Manoeuvre> run(std::size_t drive_count) {
    for (std::size_t at = 1; at < drive_count; ++at) {
      const Junction& junction = junctions_[at];
      const bool on_ring = Road(roads_, *junction.in).on_ring();
      const bool stays_on_ring = Road(roads_, *junction.out).on_ring();
      if (on_ring && stays_on_ring) {
        exits_ += exits_at(junction);
      } else if (on_ring) {
        leave_ring(at);
      } else if (stays_on_ring) {
        enter_ring(at);
      } else if (Manoeuvre next = View(roads_, junction).manoeuvre(announced_);
                 !next.type.empty()) {
        next.at = next.onto = at;
        add(next);
      }
    }
    found_.push_back({"arrive", {}, drive_count, drive_count - 1});
    return std::move(found_);
  }

 private:
  int exits_at(const Junction& junction) const {
    return static_cast<int>(std::ranges::count_if(junction.arms, [&](const Arm& arm) {
      const Road road(roads_, arm);
      return arm.entry && !road.on_ring() && !road.is_minor();
    }));
  }

  void enter_ring(std::size_t at) {
    const Junction& junction = junctions_[at];
    const Road ring(roads_, *junction.out);
    const bool own_name = !ring.name().empty() && ring.name() != Road(roads_, *junction.in).name();
    exits_ = 0;
    add({own_name ? "rotary" : "roundabout", modifier_of(junction.angle_to(*junction.out)), at,
         at});
  }

  void leave_ring(std::size_t at) {
    const Junction& junction = junctions_[at];
    Manoeuvre& entry = found_.back();
    if (entry.type == "rotary" &&
        Road(roads_, *junctions_[entry.at].out).name() == Road(roads_, *junction.out).name()) {
      entry.type = "roundabout";
    }
    const int exit = entry.at > 0 ? exits_ + 1 : 0;
    if (exit > 0) {
      entry.exit = exit;
      entry.onto = at;
    }
    add({entry.type == "rotary" ? "exit rotary" : "exit roundabout",
         modifier_of(junction.angle_to(*junction.out)), at, at, exit});
  }

  /// Manoeuvres within a few car lengths are one to the driver.
  void add(const Manoeuvre& next) {
    constexpr Metres one_junction = 30_m;
    announced_ = Road(roads_, *junctions_[next.at].out);
    Manoeuvre& last = found_.back();
    const Junction& first = junctions_[last.at];
    const Junction& second = junctions_[next.at];
    const auto is_turn = [](const Manoeuvre& manoeuvre) {
      return manoeuvre.modifier != "uturn" &&
             (manoeuvre.type == "turn" || manoeuvre.type == "continue" ||
              manoeuvre.type == "end of road");
    };
    if (last.at == 0 || distance(first.location, second.location) > one_junction)
      return found_.push_back(next);
    if (last.type == "new name") {
      last = next;
    } else if (is_turn(last) && next.type == "new name") {
      last.onto = next.at;
    } else if (is_turn(last) && is_turn(next) && announced_.is_same(Road(roads_, *first.in)) &&
               size_of(first.angle_to(*second.out)) > 150_deg) {
      last = {"continue", "uturn", last.at, next.at};  // across the middle of a dual carriageway
    } else {
      found_.push_back(next);
    }
  }

  const RoadGraph& roads_;
  const Junctions& junctions_;
  Road announced_;
  int exits_ = 0;  // passed since entering a roundabout
  std::vector<Manoeuvre> found_{{"depart"}};
};

}  // namespace

std::vector<Manoeuvre> find_manoeuvres(const RoadGraph& roads, const Junctions& junctions,
                                       std::size_t drive_count) {
  return Guide(roads, junctions).run(drive_count);
}

}  // namespace edsger::plugin
