#pragma once

#include "edsger/routing/corridor/corridor.hpp"
#include "edsger/routing/corridor/yen.hpp"
#include "edsger/traffic/snapshot.hpp"
#include "src/routing/corridor/trip_graph.hpp"

namespace edsger::routing {

using EdgePath = std::vector<graph::EdgeId>;

EdgePath edges_of(const Leg& leg);

/// Finds the corridor of one leg.
class CorridorSearch {
 public:
  struct Task {
    const traffic::Model& model;
    const traffic::IncidentSet& incidents;
    /// The weights of the search.
    const traffic::BaseMetric& base;
    const Query& query;
    const Waypoint& from;
    const Waypoint& to;
    const CorridorOptions& options;
    /// What the query takes on the full map; empty if that is not to be kept.
    EdgePath best;
  };

  /// Adds the leg's paths. What the task refers to must outlive the search's use.
  void run(const Task& task, Corridor& corridor);

  /// After run(): paths that leave `trunk` once, for long, and take at most `longest` by the
  /// weights.
  std::vector<EdgePath> far_paths(const Task& task, const EdgePath& trunk, std::size_t count,
                                  Seconds longest);

 private:
  using Vertex = TripGraph::Vertex;
  using Paths = Yen<Vertex, TripGraph>;
  using Path = Paths::Path;
  using Rules = Paths::Rules;
  /// The steps of a path from `first` up to but not including `last`.
  struct Piece {
    std::size_t first;
    std::size_t last;
  };
  using Incidents = std::vector<const traffic::Incident*>;

  const graph::Edge& road(Vertex vertex) const { return roads_->edges[graph_.edge(vertex)]; }
  EdgePath edges_in(const Path& path) const;
  /// Shuts the edges that are marked, whenever it is used.
  Rules round_marks(double limit) const;
  /// Marks their roads.
  Rules round_incidents(const Incidents& incidents, double limit);
  void clear_marks() { marks_.reset(roads_->edges.size()); }
  void mark(graph::Heading heading);
  bool meets_marks(const Path& path) const;

  Rules on_sections(const Path& first, double limit);
  std::vector<Piece> pieces_of(const Path& path, const CorridorOptions& options) const;
  void add_detours(const Task& task, const std::vector<Path>& paths, Corridor& corridor);
  Incidents incidents_on(const Task& task, const Path& path) const;
  void add_ways_round_incidents(const Task& task, const Path& trunk, Corridor& corridor);
  std::optional<Path> follow(const EdgePath& edges);

  const graph::RoadGraph* roads_ = nullptr;
  TripGraph graph_;
  Paths yen_;
  StampedArray<graph::EdgeId, std::uint32_t> marks_;
};

}  // namespace edsger::routing
