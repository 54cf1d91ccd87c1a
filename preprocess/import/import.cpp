#include "preprocess/import/import.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/time.hpp"
#include "preprocess/import/banned_paths.hpp"
#include "preprocess/import/driving_side.hpp"
#include "preprocess/import/networks.hpp"
#include "preprocess/import/osm_reader.hpp"
#include "preprocess/import/sections.hpp"
#include "preprocess/import/turns.hpp"
#include "src/base/same_file.hpp"

namespace edsger::preprocess {
namespace {

graph::RoadArrays<graph::Owned> build_roads(const std::filesystem::path& input,
                                            const ImportOptions& options,
                                            graph::Provenance& provenance) {
  Timetables timetables;
  TagRules tag_rules(options.vehicle, timetables, provenance.dropped);
  Extract extract = read_extract(input, tag_rules, options.progress);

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
  add_turns(draft, options.vehicle, rules);
  add_sections(draft, options.vehicle);
  add_timed_barriers(draft, rules);
  ban_paths(draft.roads, rules.banned, timetables);
  draft.roads.timetables = timetables.lists();
  mark_networks(draft.roads);
  return std::move(draft.roads);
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
  const auto roads = build_roads(input, options, provenance);
  write_dataset(file, graph::RoadGraph(roads), provenance, options.progress);
}

}  // namespace edsger::preprocess
