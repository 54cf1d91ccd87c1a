#pragma once

#include <span>
#include <vector>

#include "edsger/routing/route.hpp"
#include "plugin/directions/road.hpp"
#include "src/graph/access.hpp"

namespace edsger::plugin::directions {

/// A road at a junction.
struct Arm {
  Road road;
  /// Away from the junction. Empty for a road that is not in the graph.
  std::optional<graph::Heading> heading;
  Degrees bearing;
  bool leads_away = true;  // it is not one-way towards the junction
  bool leads_in = true;    // it is not one-way away from it
  bool entry = false;      // this vehicle may take it, coming as it does
  /// It is open to other vehicles, so nothing but a sign keeps this one out.
  bool open_to_others = false;
  /// The other carriageway of its road, if that divides here.
  const Arm* twin = nullptr;

  bool is_one_way() const { return leads_away != leads_in; }
  /// That of the road as a whole.
  Degrees seen_bearing() const {
    return twin == nullptr ? bearing : bearing + graph::turn_angle(bearing, twin->bearing) / 2;
  }
};

/// A point of a leg where one drive meets the next, or where the leg starts or ends.
struct Junction {
  graph::Coordinate location;
  Metres along;  // from the start of the leg
  /// In order of bearing.
  std::span<const Arm> arms;
  const Arm* in = nullptr;   // null at the start
  const Arm* out = nullptr;  // null at the end
  std::span<const graph::ManoeuvreRule> rules;

  /// The turn onto an arm: -180° (left) to 180° (right).
  Degrees angle_to(const Arm& arm) const {
    // To turn from one carriageway onto the other, a driver goes by each as it is.
    if (&arm == in->twin) return graph::turn_angle(in->bearing + 180_deg, arm.bearing);
    return graph::turn_angle(in->seen_bearing() + 180_deg, arm.seen_bearing());
  }
  Degrees angle() const { return angle_to(*out); }
  bool is_other(const Arm& arm) const { return &arm != in && &arm != out; }
  bool has_choice() const { return arms.size() > 2; }
};

inline Degrees size_of(Degrees angle) {
  return Degrees(std::abs(angle.count()));
}

/// A leg as its driver sees it: drives, with a junction before each and one after the last. A drive
/// is cut where a road that is not in the graph meets it.
class Path {
 public:
  /// There is at least one drive, and only a single one may be empty. The `turn` of each is its
  /// whole time.
  Path(const graph::Dataset& dataset, const graph::Access& access,
       std::span<const routing::Drive> drives);
  Path(const Path&) = delete;
  Path& operator=(const Path&) = delete;

  const graph::RoadGraph& roads() const { return dataset_.roads(); }
  const graph::Details& details() const { return dataset_.details(); }
  std::span<const routing::Drive> drives() const { return drives_; }
  /// The position of the last junction.
  std::size_t end() const { return drives_.size(); }
  const Junction& operator[](std::size_t at) const { return junctions_[at]; }
  /// Of the drive after a junction.
  graph::Heading heading(std::size_t at) const { return roads().edges[drives_[at].edge].heading; }
  bool keeps_left(std::size_t at) const;

  Metres between(std::size_t first, std::size_t last) const {
    return junctions_[last].along - junctions_[first].along;
  }
  /// The turn from the road before one junction to the road after another.
  Degrees angle_over(std::size_t first, std::size_t last) const {
    return junctions_[first].angle_to(*junctions_[last].out);
  }
  /// How far the leg turns between some distance before a junction and some distance after it.
  Degrees bend_at(std::size_t at, Metres before, Metres after) const;
  /// The bearing from one point of the leg to another, each given by its distance from the start.
  Degrees bearing_between(Metres from, Metres to) const;

 private:
  void cut_at_side_roads(const routing::Drive& drive);
  void add_end(const routing::Drive& drive, bool start);
  void add_between(const routing::Drive& before, const routing::Drive& after);
  void add_link_arms(const routing::Drive& before, const routing::Drive& after);
  Arm arm_along(graph::Heading away, Degrees bearing) const;
  graph::Coordinate point_at(Metres along) const;

  const graph::Dataset& dataset_;
  const graph::Access& access_;
  std::vector<routing::Drive> drives_;
  std::vector<std::optional<graph::OsmNodeId>>
      noted_;              // the node before each drive, if it may have notes
  std::vector<Arm> arms_;  // never moves, since the junctions point into it
  std::vector<Junction> junctions_;
};

}  // namespace edsger::plugin::directions
