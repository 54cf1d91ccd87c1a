#include "plugin/osrm/steps.hpp"

#include "plugin/osrm/guidance.hpp"
#include "plugin/osrm/parameters.hpp"

namespace edsger::plugin {
namespace {

using namespace graph;
using routing::Drive;

/// The drives that go anywhere, or else one that does not. Each one's `turn` is its whole time.
std::vector<Drive> moving_drives(const RoadGraph& roads, const TimedLeg& timed) {
  std::vector<Drive> drives;
  Drive next;
  for (std::size_t i = 0; i < timed.times.size(); ++i) {
    const Drive& drive = timed.leg.drives[i];
    next = {drive.edge, drive.from,
            drive.to,   next.turn + drive.turn + timed.times[i],
            {},         next.penalty + drive.penalty};
    if (drive.from < drive.to) drives.push_back(std::exchange(next, {}));
  }
  if (drives.empty()) {
    const auto& edges = roads.links[timed.from.link].edges;
    const EdgeId edge = std::min(edges[0], edges[1]);
    const Metres offset = timed.from.offset_of(roads.edges[edge].heading, roads);
    drives.push_back({edge, offset, offset});
  }
  drives.back().turn += next.turn;
  drives.back().penalty += next.penalty;
  // The router fits a leg's correction into its delays. Where it has none, the steps must still add
  // up.
  Seconds total(0);
  for (const Drive& drive : drives) total += drive.turn;
  if (total > Seconds(0) && total < forever) {
    for (Drive& drive : drives) drive.turn *= timed.leg.duration / total;
  }
  return drives;
}

int whole_degrees(Degrees bearing) {
  return static_cast<int>(std::lround(bearing.count()) % 360);
}

class StepWriter {
 public:
  StepWriter(JsonWriter& json, const RoadGraph& roads, const TimedLeg& leg,
             RouteStyle::Geometry form)
      : json_(json),
        roads_(roads),
        leg_(leg),
        form_(form),
        drives_(moving_drives(roads, leg)),
        junctions_(roads, drives_) {}

  void write() {
    const std::vector<Manoeuvre> manoeuvres = find_manoeuvres(roads_, junctions_, drives_.size());
    json_.key("steps").begin_array();
    for (std::size_t i = 0; i < manoeuvres.size(); ++i) {
      write_step(manoeuvres[i], manoeuvres[std::min(i + 1, manoeuvres.size() - 1)].at);
    }
    json_.end_array().key("summary").string(summary());
  }

 private:
  Coordinate location(std::size_t at) const {
    return at == 0                ? leg_.from.location
           : at == drives_.size() ? leg_.to.location
                                  : junctions_[at].location;
  }

  void write_step(const Manoeuvre& manoeuvre, std::size_t end) {
    Metres length;
    Seconds time(0);
    Seconds penalty(0);
    line_.clear();
    for (const Drive& drive : std::span(drives_).subspan(manoeuvre.at, end - manoeuvre.at)) {
      roads_.append_shape({roads_.edges[drive.edge].heading, drive.from, drive.to}, line_);
      length += drive.to - drive.from;
      time += drive.turn;
      penalty += drive.penalty;
    }
    line_.resize(std::max<std::size_t>(line_.size(), 2));
    line_.front() = location(manoeuvre.at);
    line_.back() = location(end);

    write_figures(json_.begin_object(), length, time, time + penalty);
    write_geometry(json_.key("geometry"), line_, form_);
    write_road(manoeuvre, length);
    write_manoeuvre(manoeuvre);
    json_.key("intersections").begin_array();
    write_intersection(manoeuvre.at);
    for (std::size_t at = manoeuvre.at + 1; at < end; ++at) {
      if (junctions_[at].arms.size() > 2) write_intersection(at);
    }
    json_.end_array().end_object();
  }

