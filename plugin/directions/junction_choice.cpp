#include "plugin/directions/manoeuvre.hpp"

// A driver who is told nothing takes the road that looks most like the way on. Each arm gets a
// score in degrees: its angle, more if it is a lesser road, and less if it keeps the name. The way
// on is obvious if it wins by a clear margin. The figures were set on OSRM's scenarios of junctions
// and on real maps (bench/compare-directions).

namespace edsger::plugin::directions {
namespace {

/// Within this a road goes more or less straight on.
constexpr Degrees nearly_straight = 40_deg;
/// Beyond this it is a turn, whatever else the junction has.
constexpr Degrees bends_away = 60_deg;

Modifier slightly(bool right) {
  return right ? Modifier::slight_right : Modifier::slight_left;
}

class Choice {
 public:
  Choice(const Path& path, std::size_t at)
      : roads_(path.roads()),
        junction_(path[at]),
        from_(junction_.in->road),
        to_(junction_.out->road),
        other_side_(other_side_of_island(path, at)),
        angle_(junction_.angle()),
        curve_(size_of(angle_)) {
    // A road that is drawn as a curve turns further than its first metres show.
    if (!junction_.has_choice() || curve_ < 10_deg || junction_.in->twin != nullptr ||
        junction_.out->twin != nullptr)
      return;
    const Degrees bend = path.bend_at(at, 20_m, 20_m);
    if ((bend > 0_deg) == (angle_ > 0_deg)) curve_ = std::max(curve_, size_of(bend));
  }

  std::pair<Type, Modifier> manoeuvre() const {
    if (junction_.in == junction_.out || turns_back()) return {Type::continues, Modifier::uturn};
    if (from_.is_ferry() != to_.is_ferry()) return {Type::notification, modifier_of(angle_)};
    if (!junction_.has_choice() || follows_parting_road(junction_)) return {};
    if (const Arm* main = joined_highway())
      return {Type::merge, slightly(junction_.angle_to(*main) > 0_deg)};
    const Arm* rival = closest_rival();
    if (to_.is_ramp() && !from_.is_ramp()) {
      if (!from_.is_highway())
        return {Type::on_ramp, is_fork(rival) ? side_of(*rival) : distinct_modifier()};
      if (rival != nullptr && size_of(angle_) > nearly_straight)
        return {Type::off_ramp, distinct_modifier()};
      if (rival != nullptr)
        return {rival->road.is_ramp() ? Type::fork : Type::off_ramp, side_of(*rival)};
      // It is an exit also where the highway ahead is closed to all.
      for (const Arm& arm : junction_.arms) {
        if (is_highway_ahead(arm)) return {Type::off_ramp, side_of(arm)};
      }
    }
    if (is_obvious(rival)) return {};
    if (is_fork(rival)) return {Type::fork, side_of(*rival)};
    if (from_.is_highway() && to_.is_link() && rival != nullptr &&
        size_of(angle_) < nearly_straight)
      return {Type::off_ramp, side_of(*rival)};
    if (road_ends()) return {Type::end_of_road, angle_ > 0_deg ? Modifier::right : Modifier::left};
    return {Type::turn, distinct_modifier()};
  }

 private:
  Degrees size_to(const Arm& arm) const { return size_of(junction_.angle_to(arm)); }
  Modifier side_of(const Arm& rival) const { return slightly(angle_ > junction_.angle_to(rival)); }

  bool is_highway_ahead(const Arm& arm) const {
    return junction_.is_other(arm) && &arm != junction_.out->twin && arm.road.is_highway() &&
           !arm.road.is_link() && size_to(arm) < nearly_straight;
  }

  /// From one carriageway to the other, where they join.
  bool turns_back() const {
    return junction_.out == junction_.in->twin ||
           (size_of(angle_) > 135_deg && junction_.in->is_one_way() &&
            junction_.out->is_one_way() && to_.is_same(from_));
  }

