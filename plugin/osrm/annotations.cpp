#include "plugin/osrm/annotations.hpp"

#include "plugin/osrm/congestion.hpp"
#include "plugin/osrm/parameters.hpp"

namespace edsger::plugin {

Annotations::Choice Annotations::take_choice(Options& options) {
  const std::string list = options.take("annotations").value_or("false");
  if (list == "false") return {};
  return list == "true" ? Choice((1U << of_osrm) - 1)
                        : Choice(read_words("annotations", list, names));
}

Annotations::Annotations(const Call& call, const routing::Query& query,
                         const routing::Route& route) {
  // It does not matter where a road is cut, so each segment is timed as a drive of its own.
  const graph::RoadGraph& roads = call.engine.dataset.roads();
  std::vector<routing::Leg> cut;
  for (const routing::Leg& leg : route.legs) {
    first_of_leg_.push_back(segments_.size());
    std::vector<routing::Drive>& drives = cut.emplace_back().drives;
    Seconds turn(0);
    for (const routing::Drive& drive : leg.drives) {
      const std::size_t first = segments_.size();
      append_segments(roads, {roads.edges[drive.edge].heading, drive.from, drive.to}, segments_);
      turn += drive.turn;
      for (const graph::Segment& segment : std::span(segments_).subspan(first)) {
        drives.push_back({drive.edge, segment.stretch.from, segment.stretch.to,
                          std::exchange(turn, Seconds(0))});
      }
    }
    if (drives.empty()) {  // its line still has two points, and so one segment
      const graph::Snap& snap = route.waypoints[cut.size() - 1];
      const auto nodes = roads.osm_nodes(snap.link);
      const auto& edges = roads.links[snap.link].edges;
      segments_.push_back({{}, nodes[snap.segment], nodes[snap.segment + 1]});
      drives.push_back({std::min(edges[0], edges[1]), 0_m, 0_m});
    }
    cut.back().duration = leg.duration - turn;
  }
  first_of_leg_.push_back(segments_.size());
  times_ = call.router.time_drives(call.engine.model, call.snapshot, query, cut);
  for (const routing::Leg& leg : cut) {
    for (const routing::Drive& drive : leg.drives) {
      const graph::Edge& edge = roads.edges[drive.edge];
      const bool has_traffic = drive.to > drive.from && edge.road_class != graph::RoadClass::ferry;
      free_flow_.push_back(has_traffic
                               ? Seconds(edge.free_flow) * ((drive.to - drive.from) / edge.length())
                               : Seconds(0));
    }
  }
  for (std::size_t i = 0; i < cut.size(); ++i) cut[i].stay = route.legs[i].stay;
  find_closures(call, query, cut);
}

/// A closure counts if it is in force when the vehicle reaches it, and then for all its length.
void Annotations::find_closures(const Call& call, const routing::Query& query,
                                std::span<const routing::Leg> cut) {
  const graph::RoadGraph& roads = call.engine.dataset.roads();
  Instant time = query.now + query.departs_in;
  const traffic::Incident* inside = nullptr;
  for (const routing::Leg& leg : cut) {
    time += leg.stay;
    for (const routing::Drive& drive : leg.drives) {
      const traffic::Incident* before = std::exchange(inside, nullptr);
      for (const auto& [incident, cover] :
           call.snapshot.incidents->on(roads.edges[drive.edge].heading)) {
        const Metres shared =
            std::min(cover->stretch.to, drive.to) - std::max(cover->stretch.from, drive.from);
        if (cover->closed() && shared > 0_m &&
            (incident == before || (time < never && incident->lifetime.in_force(time))))
          inside = incident;
      }
      time += drive.turn + times_[closed_.size()];
      closed_.push_back(inside != nullptr);
    }
  }
}

void Annotations::write_field(JsonWriter& json, std::string_view name, std::size_t segment) const {
  const Metres length = segments_[segment].stretch.length();
  const Seconds time = times_[segment];
  if (name == "nodes") {
    json.integer(static_cast<std::int64_t>(segments_[segment].to));
  } else if (name == "distance") {
    json.number(length.count(), 2);
  } else if (name == "duration" || name == "weight") {
    json.number(time.count(), 2);
  } else if (name == "speed") {
    json.number(length > 0_m ? (length / time).count() : 0, 1);
  } else if (name == "datasources") {
    json.integer(0);
  } else if (name == "maxspeed") {  // a dataset has the speeds that are driven, and no limits
    json.begin_object().key("unknown").boolean(true).end_object();
  } else if (free_flow_[segment] == Seconds(0)) {
    name == "congestion" ? json.string("unknown") : json.null();
  } else {
    const int number = congestion_number(free_flow_[segment], closed_[segment] ? forever : time);
    name == "congestion" ? json.string(congestion_level(number)) : json.integer(number);
  }
}

void Annotations::write_closures(JsonWriter& json, std::size_t begin, std::size_t end) const {
  json.begin_array();
  for (std::size_t i = begin; i < end; ++i) {
    if (!closed_[i]) continue;
    const auto point = static_cast<std::int64_t>(i - begin);
    if (i == begin || !closed_[i - 1])
      json.begin_object().key("geometry_index_start").integer(point);
    if (i + 1 == end || !closed_[i + 1])
      json.key("geometry_index_end").integer(point + 1).end_object();
  }
  json.end_array();
}

void Annotations::write(JsonWriter& json, Choice choice, std::size_t leg) const {
  constexpr std::size_t closure = names.size() - 1;
  const std::size_t begin = first_of_leg_[leg];
  const std::size_t end = first_of_leg_[leg + 1];
  json.key("annotation").begin_object();
  for (std::size_t field = 0; field < closure; ++field) {
    if (!choice[field]) continue;
    const std::string_view name = names.at(field);
    json.key(name).begin_array();
    if (name == "nodes" && begin < end)
      json.integer(static_cast<std::int64_t>(segments_[begin].from));
    for (std::size_t i = begin; i < end; ++i) write_field(json, name, i);
    json.end_array();
    if (name != "datasources") continue;
    json.key("metadata").begin_object().key("datasource_names").begin_array();
    json.string("edsger").end_array().end_object();
  }
  json.end_object();
  if (choice[closure]) write_closures(json.key("closures"), begin, end);
}

}  // namespace edsger::plugin
