#include "plugin/osrm/annotations.hpp"

#include "plugin/osrm/parameters.hpp"

namespace edsger::plugin {

Annotations::Choice Annotations::take_choice(Options& options) {
  const std::string list = options.take("annotations").value_or("false");
  if (list == "false") return {};
  return list == "true" ? Choice().set() : Choice(read_words("annotations", list, names));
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
}

void Annotations::write(JsonWriter& json, Choice choice, std::size_t leg) const {
  const std::size_t begin = first_of_leg_[leg];
  const std::size_t end = first_of_leg_[leg + 1];
  json.begin_object();
  for (std::size_t field = 0; field < names.size(); ++field) {
    if (!choice[field]) continue;
    const std::string_view name = names.at(field);
    const auto write_each = [&](auto&& figure) {
      for (std::size_t i = begin; i < end; ++i)
        json.number(figure(segments_[i].stretch.length(), times_[i]), name == "speed" ? 1 : 2);
    };
    json.key(name).begin_array();
    if (name == "nodes") {
      if (begin < end) json.integer(static_cast<std::int64_t>(segments_[begin].from));
      for (std::size_t i = begin; i < end; ++i)
        json.integer(static_cast<std::int64_t>(segments_[i].to));
    } else if (name == "distance") {
      write_each([](Metres length, Seconds) { return length.count(); });
    } else if (name == "speed") {
      write_each(
          [](Metres length, Seconds time) { return length > 0_m ? (length / time).count() : 0; });
    } else if (name == "datasources") {
      write_each([](Metres, Seconds) { return 0.0; });
      json.end_array().key("metadata").begin_object().key("datasource_names").begin_array();
      json.string("edsger").end_array().end_object();
      continue;
    } else {
      write_each([](Metres, Seconds time) { return time.count(); });
    }
    json.end_array();
  }
  json.end_object();
}

}  // namespace edsger::plugin
