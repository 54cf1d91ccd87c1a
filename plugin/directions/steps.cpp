#include "plugin/directions/steps.hpp"

#include "plugin/directions/intersections.hpp"
#include "plugin/directions/road_words.hpp"
#include "plugin/directions/step.hpp"

namespace edsger::plugin::directions {

using namespace graph;
using routing::Drive;

namespace {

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

/// Where the point that was asked for lies, unless it is on the road or out of sight.
Modifier side_of_point(const Snap& snap, Degrees facing) {
  if (snap.distance < 5_m || snap.distance > 300_m) return {};
  const Degrees angle = turn_angle(facing, bearing(snap.location, snap.point));
  if (size_of(size_of(angle) - 90_deg) > 70_deg) return {};
  return angle > 0_deg ? Modifier::right : Modifier::left;
}

/// The step of a manoeuvre, which lasts until the junction `end`.
Step step_of(const Path& path, const Manoeuvre& manoeuvre, std::size_t end) {
  const RoadGraph& roads = path.roads();
  const Heading onto = path.heading(manoeuvre.onto);
  Step step{.manoeuvre = manoeuvre,
            .length = path.between(manoeuvre.at, end),
            .name = roads.name(onto.link()),
            .ref = roads.ref(onto.link()),
            .pronunciation = roads.sign(onto.link(), Sign::pronunciation),
            .by_ferry = path[manoeuvre.onto].out->road.is_ferry(),
            .keeps_left = path.keeps_left(manoeuvre.onto)};
  for (const Drive& drive : path.drives().subspan(manoeuvre.at, end - manoeuvre.at)) {
    step.duration += drive.turn;
    step.penalty += drive.penalty;
  }
  // The signpost may stand on any part of the manoeuvre, as on a slip lane.
  for (std::size_t at = std::min(manoeuvre.at, manoeuvre.onto); at <= manoeuvre.onto; ++at) {
    const Heading heading = path.heading(at);
    if (at < manoeuvre.onto && path[at].out->road.on_ring()) continue;
    const Sign destinations =
        heading.backward() ? Sign::backward_destinations : Sign::forward_destinations;
    if (step.destinations.empty()) step.destinations = roads.sign(heading.link(), destinations);
    if (step.exits.empty()) step.exits = roads.sign(heading.link(), Sign::exits);
  }
  if (manoeuvre.type == Type::arrive) return step;
  const Arm& out = *path[manoeuvre.turned].out;
  step.bearing_after = out.bearing;
  if (manoeuvre.type == Type::rotary) step.ring_name = out.road.name();
  if (manoeuvre.enters_ring()) {
    // The roads flare where they meet the ring, so their direction shows only further out.
    const Metres in = path[manoeuvre.at].along;
    const Metres away = path[manoeuvre.onto].along;
    step.whole_turn =
        turn_angle(path.bearing_between(in - 40_m, in), path.bearing_between(away, away + 40_m));
  }
  return step;
}

/// The two roads that are driven furthest, in order.
std::string summary_of(std::span<const Step> steps) {
  using Named = std::pair<std::string_view, Metres>;
  std::vector<Named> roads;
  for (const Step& step : steps) {
    const std::string_view name = first_value(step.name.empty() ? step.ref : step.name);
    if (name.empty()) continue;
    const auto known = std::ranges::find_if(
        roads, [&](const Named& road) { return spelled_alike(road.first, name); });
    (known == roads.end() ? roads.emplace_back(name, 0_m) : *known).second += step.length;
  }
  while (roads.size() > 2) roads.erase(std::ranges::min_element(roads, {}, &Named::second));
  std::string text;
  for (const Named& road : roads) text.append(text.empty() ? "" : ", ").append(road.first);
  return text;
}

class StepWriter {
 public:
  StepWriter(JsonWriter& json, const Path& path, const TimedLeg& leg, const RouteStyle& style)
      : json_(json), path_(path), leg_(leg), style_(style) {}

  void write() {
    const std::vector<Manoeuvre> manoeuvres = find_manoeuvres(path_, style_.directions.ring_exits);
    lanes_ = find_lanes(path_, manoeuvres);
    std::vector<Step> steps;
    for (std::size_t i = 0; i < manoeuvres.size(); ++i) {
      Step& step = steps.emplace_back(
          step_of(path_, manoeuvres[i], manoeuvres[std::min(i + 1, manoeuvres.size() - 1)].at));
      step.lanes = lanes_at(lanes_, manoeuvres[i].at);
      if (manoeuvres[i].exit > 0 && !manoeuvres[i].enters_ring())
        step.whole_turn = steps[i - 1].whole_turn;
    }
    steps.front().manoeuvre.modifier = side_of_point(leg_.from, path_[0].out->bearing);
    steps.front().leaves_closure = leg_.starts_in_closure;
    steps.back().manoeuvre.modifier =
        side_of_point(leg_.to, path_[path_.end()].in->bearing + 180_deg);
    steps.back().ends_trip = leg_.is_last;

    json_.key("steps").begin_array();
    for (std::span<const Step> rest = steps; !rest.empty(); rest = rest.subspan(1))
      write_step(rest);
    json_.end_array().key("summary").string(summary_of(steps));
  }

