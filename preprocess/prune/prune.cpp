#include "preprocess/prune/prune.hpp"

#include <mutex>

#include <fmt/core.h>

#include "edsger/base/parallel.hpp"
#include "preprocess/prune/geojson.hpp"
#include "preprocess/prune/queue_history.hpp"
#include "preprocess/prune/subgraph.hpp"
#include "src/base/same_file.hpp"
#include "src/graph/compact_trips.hpp"
#include "src/traffic/pace/road_speeds.hpp"
#include "src/traffic/typical/junctions.hpp"

namespace edsger::preprocess {
namespace {

using namespace graph;
using std::filesystem::path;

/// The corridors of a fleet together.
struct Corridors {
  IdVector<EdgeId, bool> edges;
  Metres farthest_point;
  std::size_t incomplete = 0;
  /// By trip: why it has none, or else its features, if they were asked for.
  std::vector<std::optional<std::string>> failures;
  std::vector<std::string> features;
};

/// Typical speeds favour other roads than free flow does. This adds the best route at hours that
/// cover the night, both peaks and the weekend.
void add_typical_routes(routing::Router& router, const traffic::Model& model, Instant week_of,
                        routing::CorridorRoute& found) {
  if (!model.speeds().has_curves()) return;
  const Instant monday = week_of - model.schedule().into_week(week_of);
  for (const double hour : {24 + 3.5, 24 + 8.5, 24 + 12.0, 24 + 17.5, 24 + 21.0, 5 * 24 + 14.0}) {
    const routing::Query query{.now = monday + Seconds(3600 * hour), .assessed = false};
    if (const auto route = router.route(model, {}, query, found.waypoints)) {
      routing::Corridor::Path path{routing::Corridor::Path::Reason::shortest};
      for (const routing::Drive& drive : route->legs.front().drives)
        path.edges.push_back(drive.edge);
      found.corridor.add(std::move(path));
    }
  }
}

Corridors find_corridors(const traffic::Model& model, std::span<const FleetTrip> trips,
                         const PruneOptions& options) {
  Corridors all{IdVector<EdgeId, bool>(model.roads().edges.size())};
  all.failures.resize(trips.size());
  all.features.resize(trips.size());
  std::vector<routing::CorridorRouter> routers(options.threads);
  std::vector<routing::Router> typical_routers(options.threads);
  const traffic::Snapshot no_traffic;
  std::mutex mutex;
  double done = 0;
  parallel_for(trips.size(), options.threads, [&](std::size_t i, std::size_t worker) {
    const routing::Query query{{{trips[i].from, options.radius}, {trips[i].to, options.radius}},
                               routing::Algorithm::free_flow,
                               Instant()};
    routing::CorridorRoute found;
    try {
      found = routers[worker].route(model, no_traffic, query, options.corridor);
      if (found.route.distance() == 0_m) throw Error("Both points snap to the same place");
      add_typical_routes(typical_routers[worker], model, options.departure, found);
    } catch (const Error& error) {
      all.failures[i] = error.what();
      found = {};
    }
    if (!options.geojson.empty()) {
      all.features[i] = corridor_features(model.roads(), trips[i], found.corridor);
    }
    const std::scoped_lock lock(mutex);
    for (const EdgeId edge : found.corridor.edges()) all.edges[edge] = true;
    for (const Snap& snap : found.route.waypoints) {
      all.farthest_point = std::max(all.farthest_point, snap.distance);
    }
    if (!found.corridor.complete) ++all.incomplete;
    options.progress("Finding corridors", ++done / static_cast<double>(trips.size()));
  });
  return all;
}

/// A point whose nearest road leads nowhere moves to a network, which is now the corridors.
Subgraph compact_roads(const traffic::Model& model, const Corridors& corridors) {
  Subgraph compact = extract_subgraph(model.roads(), links_to_keep(model, corridors.edges));
  for (const EdgeId edge : compact.roads.edges.ids()) {
    if (corridors.edges[compact.edges[edge.index()]]) continue;
    compact.roads.edges[edge].flags &= ~(Edge::reaches_network | Edge::reached_from_network);
  }
  return compact;
}

void write_features(AtomicFile& file, std::span<const std::string> features) {
  file.write(R"({"type":"FeatureCollection","features":[)");
  bool first = true;
  for (const std::string& text : features) {
    if (text.empty()) continue;
    file.write(std::exchange(first, false) ? "\n" : ",\n");
    file.write(text);
  }
  file.write("\n]}\n");
}

/// What /policy will do on the compact dataset.
routing::StateReduction sample_reduction(const Dataset& compact, std::span<const FleetTrip> trips,
                                         const PruneOptions& options) {
  constexpr std::size_t most = 100;
  options.progress("Reducing states", 0);
  const traffic::Model model(compact, options.traffic);
  std::vector<routing::CorridorRouter> routers(options.threads);
  std::vector<routing::StateReduction> reductions(std::min(most, trips.size()));
  parallel_for(reductions.size(), options.threads, [&](std::size_t i, std::size_t worker) {
    const FleetTrip& trip = trips[i * trips.size() / reductions.size()];
    const routing::Query query{.locations = {{trip.from}, {trip.to}}, .now = options.departure};
    try {
      reductions[i] = find_policy(routers[worker], model, {}, query).reduction;
    } catch (const Error&) {
      reductions[i] = {};  // its roads are closed at that time
    }
  });
  return std::ranges::max(reductions, {}, [](const routing::StateReduction& reduction) {
    return std::pair(reduction.dropped_probability, reduction.processes);
  });
}

PruneReport::Size size_of(const Dataset& dataset) {
  const RoadGraph& roads = dataset.roads();
  return {roads.leaving.size(), roads.edges.size(), roads.sections.size(), dataset.file().size()};
}

void refuse_to_replace(const path& output, std::vector<path> inputs, const Fleet& fleet) {
  if (!fleet.trips.empty()) {
    inputs.insert(inputs.end(), {fleet.trips.front().place.file, fleet.trips.back().place.file});
  }
  for (const path& input : inputs) {
    if (same_file(input, output)) {
      throw Error(fmt::format("{}: this output would replace another file of the same run",
                              output.string()));
    }
  }
}

}  // namespace

PruneReport prune(const path& input, const Fleet& fleet, const path& output,
                  const PruneOptions& options) {
  // These can fail, so they come before the long work.
  std::vector<path> in_use = options.history;
  in_use.push_back(input);
  refuse_to_replace(output, in_use, fleet);
  in_use.push_back(output);
  refuse_to_replace(options.geojson, in_use, fleet);
  const Dataset dataset(input);
  AtomicFile file(output);
  std::optional<AtomicFile> geojson;
  if (!options.geojson.empty()) geojson.emplace(options.geojson);
  PruneReport report{.before = size_of(dataset), .skipped = fleet.skipped};
  const traffic::Model model(dataset, options.traffic);
  const std::vector<std::string> lists(options.history.begin(), options.history.end());
  const History past =
      lists.empty() ? History()
                    : read_history(model, lists, {options.history_columns}, options.progress);

  const Corridors corridors = find_corridors(model, fleet.trips, options);
  std::vector<FleetTrip> kept;
  for (std::size_t i = 0; i < fleet.trips.size(); ++i) {
    const auto& failure = corridors.failures[i];
    failure ? report.skipped.push_back(fleet.trips[i].skipped(*failure))
            : kept.push_back(fleet.trips[i]);
  }
  std::ranges::stable_sort(report.skipped, {}, [](const SkippedRow& row) {
    return std::tie(row.place.file, row.place.line);
  });
  if (kept.empty()) {
    throw Error(report.skipped.empty() ? "there are no trips"
                                       : "no trip can be routed; " + report.skipped[0].message);
  }

  const Subgraph compact = compact_roads(model, corridors);
  Provenance provenance = dataset.provenance();
  provenance.dropped["edges"]["outside the corridors"] +=
      std::ssize(dataset.roads().edges) - std::ssize(compact.edges);
  report.reach = Metres(100 * std::ceil(corridors.farthest_point / 100_m)) + 500_m;
  const Compact settings{report.reach.count(), options.epsilon};
  const auto history = past.incidents.empty() ? QueueHistory<Owned>()
                                              : queues_on(dataset.roads(), past, compact.sections);
  if (geojson) write_features(*geojson, corridors.features);
  const DetailArrays<Owned> details = details_of(dataset, compact);
  std::vector<Block> blocks = compact_blocks(settings, history);
  std::vector<TripEnds> ends;
  for (const FleetTrip& trip : kept) ends.push_back({trip.from, trip.to});
  blocks.push_back(CompactTrips::block_of(ends));
  std::ranges::copy(detail_blocks(details), std::back_inserter(blocks));
  GazetteerBuilder gazetteer = gazetteer_of(dataset, compact, report.reach);
  std::ranges::copy(gazetteer.finish(), std::back_inserter(blocks));
  const auto junctions =
      traffic::Junctions(dataset).keep_for(RoadGraph(compact.roads), compact.edges);
  std::ranges::copy(junctions.blocks(), std::back_inserter(blocks));
  write_dataset(file, RoadGraph(compact.roads), provenance, options.progress, std::move(blocks));
  if (geojson) geojson->commit();

  const Dataset written(output);
  report.after = size_of(written);
  report.trips = kept.size();
  report.incomplete_corridors = corridors.incomplete;
  report.queues_placed = past.incidents.size();
  report.queues_left_out = past.rows - past.incidents.size();
  if (!lists.empty()) report.history_summary = past.summary();
  report.states = sample_reduction(written, kept, options);
  return report;
}

}  // namespace edsger::preprocess
