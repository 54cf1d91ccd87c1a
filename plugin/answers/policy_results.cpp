#include "plugin/answers/policy_results.hpp"

#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "plugin/directions/road.hpp"
#include "plugin/directions/road_words.hpp"
#include "plugin/directions/steps.hpp"
#include "plugin/osrm/results.hpp"

namespace edsger::plugin {
namespace {

using graph::Coordinate;
using graph::RoadGraph;
using routing::Branch;
using routing::BranchId;
using routing::Condition;
using routing::Policy;

constexpr int chance_decimals = 6;

std::vector<Coordinate> shape_of(const RoadGraph& roads, const Policy& policy,
                                 const Branch& branch) {
  std::vector<Coordinate> line;
  for (const routing::Drive& drive : branch.drives) {
    roads.append_shape({roads.edges[drive.edge].heading, drive.from, drive.to}, line);
  }
  if (line.empty()) line.push_back(policy.route.waypoints.front().location);
  if (line.size() == 1) line.push_back(line.front());
  return line;
}

std::string_view name_of(const RoadGraph& roads, graph::Heading heading) {
  return directions::short_label(roads, heading.link());
}

/// That of the first road that has one.
std::string_view name_of(const RoadGraph& roads, const Branch& branch) {
  for (const routing::Drive& drive : branch.drives) {
    const std::string_view name = name_of(roads, roads.edges[drive.edge].heading);
    if (!name.empty()) return name;
  }
  return {};
}

std::string_view compass_point(Degrees bearing) {
  constexpr auto points = std::to_array<std::string_view>(
      {"north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"});
  return points.at(std::lround(bearing.count() / 45) % points.size());
}

/// "A7 (left)", or "the left branch".
std::string describe_exit(const RoadGraph& roads, const Policy& policy, const Branch& fork,
                          BranchId taken) {
  const auto angle_to = [&](BranchId id) {
    const graph::Heading next = roads.edges[policy.branches[id].drives.front().edge].heading;
    return fork.drives.empty()
               ? roads.entry_bearing(next)
               : roads.turn_angle(roads.edges[fork.drives.back().edge].heading, next);
  };
  const auto further_left = std::ranges::count_if(
      fork.exits, [&](const Branch::Exit& exit) { return angle_to(exit.to) < angle_to(taken); });
  std::string_view side = further_left + 1 < std::ssize(fork.exits) ? "middle" : "right";
  if (further_left == 0) side = "left";
  if (fork.drives.empty()) {
    side = compass_point(angle_to(taken));
  }
  const std::string_view name = name_of(roads, policy.branches[taken]);
  return name.empty() ? fmt::format("the {} branch", side) : fmt::format("{} ({})", name, side);
}

/// Where a condition's incident or section begins.
graph::Stretch place_of(const RoadGraph& roads, const Condition& condition) {
  if (condition.incident != nullptr) {
    return std::ranges::find(condition.incident->covers, false, &traffic::Cover::spillback)
        ->stretch;
  }
  const graph::Section& section = roads.sections[condition.section];
  const Metres offset(section.first_offset_m);
  return {roads.edges[section.first_edge].heading, offset, offset};
}

Coordinate start_of(const RoadGraph& roads, const graph::Stretch& stretch) {
  std::vector<Coordinate> line;
  roads.append_shape({stretch.heading, stretch.from, roads.length(stretch.heading.link())}, line);
  return line.front();
}

std::string describe(const RoadGraph& roads, const Condition& condition) {
  const graph::Stretch place = place_of(roads, condition);
  const std::string_view road = name_of(roads, place.heading);
  const std::string on = road.empty() ? "" : fmt::format(" on {}", road);
  if (condition.incident != nullptr) {
    return fmt::format("incident {}{} has {}cleared", condition.incident->report.id, on,
                       condition.disrupted ? "not " : "");
  }
  const Coordinate start = start_of(roads, place);
  const std::string state = condition.state.empty() ? (condition.disrupted ? "not clear" : "clear")
                                                    : fmt::format("in state '{}'", condition.state);
  return fmt::format("the {:.1f} km{} from {:.4f},{:.4f} are {}",
                     roads.sections[condition.section].length_m / 1000, on, start.lon(),
                     start.lat(), state);
}

/// The same as a driver would hear it on the radio.
std::string say(const RoadGraph& roads, const Condition& condition) {
  const graph::Heading heading = place_of(roads, condition).heading;
  const std::string_view road = name_of(roads, heading);
  const std::string where =
      fmt::format("on {} heading {}", road.empty() ? "the road ahead" : road,
                  compass_point(graph::bearing(start_of(roads, {heading, 0_m, 0_m}),
                                               start_of(roads, {heading.reversed(), 0_m, 0_m}))));
  if (condition.incident == nullptr)
    return fmt::format("there is {} queue {}", condition.disrupted ? "a" : "no", where);
  const traffic::IncidentKind kind = condition.incident->report.kind;
  return fmt::format("the {} {} {} {}cleared",
                     kind == traffic::IncidentKind::other
                         ? "incident"
                         : traffic::incident_kind_names.at(static_cast<std::size_t>(kind)),
                     where, kind == traffic::IncidentKind::roadworks ? "have" : "has",
                     condition.disrupted ? "not " : "");
}

/// A branch and those that usually follow it.
std::vector<BranchId> way_from(const Policy& policy, BranchId first) {
  std::vector<BranchId> way;
  for (BranchId id = first; id.valid() && std::ranges::count(way, id) == 0;
       id = policy.branches[id].usual)
    way.push_back(id);
  return way;
}

/// A link of each named road of a way, in order, until it joins another way. A roundabout is no
/// road to head for.
std::vector<graph::LinkId> roads_until_joined(const RoadGraph& roads, const Policy& policy,
                                              BranchId first, BranchId other) {
  const std::vector<BranchId> other_way = way_from(policy, other);
  std::vector<graph::LinkId> links;
  for (const BranchId id : way_from(policy, first)) {
    if (std::ranges::count(other_way, id) > 0) break;
    for (const routing::Drive& drive : policy.branches[id].drives) {
      const graph::LinkId link = roads.edges[drive.edge].heading.link();
      const directions::Road road(roads, link);
      if (road.on_ring()) continue;
      if (links.empty() ? road.has_name() : road.is_news_after({roads, links.back()}))
        links.push_back(link);
    }
  }
  return links;
}

/// The first named road in which one way from a fork differs from another. Empty if there is none.
std::string_view telling_road(const RoadGraph& roads, const Policy& policy, BranchId taken,
                              BranchId other) {
  const std::vector<graph::LinkId> own = roads_until_joined(roads, policy, taken, other);
  const std::vector<graph::LinkId> theirs = roads_until_joined(roads, policy, other, taken);
  const auto alike = [&](graph::LinkId one, graph::LinkId another) {
    return directions::spelled_alike(directions::short_label(roads, one),
                                     directions::short_label(roads, another)) ||
           directions::Road(roads, one).is_same({roads, another});
  };
  const auto first = std::ranges::mismatch(own, theirs, alike).in1;
  return first == own.end() ? "" : directions::short_label(roads, *first);
}

/// A decision in a driver's words.
struct Instructions {
  /// "If the accident on A1 heading east has not cleared, keep right toward Almere".
  std::string of(const routing::Rule& rule) const {
    std::vector<std::string> parts;
    for (const Condition& condition : rule.when) parts.push_back(say(dataset.roads(), condition));
    return fmt::format("If {}, {}", fmt::join(parts, " and "), to_take(rule.take));
  }
  std::string otherwise() const { return "Otherwise " + to_take(fork.usual); }