  /// The arm on which a highway comes in beside the road that the vehicle is on, and that ends.
  const Arm* joined_highway() const {
    if (!to_.is_highway() || size_of(angle_) > bends_away || to_.is_same(from_)) return nullptr;
    // Where another road turns off, it is a junction like any other.
    const auto turns_off = [&](const Arm& arm) {
      return junction_.is_other(arm) && arm.entry && size_to(arm) > 45_deg;
    };
    if (std::ranges::any_of(junction_.arms, turns_off) ||
        (curve_ > 45_deg && !from_.is_ramp() && !from_.is_highway()))
      return nullptr;
    for (const Arm& arm : junction_.arms) {
      if (!junction_.is_other(arm) || arm.leads_away || !arm.road.is_highway() ||
          size_to(arm) < 90_deg)
        continue;
      if (!from_.is_highway()) return &arm;
      const bool straighter = size_of(graph::turn_angle(arm.bearing + 180_deg,
                                                        junction_.out->bearing)) < size_of(angle_);
      if (to_.is_same(arm.road) || straighter) return &arm;
    }
    return nullptr;
  }

  /// The lower, the more it looks like the way on.
  Degrees score(const Arm& arm) const {
    const Road& road = arm.road;
    Degrees score = size_to(arm);
    const int lesser_by = road.rank() - from_.rank();
    if (lesser_by > 0) score += 20_deg * std::min(lesser_by, 3);
    if (road.is_service() && !from_.is_service()) score += 40_deg;
    if (road.is_restricted() && !from_.is_restricted() && !road.is_service()) score += 15_deg;
    if (road.is_link() && !from_.is_link()) score += 35_deg;
    return road.is_same(from_) ? score - 20_deg : score;
  }

  /// Whether a driver might take an arm by mistake.
  bool tempts(const Arm& arm) const {
    if (!junction_.is_other(arm) || &arm == junction_.out->twin || &arm == junction_.in->twin ||
        &arm == other_side_)
      return false;
    if (arm.entry || arm.open_to_others) return true;
    // A sign keeps all traffic out of it, which is enough only where the road goes on ahead.
    return curve_ > nearly_straight || (arm.leads_away && size_to(arm) + 10_deg < size_of(angle_));
  }

  const Arm* closest_rival() const {
    const Arm* rival = nullptr;
    Degrees lowest(infinity);
    for (const Arm& arm : junction_.arms) {
      if (!tempts(arm) || size_to(arm) > size_of(angle_) + 90_deg) continue;
      if (const Degrees own = score(arm); own < lowest) {
        lowest = own;
        rival = &arm;
      }
    }
    return rival;
  }

  bool is_obvious(const Arm* rival) const {
    const Degrees size = size_of(angle_);
    if (rival == nullptr) return size < 100_deg;
    if (from_.is_highway() && to_.is_highway() && rival->road.is_link() && size < bends_away)
      return true;
    if (from_.is_highway() && rival->entry && is_highway_ahead(*rival)) return false;
    if (curve_ > nearly_straight) {
      // The road goes round a bend, and the others turn off far more sharply or are driveways.
      const Degrees sharper = std::max(size, curve_ * 0.9) * 2.1;
      const bool alone = std::ranges::all_of(junction_.arms, [&](const Arm& arm) {
        const bool driveway = arm.road.is_service() && !from_.is_service() && !to_.is_service();
        return !tempts(arm) || size_to(arm) > sharper ||
               (driveway && (size < bends_away || !arm.open_to_others));
      });
      return alone && size < 100_deg;
    }
    const Degrees margin = score(*rival) - score(*junction_.out);
    // At a Y, neither name nor class is enough to go by.
    if (size > 25_deg && size_to(*rival) < size * 1.8 && rival->road.rank() <= to_.rank() + 1 &&
        !rival->road.is_service() && !rival->road.is_link())
      return false;
    if (margin >= 25_deg) return true;
    // A lesser road is still the way on if it lies dead ahead and the others turn off.
    if (size < 20_deg && size_to(*rival) > size + 50_deg && !rival->road.is_same(from_))
      return true;
    return size < size_to(*rival) && margin > 0_deg &&
           end_of_slip_lane(roads_, *rival, *junction_.out);
  }

