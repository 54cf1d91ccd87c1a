#include "plugin/directions/manoeuvre.hpp"

// A map draws each carriageway and slip lane as a road of its own, so one turn may pass several of
// its junctions. Each rule here looks ahead from a manoeuvre, and may stretch it over those.

namespace edsger::plugin::directions {
namespace {

bool is_plain_turn(const Manoeuvre& manoeuvre) {
  return manoeuvre.modifier != Modifier::uturn &&
         (manoeuvre.type == Type::turn || manoeuvre.type == Type::end_of_road ||
          manoeuvre.type == Type::fork || manoeuvre.type == Type::on_ramp);
}

class Combiner {
 public:
  /// `later` are the manoeuvres after `first`, up to the arrival.
  Combiner(const Path& path, const Manoeuvre& first, std::span<const Manoeuvre> later)
      : path_(path), first_(first), later_(later), start_(path[first.at]) {
    limit_ = std::ranges::find_if(later, [](const Manoeuvre& each) {
               return each.is_mapped || !(is_plain_turn(each) || each.type == Type::merge);
             })->at;
  }

  /// Across the middle of a dual carriageway, or by a link that is there for it.
  std::optional<Manoeuvre> as_u_turn() const {
    // The piece between two carriageways of a crossing road may have the name of either road.
    const auto comes_back_to = [&](const Road& road) {
      for (std::size_t at = first_.at; at > 0 && path_.between(at, first_.at) <= one_junction;
           --at) {
        if (road.is_same(path_[at].in->road) &&
            size_of(graph::turn_angle(path_[at].in->bearing, start_.in->bearing)) < 40_deg)
          return true;
      }
      return false;
    };
    Metres reach = start_.in->is_one_way() ? 45_m : one_junction;
    if (start_.out->road.is_link() && start_.in->is_one_way()) reach = 120_m;
    for (std::size_t at = first_.at + 1; at < limit_ && path_.between(first_.at, at) <= reach;
         ++at) {
      if (!path_[at].in->road.is_link() && path_.between(first_.at, at) > 45_m) break;
      if (!path_[at].has_choice() || path_[at].out->road.is_link() ||
          size_of(path_.angle_over(first_.at, at)) < 145_deg)
        continue;
      for (std::size_t last = at; last < path_.end() && path_.between(at, last) <= one_junction;
           ++last) {
        if (last > at && (last >= limit_ || size_of(path_[last].angle()) > 40_deg)) break;
        if (comes_back_to(path_[last].out->road))
          return Manoeuvre{Type::continues, Modifier::uturn, first_.at, last};
      }
    }
    return std::nullopt;
  }

  /// The driver turns once, onto the road that the lane leads to.
  std::optional<Manoeuvre> as_slip_lane() const {
    if (start_.in->road.road_class() == graph::RoadClass::motorway) return std::nullopt;
    std::optional<graph::NodeId> end;
    for (const Arm& main : start_.arms) {
      if (end || !start_.is_other(main) || !main.leads_away ||
          size_of(start_.angle_to(main)) > 45_deg)
        continue;
      end = end_of_slip_lane(path_.roads(), *start_.out, main);
    }
    std::size_t at = first_.at + 1;
    while (end && at < limit_ && path_.roads().head(path_.heading(at - 1)) != *end) ++at;
    if (!end || at >= limit_ || path_.between(first_.at, at) > 200_m) return std::nullopt;
    // A long lane that ends in a turn of its own needs both instructions.
    if (path_.between(first_.at, at) > 55_m && size_of(path_[at].angle()) > 40_deg)
      return std::nullopt;
    const Degrees angle = path_.angle_over(first_.at, at);
    if (size_of(angle) < 35_deg || size_of(angle) > 160_deg) return std::nullopt;
    // On a lane that leaves by the other side, as a jughandle does, the first move matters most.
    if (first_.modifier != Modifier::straight &&
        (first_.modifier > Modifier::straight) != (angle > 0_deg))
      return std::nullopt;
    return Manoeuvre{path_[at].out->road.is_ramp() ? Type::on_ramp : Type::turn, modifier_of(angle),
                     first_.at, at};
  }

  /// With the next manoeuvre, if that is at the same junction to the eye.
  std::optional<Manoeuvre> with_next() const {
    const Manoeuvre& next = later_.front();
    const Metres apart = path_.between(first_.onto, next.at);
    if (next.at >= limit_ || apart > one_junction || path_.between(first_.at, next.at) > 55_m ||
        next.type == Type::merge)
      return std::nullopt;
    const Degrees before = path_.angle_over(first_.at, first_.onto);
    const Degrees after = path_[next.at].angle();
    const Degrees whole = path_.angle_over(first_.at, next.at);
    const Type type = path_[next.at].out->road.is_ramp() && !start_.in->road.is_ramp()
                          ? Type::on_ramp
                          : Type::turn;
    if (size_of(before) > 45_deg && size_of(after) > 45_deg) {
      // Two side streets that miss each other by less than a road's width form a crossroads.
      if (apart > 5_m || size_of(whole) > 25_deg) return std::nullopt;
      return Manoeuvre{Type::new_name, Modifier::straight, first_.at, next.at};
    }
    // A second choice that is not plain to see keeps its instruction.
    if (next.type == Type::fork && size_of(after) < 45_deg) return std::nullopt;
    const Degrees greater = size_of(before) > size_of(after) ? before : after;
    if (size_of(greater) > 35_deg &&
        ((greater > 0_deg) != (whole > 0_deg) || size_of(whole) < 25_deg))
      return std::nullopt;
    if (size_of(before) > 25_deg && size_of(after) > 25_deg && (before > 0_deg) != (after > 0_deg))
      return std::nullopt;
    if (first_.type == Type::fork &&
        (size_of(after) < 35_deg || (first_.modifier > Modifier::straight) != (whole > 0_deg)))
      return std::nullopt;
    return Manoeuvre{type, modifier_of(whole), first_.at, next.at};
  }

 private:
  const Path& path_;
  const Manoeuvre& first_;
  std::span<const Manoeuvre> later_;
  const Junction& start_;
  std::size_t limit_;  // the first junction whose manoeuvre must stay as it is
};

}  // namespace

void combine(const Path& path, std::vector<Manoeuvre>& manoeuvres) {
  std::vector<Manoeuvre> combined;
  for (std::span<const Manoeuvre> rest = manoeuvres; !rest.empty();) {
    Manoeuvre first = rest.front();
    rest = rest.subspan(1);
    while (!first.is_mapped && (is_plain_turn(first) || first.type == Type::off_ramp)) {
      const Combiner combiner(path, first, rest);
      std::optional<Manoeuvre> longer = combiner.as_u_turn();
      if (!longer && first.onto == first.at) longer = combiner.as_slip_lane();
      if (!longer && first.type != Type::off_ramp) longer = combiner.with_next();
      if (!longer) break;
      first = *longer;
      first.turned = first.onto;
      while (rest.front().at <= first.onto) rest = rest.subspan(1);
    }
    combined.push_back(first);
  }
  manoeuvres = std::move(combined);
}

}  // namespace edsger::plugin::directions