  /// The branch that a driver must not mistake for this one.
  BranchId rival_of(BranchId taken) const {
    if (taken != fork.usual) return fork.usual;
    const auto rule = std::ranges::find_if(
        fork.rules, [&](const routing::Rule& each) { return each.take != taken; });
    return rule != fork.rules.end() ? rule->take : BranchId();
  }

  /// With a small first letter.
  std::string to_take(BranchId taken) const {
    const std::string_view leads_to = telling_road(dataset.roads(), policy, taken, rival_of(taken));
    std::vector<routing::Drive> drives = fork.drives;
    Metres along;
    for (const routing::Drive& drive : drives) along += drive.to - drive.from;
    // A manoeuvre may reach over the next forks, as on a roundabout.
    for (int ahead = 0; ahead < 4 && taken.valid(); ++ahead, taken = policy.branches[taken].usual)
      std::ranges::copy(policy.branches[taken].drives, std::back_inserter(drives));
    std::string text = directions::instruction_at(dataset, {dataset, nullptr, 0}, std::move(drives),
                                                  along, directions::Wording::english(), leads_to);
    return text.replace(0, 1, lower_case(text.substr(0, 1)));
  }

  const graph::Dataset& dataset;
  const Policy& policy;
  const Branch& fork;
};

/// The forks that have rules, in the order in which they are reached.
std::vector<BranchId> forks_of(const Policy& policy) {
  std::vector<BranchId> forks;
  for (const BranchId id : policy.branches.ids()) {
    if (!policy.branches[id].rules.empty()) forks.push_back(id);
  }
  std::ranges::stable_sort(forks, {}, [&](BranchId id) { return policy.branches[id].ends_after; });
  return forks;
}

void write_condition(JsonWriter& json, const RoadGraph& roads, const Condition& condition) {
  const graph::Stretch place = place_of(roads, condition);
  json.begin_object();
  if (condition.incident != nullptr) {
    json.key("incident").string(condition.incident->report.id);
  } else {
    json.key("section").integer(condition.section.index());
    json.key("length").number(roads.sections[condition.section].length_m, 1);
  }
  json.key("clear").boolean(!condition.disrupted);
  if (!condition.state.empty()) json.key("state").string(condition.state);
  json.key("name").string(name_of(roads, place.heading));
  traffic::write_coordinate(json.key("location"), start_of(roads, place));
  json.end_object();
}

void write_decision(JsonWriter& json, const graph::Dataset& dataset, const Policy& policy,
                    BranchId id) {
  const RoadGraph& roads = dataset.roads();
  const Branch& fork = policy.branches[id];
  const Instructions instructions{dataset, policy, fork};
  json.begin_object().key("branch").integer(id.index());
  traffic::write_coordinate(json.key("location"), shape_of(roads, policy, fork).back());
  json.key("reached_after").number(fork.ends_after.count(), 1);
  json.key("probability").number(fork.probability, chance_decimals);
  json.key("rules").begin_array();
  for (const routing::Rule& rule : fork.rules) {
    std::vector<std::string> parts;
    json.begin_object().key("if").begin_array();
    for (const Condition& condition : rule.when) {
      write_condition(json, roads, condition);
      parts.push_back(describe(roads, condition));
    }
    json.end_array().key("take").integer(rule.take.index());
    json.key("probability").number(rule.probability, chance_decimals);
    json.key("saving").number(rule.saving.count(), 1);
    json.key("text").string(fmt::format("If {}, take {}", fmt::join(parts, " and "),
                                        describe_exit(roads, policy, fork, rule.take)));
    json.key("instruction").string(instructions.of(rule)).end_object();
  }
  json.end_array().key("otherwise").begin_object().key("take").integer(fork.usual.index());
  json.key("text").string("Otherwise take " + describe_exit(roads, policy, fork, fork.usual));
  json.key("instruction").string(instructions.otherwise()).end_object().end_object();
}

}  // namespace

void write_branches(JsonWriter& json, const RoadGraph& roads, const Policy& policy) {
  constexpr Metres tolerance = 2_m;
  json.begin_object().key("type").string("FeatureCollection").key("features").begin_array();
  for (const BranchId id : policy.branches.ids()) {
    const Branch& branch = policy.branches[id];
    json.begin_object().key("type").string("Feature").key("id").integer(id.index());
    json.key("properties").begin_object().key("name").string(name_of(roads, branch));
    json.key("probability").number(branch.probability, chance_decimals);
    branch.usual.valid() ? json.key("next").integer(branch.usual.index()) : json.key("next").null();
    write_geometry(json.end_object().key("geometry"),
                   simplify(shape_of(roads, policy, branch), tolerance),
                   RouteStyle::Geometry::geojson);
    json.end_object();
  }
  json.end_array().end_object();
}

void write_decisions(JsonWriter& json, const graph::Dataset& dataset, const Policy& policy) {
  json.begin_array();
  for (const BranchId id : forks_of(policy)) write_decision(json, dataset, policy, id);
  json.end_array();
}

void write_next_decision(JsonWriter& json, const graph::Dataset& dataset, const Policy& policy) {
  constexpr double worth_saying = 0.05;
  for (const BranchId id : forks_of(policy)) {
    const Branch& fork = policy.branches[id];
    const Instructions instructions{dataset, policy, fork};
    std::string text;
    for (const routing::Rule& rule : fork.rules) {
      if (rule.probability >= worth_saying) text += instructions.of(rule) + ". ";
    }
    if (text.empty()) continue;
    traffic::write_coordinate(json.begin_object().key("location"),
                              shape_of(dataset.roads(), policy, fork).back());
    json.key("reached_after").number(fork.ends_after.count(), 1);
    json.key("instruction").string(text + instructions.otherwise() + ".").end_object();
    return;
  }
  json.null();
}

void write_corridor_size(JsonWriter& json, const traffic::Model& model,
                         const routing::Corridor& corridor) {
  json.begin_object().key("paths").integer(std::ssize(corridor.paths()));
  json.key("edges").integer(std::ssize(corridor.edges()));
  json.key("processes").integer(std::ssize(corridor.processes(model)));
  json.key("complete").boolean(corridor.complete).end_object();
}

}  // namespace edsger::plugin