  /// Two roads of a kind, and no third, go on ahead.
  bool is_fork(const Arm* rival) const {
    const auto goes_on = [&](const Arm& arm) { return arm.leads_away && size_to(arm) < 50_deg; };
    if (rival == nullptr || !goes_on(*rival) || size_of(angle_) > 50_deg ||
        size_of(angle_ - junction_.angle_to(*rival)) > 80_deg)
      return false;
    const Degrees other = junction_.angle_to(*rival);
    // Where both lie well to one side, "keep left" would point the wrong way.
    if ((angle_ > 20_deg && other > 20_deg) || (angle_ < Degrees(-20) && other < Degrees(-20)))
      return from_.is_link() || from_.is_highway();
    return std::abs(rival->road.rank() - to_.rank()) <= 1 &&
           (size_of(angle_) < nearly_straight || size_of(other) > 15_deg) &&
           std::ranges::none_of(junction_.arms, [&](const Arm& arm) {
             return &arm != rival && tempts(arm) && goes_on(arm) && !arm.road.is_service();
           });
  }

  /// At the foot of a T.
  bool road_ends() const {
    if (junction_.arms.size() != 3 || size_of(angle_) < 50_deg || size_of(angle_) > 130_deg ||
        to_.is_same(from_))
      return false;
    return std::ranges::all_of(junction_.arms, [&](const Arm& arm) {
      return !junction_.is_other(arm) ||
             (size_to(arm) > 50_deg && (junction_.angle_to(arm) > 0_deg) != (angle_ > 0_deg));
    });
  }

  /// The word for the angle, or the next one if another road would have the same.
  Modifier distinct_modifier() const {
    const Modifier plain = modifier_of(angle_);
    const int steps = static_cast<int>(plain) - static_cast<int>(Modifier::straight);
    const Degrees middle(std::copysign(
        std::array{0.0, 30.0, 85.0, 150.0}.at(static_cast<std::size_t>(std::abs(steps))), steps));
    bool to_the_left = false;
    bool to_the_right = false;
    bool fits_best = true;
    for (const Arm& arm : junction_.arms) {
      const Degrees other = junction_.angle_to(arm);
      if (!tempts(arm) || !arm.leads_away || (arm.road.is_service() && !to_.is_service()) ||
          modifier_of(other) != plain)
        continue;
      (other < angle_ ? to_the_left : to_the_right) = true;
      fits_best = fits_best && size_of(angle_ - middle) < size_of(other - middle);
    }
    // The road that is nearest to the middle of the word's range keeps the word.
    const int moved = steps + (to_the_left ? 1 : -1);
    if (to_the_left == to_the_right || fits_best || std::abs(moved) > 3) return plain;
    return static_cast<Modifier>(static_cast<int>(Modifier::straight) + moved);
  }

  const graph::RoadGraph& roads_;
  const Junction& junction_;
  const Road& from_;
  const Road& to_;
  const Arm* other_side_;  // of an island; it may be null
  Degrees angle_;
  Degrees curve_;  // the size of the angle, or of the bend of which it is a part
};

}  // namespace

Modifier modifier_of(Degrees angle) {
  const bool right = angle > 0_deg;
  if (size_of(angle) < 20_deg) return Modifier::straight;
  if (size_of(angle) < 42_deg) return slightly(right);
  if (size_of(angle) < 125_deg) return right ? Modifier::right : Modifier::left;
  return right ? Modifier::sharp_right : Modifier::sharp_left;
}

Manoeuvre judge_junction(const Path& path, std::size_t at) {
  const auto [type, modifier] = Choice(path, at).manoeuvre();
  return {type, modifier, at};
}

}  // namespace edsger::plugin::directions