 private:
  Coordinate location(std::size_t at) const {
    return at == 0 ? leg_.from.location : at == path_.end() ? leg_.to.location : path_[at].location;
  }

  /// The first of the steps that are left.
  void write_step(std::span<const Step> steps) {
    const Step& step = steps.front();
    const std::size_t at = step.manoeuvre.at;
    const std::size_t end = steps.size() > 1 ? steps[1].manoeuvre.at : at;
    write_figures(json_.begin_object(), step.length, step.duration, step.duration + step.penalty);
    write_geometry(json_.key("geometry"), line_between(at, end), style_.geometry);
    write_road(step);
    write_manoeuvre(step);
    write_intersections(json_.key("intersections"), path_, lanes_, at, end, location(at));
    if (style_.directions.banners)
      write_banners(json_.key("bannerInstructions"), steps, *style_.directions.wording);
    if (style_.directions.speech)
      write_speech(json_.key("voiceInstructions"), steps, style_.directions);
    json_.end_object();
  }

  std::span<const Coordinate> line_between(std::size_t first, std::size_t end) {
    line_.clear();
    const auto drives = path_.drives();
    for (std::size_t at = first; at < end; ++at) {
      // Parts of one drive are joined again, so that the points are exactly those of the route.
      const Metres from = drives[at].from;
      while (at + 1 < end && path_[at + 1].has_choice() && drives[at + 1].from > 0_m &&
             drives[at + 1].edge == drives[at].edge)
        ++at;
      path_.roads().append_shape({path_.heading(at), from, drives[at].to}, line_);
    }
    line_.resize(std::max<std::size_t>(line_.size(), 2));
    line_.front() = location(first);
    line_.back() = location(end);
    return line_;
  }

  void write_road(const Step& step) {
    json_.key("name").string(step.name);
    for (const auto& [key, text] : {std::pair("ref", step.ref),
                                    {"pronunciation", step.pronunciation},
                                    {"destinations", step.destinations},
                                    {"exits", step.exits},
                                    {"rotary_name", step.ring_name}}) {
      if (!text.empty()) json_.key(key).string(text);
    }
    json_.key("mode").string(step.by_ferry ? "ferry" : "driving");
    json_.key("driving_side").string(step.keeps_left ? "left" : "right");
  }

  void write_manoeuvre(const Step& step) {
    const Manoeuvre& manoeuvre = step.manoeuvre;
    const Junction& junction = path_[manoeuvre.at];
    json_.key("maneuver").begin_object().key("type").string(name_of(manoeuvre.type));
    if (manoeuvre.modifier != Modifier::as_drawn)
      json_.key("modifier").string(name_of(manoeuvre.modifier));
    if (manoeuvre.exit > 0) json_.key("exit").integer(manoeuvre.exit);
    traffic::write_coordinate(json_.key("location"), location(manoeuvre.at));
    json_.key("bearing_before")
        .integer(junction.in != nullptr ? whole_degrees(junction.in->bearing + 180_deg) : 0);
    json_.key("bearing_after").integer(whole_degrees(step.bearing_after));
    json_.key("instruction").string(instruction_for(step, *style_.directions.wording));
    json_.end_object();
  }

  JsonWriter& json_;
  const Path& path_;
  const TimedLeg& leg_;
  const RouteStyle& style_;
  std::vector<JunctionLanes> lanes_;
  std::vector<Coordinate> line_;
};

}  // namespace

void write_steps(JsonWriter& json, const Dataset& dataset, const Access& access,
                 const TimedLeg& leg, const RouteStyle& style) {
  const Path path(dataset, access, moving_drives(dataset.roads(), leg));
  StepWriter(json, path, leg, style).write();
}

std::string instruction_at(const Dataset& dataset, const Access& access, std::vector<Drive> drives,
                           Metres along, const Wording& wording, std::string_view leads_to) {
  std::erase_if(drives, [](const Drive& drive) { return drive.from == drive.to; });
  if (drives.empty()) return wording.say("phrases.continue straight");
  const Path path(dataset, access, drives);
  std::size_t at = 0;
  while (at + 1 < path.end() && path[at].along < along - 1_m) ++at;
  const std::vector<Manoeuvre> manoeuvres = find_manoeuvres(path, false);
  const auto lies_there = [&](const Manoeuvre& one) {
    if (one.type == Type::depart) return at == 0;
    return one.type != Type::arrive && one.type != Type::new_name &&
           one.type != Type::notification && at <= one.onto &&
           path[one.at].along <= along + one_junction;
  };
  const auto found = std::ranges::find_if(manoeuvres, lies_there);
  const Manoeuvre straight_on{Type::turn, modifier_of(at > 0 ? path[at].angle() : 0_deg), at};
  Step step = step_of(path, found != manoeuvres.end() ? *found : straight_on, path.end());
  const Road& road = path[step.manoeuvre.onto].out->road;
  if (found == manoeuvres.end() && path[at].in != nullptr) {
    const Road& before = path[at].in->road;
    if (road.is_same(before) || (!road.has_name() && !before.has_name()))
      step.manoeuvre.type = Type::continues;
  }
  if (step.destinations.empty() && !road.has_name()) step.destinations = leads_to;
  return instruction_for(step, wording);
}

}  // namespace edsger::plugin::directions
