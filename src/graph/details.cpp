#include "src/graph/details.hpp"

namespace edsger::graph {
namespace {

template <class Visit, class Arrays>
void for_each_detail_array(Visit&& visit, Arrays& arrays) {
  visit("links.marks", arrays.link_marks);
  visit("side_roads", arrays.side_roads);
  visit("manoeuvres", arrays.manoeuvre_rules);
  visit("manoeuvres.ways", arrays.manoeuvre_ways);
  visit("timetables.by_request", arrays.request_timetables);
  visit("timetables.speeds", arrays.speed_timetables);
}

template <class Note>
std::span<const Note> notes_at(std::span<const Note> notes, OsmNodeId node) {
  const auto first = std::ranges::lower_bound(notes, node, {}, &Note::node);
  return {first,
          std::find_if(first, notes.end(), [&](const Note& note) { return note.node != node; })};
}

}  // namespace

std::vector<Block> detail_blocks(const DetailArrays<Owned>& details) {
  std::vector<Block> blocks;
  for_each_detail_array(
      [&](std::string_view name, const auto& array) {
        blocks.push_back({name, std::as_bytes(std::span(array.data(), array.size()))});
      },
      details);
  return blocks;
}

void index_notes(const RoadGraph& roads, DetailArrays<Owned>& details) {
  std::ranges::stable_sort(details.side_roads, {}, &SideRoad::node);
  std::ranges::stable_sort(details.manoeuvre_rules, {}, &ManoeuvreRule::node);
  const auto has_notes = [&](OsmNodeId node) {
    return std::ranges::binary_search(details.side_roads, node, {}, &SideRoad::node) ||
           std::ranges::binary_search(details.manoeuvre_rules, node, {}, &ManoeuvreRule::node);
  };
  details.link_marks.resize(roads.links.size());
  for (const LinkId link : roads.links.ids()) {
    if (std::ranges::any_of(roads.osm_nodes(link), has_notes)) {
      details.link_marks[link] |= LinkMarks::has_notes;
    }
  }
}

Details::Details(const BlockFile& file, const RoadGraph& roads) : roads_(roads) {
  if (!file.has("links.marks")) return;
  for_each_detail_array(
      [&]<class View>(std::string_view name, View& view) {
        PointAt{}(name, view, file.array<typename View::value_type>(name));
      },
      *this);
  if (link_marks.size() != roads.links.size())
    file.fail_as_damaged("its arrays do not fit together");
}

std::span<const SideRoad> Details::side_roads_at(OsmNodeId node) const {
  return notes_at(side_roads, node);
}

std::span<const ManoeuvreRule> Details::manoeuvre_rules_at(OsmNodeId node) const {
  return notes_at(manoeuvre_rules, node);
}

TimetableId Details::find(std::span<const EdgeTimetable> entries, EdgeId edge) {
  const auto found = std::ranges::lower_bound(entries, edge, {}, &EdgeTimetable::edge);
  return found != entries.end() && found->edge == edge ? found->timetable : TimetableId::none;
}

}  // namespace edsger::graph