  void write_road(const Manoeuvre& manoeuvre, Metres length) {
    const Edge& edge = roads_.edges[drives_[manoeuvre.onto].edge];
    const LinkId link = edge.heading.link();
    const auto write_if_any = [&](std::string_view key, std::string_view text) {
      if (!text.empty()) json_.key(key).string(text);
    };
    json_.key("name").string(roads_.name(link));
    write_if_any("ref", roads_.ref(link));
    write_if_any("destinations",
                 roads_.sign(link, edge.heading.backward() ? Sign::backward_destinations
                                                           : Sign::forward_destinations));
    write_if_any("exits", roads_.sign(link, Sign::exits));
    if (manoeuvre.type == "rotary")
      write_if_any("rotary_name", roads_.name(junctions_[manoeuvre.at].out->heading.link()));
    json_.key("mode").string(edge.road_class == RoadClass::ferry ? "ferry" : "driving");
    json_.key("driving_side")
        .string((roads_.way_of(link).flags & Way::keeps_left) != 0 ? "left" : "right");

    const std::string_view name = roads_.name(link).empty() ? roads_.ref(link) : roads_.name(link);
    if (name.empty()) return;
    const auto known = std::ranges::find(named_, name, &Named::name);
    (known == named_.end() ? named_.emplace_back(Named{name}) : *known).length += length;
  }

  void write_manoeuvre(const Manoeuvre& manoeuvre) {
    const Junction& junction = junctions_[manoeuvre.at];
    json_.key("maneuver").begin_object().key("type").string(manoeuvre.type);
    std::string_view modifier = manoeuvre.modifier;
    if (junction.in == nullptr) modifier = side_of(leg_.from, junction.out->bearing);
    if (junction.out == nullptr) modifier = side_of(leg_.to, junction.in->bearing + 180_deg);
    if (!modifier.empty()) json_.key("modifier").string(modifier);
    if (manoeuvre.exit > 0) json_.key("exit").integer(manoeuvre.exit);
    traffic::write_coordinate(json_.key("location"), location(manoeuvre.at));
    json_.key("bearing_before")
        .integer(junction.in != nullptr ? whole_degrees(junction.in->bearing + 180_deg) : 0);
    json_.key("bearing_after")
        .integer(junction.out != nullptr ? whole_degrees(junction.out->bearing) : 0);
    json_.end_object();
  }

  /// Where the point that was asked for lies, unless it is on the road or out of sight.
  static std::string_view side_of(const Snap& snap, Degrees facing) {
    if (snap.distance < 5_m || snap.distance > 300_m) return {};
    const Degrees angle = turn_angle(facing, bearing(snap.location, snap.point));
    if (std::abs(std::abs(angle.count()) - 90) > 70) return {};
    return angle > 0_deg ? "right" : "left";
  }

  void write_intersection(std::size_t at) {
    const Junction& junction = junctions_[at];
    traffic::write_coordinate(json_.begin_object().key("location"), location(at));
    json_.key("bearings").begin_array();
    // Nothing is rounded up to north, which keeps the bearings in order.
    for (const Arm& arm : junction.arms)
      json_.integer(std::min(static_cast<int>(std::lround(arm.bearing.count())), 359));
    json_.end_array().key("entry").begin_array();
    for (const Arm& arm : junction.arms) json_.boolean(arm.entry);
    json_.end_array();
    if (junction.in != nullptr) json_.key("in").integer(junction.in - junction.arms.data());
    if (junction.out != nullptr) {
      json_.key("out").integer(junction.out - junction.arms.data());
      write_classes(roads_.edges[drives_[at].edge].flags);
    }
    json_.end_object();
  }

  void write_classes(std::uint8_t flags) {
    const auto has = [&](const auto& road_class) { return (flags & road_class.second) != 0; };
    if (std::ranges::none_of(osrm_classes, has)) return;
    json_.key("classes").begin_array();
    for (const auto& road_class : osrm_classes) {
      if (has(road_class)) json_.string(road_class.first);
    }
    json_.end_array();
  }

  /// The two roads that are driven furthest, in order.
  std::string summary() {
    while (named_.size() > 2) named_.erase(std::ranges::min_element(named_, {}, &Named::length));
    std::string text;
    for (const Named& road : named_) text.append(text.empty() ? "" : ", ").append(road.name);
    return text;
  }

  struct Named {
    std::string_view name;
    Metres length;
  };

  JsonWriter& json_;
  const RoadGraph& roads_;
  const TimedLeg& leg_;
  RouteStyle::Geometry form_;
  std::vector<Drive> drives_;
  Junctions junctions_;
  std::vector<Coordinate> line_;
  std::vector<Named> named_;
};

}  // namespace

void write_steps(JsonWriter& json, const RoadGraph& roads, const TimedLeg& leg,
                 RouteStyle::Geometry form) {
  StepWriter(json, roads, leg, form).write();
}

}  // namespace edsger::plugin
