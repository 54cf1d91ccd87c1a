#include "preprocess/import/import.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/time.hpp"
#include "edsger/graph/compact.hpp"
#include "preprocess/import/banned_paths.hpp"
#include "preprocess/import/driving_side.hpp"
#include "preprocess/import/networks.hpp"
#include "preprocess/import/osm_reader.hpp"
#include "preprocess/import/sections.hpp"
#include "preprocess/import/turns.hpp"
#include "src/base/same_file.hpp"

namespace edsger::preprocess {
namespace {

/// Gives each edge the timetable of the dataset's own vehicle, and lists its others apart. So a
/// request for that vehicle spends no time on limits that it passes.
void file_timetables(Draft& draft, Timetables& timetables) {
  using graph::Edge;
  for (const graph::EdgeId id : draft.roads.edges.ids()) {
    Edge& edge = draft.roads.edges[id];
    const graph::LinkId link = edge.heading.link();
    const WayUse& use = draft.way_uses[draft.roads.links[link].way];
    const WayUse::Direction& direction = use.directions.at(edge.heading.backward() ? 1 : 0);
    if (direction.speed_timetable != graph::TimetableId::none) {
      draft.details.speed_timetables.push_back({id, direction.speed_timetable});
      draft.details.link_marks[link] |= graph::LinkMarks::has_timed_speed;
    }
    if (!timetables[edge.timetable].depends_on_request()) continue;
    if ((edge.flags & Edge::toll) != 0 && !direction.toll_varies) {
      Timetable toll;
      toll.set(graph::Passage::closed, Condition::test(graph::Operation::avoids_tolls));
      edge.timetable = timetables.worse_of(edge.timetable, timetables.add(toll));
    }
    edge.flags |= Edge::depends_on_request;
    draft.details.request_timetables.push_back({id, edge.timetable});
    edge.timetable = timetables.for_own_vehicle(edge.timetable);
  }
  draft.roads.timetables = timetables.lists();
}

Draft build_roads(const std::filesystem::path& input, const ImportOptions& options,
                  graph::Provenance& provenance, graph::GazetteerBuilder& gazetteer) {
  Timetables timetables(options.vehicle.own);
  TagRules tag_rules(options.vehicle, timetables, provenance.dropped);
  const CountryFinder countries(options.laws, {options.country, options.time_zone});
  Extract extract = read_extract(input, tag_rules, countries, options.progress);
  provenance.countries = std::move(extract.countries);
  gazetteer = std::move(extract.gazetteer);

  options.progress("Building the road graph", 0);
  Draft draft = build_links(extract, provenance.dropped);
  if (draft.roads.edges.empty()) {
    throw Error(fmt::format("{}: no roads for the vehicle profile '{}'{}", input.string(),
                            options.vehicle.name,
                            extract.ways.empty() ? "" : ": the nodes of its ways are missing"));
  }
  provenance.drives_on_left = mark_driving_side(draft, options.vehicle.driving_side);
  provenance.restricted_penalty = options.vehicle.restricted_penalty;
  TurnRules rules = resolve_restrictions(draft.view(), extract.restrictions, provenance);
  extract = {};
  add_turns(draft, options.vehicle, rules, timetables);
  add_sections(draft, options.vehicle);
  add_timed_barriers(draft, rules);
  ban_paths(draft.roads, rules.banned, timetables);
  file_timetables(draft, timetables);
  mark_networks(draft.roads);
  return {std::move(draft.roads), std::move(draft.details)};
}

}  // namespace

void import_extract(const std::filesystem::path& input, const std::filesystem::path& output,
                    const ImportOptions& options) {
  // These can fail, so they come before the long work.
  const TimeZone known_zone(options.time_zone);
  if (same_file(input, output)) {
    throw Error(fmt::format("{}: the dataset would replace the extract", output.string()));
  }
  AtomicFile file(output);

  graph::Provenance provenance{input.filename(), options.vehicle.name, options.time_zone};
  provenance.vehicle_facts = options.vehicle.own;
  provenance.holidays = options.holidays;
  graph::GazetteerBuilder gazetteer;
  const Draft built = build_roads(input, options, provenance, gazetteer);
  std::vector<graph::Block> blocks = detail_blocks(built.details);
  std::ranges::copy(gazetteer.finish(), std::back_inserter(blocks));
  write_dataset(file, built.view(), provenance, options.progress, std::move(blocks));
}

}  // namespace edsger::preprocess
