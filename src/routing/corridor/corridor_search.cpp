#include "src/routing/corridor/corridor_search.hpp"

#include <deque>

#include "src/graph/access.hpp"
#include "src/graph/details.hpp"

namespace edsger::routing {

using namespace graph;
using Reason = Corridor::Path::Reason;

namespace {

double in_milliseconds(Seconds time) {
  return 1000 * time.count();
}

/// More than this is hardly ever lost to an incident, so no longer way round it is of use.
Seconds worst_delay(const traffic::Incident& incident, Instant now) {
  constexpr double mean_lifetimes = 4;
  const Seconds stays = mean_lifetimes * incident.lifetime.expected_presence(now, never);
  if (incident.speed == 0_kmh) return stays;
  return std::min(stays, incident.covers.back().delay_so_far);
}

/// A link that is avoided even in part is shut, but for the edges by which the best route leaves it
/// or ends on it. With no such route to go by, it stays open.
std::function<bool(EdgeId)> usable_edges(const Dataset& dataset, const CorridorSearch::Task& task) {
  const Query& query = task.query;
  const bool avoids = query.avoided && !task.best.empty();
  if (query.excluded == 0 && !avoids && dataset.details().request_timetables.empty())
    return query.may_use;
  const Access access(dataset, query.vehicle.get(), query.excluded);
  return [&roads = dataset.roads(), access, &query, avoids, best = task.best](EdgeId id) {
    const Edge& edge = roads.edges[id];
    if (!access.may_use(id) || (query.may_use && !query.may_use(id))) return false;
    return !avoids || !query.avoided->contains(edge.heading.link()) ||
           std::ranges::count(best, id) > 0;
  };
}

}  // namespace

EdgePath edges_of(const Leg& leg) {
  EdgePath edges;
  edges.reserve(leg.drives.size());
  for (const Drive& drive : leg.drives) edges.push_back(drive.edge);
  return edges;
}

void CorridorSearch::run(const Task& task, Corridor& corridor) {
  const CorridorOptions& options = task.options;
  roads_ = &task.model.roads();
  graph_.aim(task.model.dataset(), task.base, task.from, task.to,
             usable_edges(task.model.dataset(), task));
  yen_.reset(graph_);
  const std::optional<Path> fastest = yen_.shortest({});
  if (!fastest) return;
  const std::optional<Path> best = follow(task.best);
  const bool best_differs = best && edges_in(*fastest) != task.best;
  corridor.add({Reason::shortest, edges_in(*fastest)});
  if (!task.best.empty()) corridor.add({Reason::round_incident, task.best});

  // What matters most comes first, in case the budget runs out.
  yen_.reset(graph_, options.labels, options.labels / 5);
  if (options.round_incidents) add_ways_round_incidents(task, *fastest, corridor);
  if (options.round_incidents && best_differs) add_ways_round_incidents(task, *best, corridor);
  const double limit = fastest->back().so_far + in_milliseconds(options.longest_detour);
  const std::vector<Path> paths = yen_.paths(*fastest, options.paths, on_sections(*fastest, limit));
  for (const Path& path : paths) corridor.add({Reason::shortest, edges_in(path)});
  add_detours(task, paths, corridor);
  corridor.complete = corridor.complete && !yen_.gave_up();
}

EdgePath CorridorSearch::edges_in(const Path& path) const {
  EdgePath edges;
  edges.reserve(path.size());
  for (std::size_t i = 1; i + 1 < path.size(); ++i) edges.push_back(graph_.edge(path[i].vertex));
  return edges;
}

std::optional<CorridorSearch::Path> CorridorSearch::follow(const EdgePath& edges) {
  if (edges.empty()) return std::nullopt;
  clear_marks();
  for (const EdgeId edge : edges) marks_.set(edge, 1);
  return yen_.shortest({[&](Vertex to, double cost) {
    return to == graph_.goal() || marks_.find(graph_.edge(to)) != nullptr ? cost : infinity;
  }});
}

void CorridorSearch::mark(Heading heading) {
  roads_->for_each_edge(heading, [&](EdgeId edge) { marks_.set(edge, 1); });
}

bool CorridorSearch::meets_marks(const Path& path) const {
  return std::ranges::any_of(path, [&](const Paths::Step& step) {
    return graph_.is_whole_edge(step.vertex) && marks_.find(graph_.edge(step.vertex)) != nullptr;
  });
}

CorridorSearch::Rules CorridorSearch::round_marks(double limit) const {
  const auto price = [this](Vertex to, double cost) {
    return graph_.is_whole_edge(to) && marks_.find(graph_.edge(to)) != nullptr ? infinity : cost;
  };
  return {price, limit};
}

/// In a town the next shortest paths differ by a block, or turn round in a side street. So they
/// branch only to leave a section, and count only if they miss some road of each earlier one.
CorridorSearch::Rules CorridorSearch::on_sections(const Path& first, double limit) {
  const auto major = [this](Vertex vertex) {
    return graph_.edge(vertex).valid() && road(vertex).section.valid();
  };
  Rules rules{.limit = limit};
  if (std::ranges::any_of(first, major, &Paths::Step::vertex)) rules.branches_before = major;
  rules.counts = [this](const Path& path, const std::vector<Path>& earlier) {
    clear_marks();
    for (const EdgeId edge : edges_in(path)) marks_.set(edge, 1);
    return std::ranges::all_of(earlier, [&](const Path& other) {
      return std::ranges::any_of(edges_in(other), [&](EdgeId edge) { return !marks_.find(edge); });
    });
  };
  return rules;
}

/// The runs of a path within one section, or of minor road. The first edge and the last have no
/// way round.
std::vector<CorridorSearch::Piece> CorridorSearch::pieces_of(const Path& path,
                                                             const CorridorOptions& options) const {
  std::vector<Piece> pieces;
  for (std::size_t first = 2, last = 2; first + 2 < path.size(); first = last) {
    const SectionId section = road(path[first].vertex).section;
    for (Metres length; last + 2 < path.size() && road(path[last].vertex).section == section &&
                        (section.valid() || length < options.minor_piece);) {
      length += road(path[last++].vertex).length();
    }
    if (section.valid() || options.round_minor_roads) pieces.push_back({first, last});
  }
  return pieces;
}

/// Steps 1b and 1c.
void CorridorSearch::add_detours(const Task& task, const std::vector<Path>& paths,
                                 Corridor& corridor) {
  if (task.options.detours == 0) return;
  const Path& trunk = paths.front();
  const double limit = trunk.back().so_far + in_milliseconds(task.options.longest_detour);
  std::optional<Path> detour;
  std::size_t previous = 0;  // the first step of the piece that it goes round
  for (const auto [first, last] : pieces_of(trunk, task.options)) {
    clear_marks();
    for (std::size_t i = first; i < last; ++i) mark(road(trunk[i].vertex).heading);
    if (!std::ranges::all_of(paths, [&](const Path& path) { return meets_marks(path); })) continue;

    // A way that beats the last detour drives through the last piece, so it can start there.
    if (previous > 0 && !(detour && meets_marks(*detour))) {
      const Rules better = round_marks(detour ? detour->back().so_far - 1 : limit);
      if (auto found = yen_.spur({trunk.data(), trunk.data() + previous + 1}, better)) {
        detour = std::move(found);
      }
    } else {
      detour = yen_.shortest(round_marks(limit));
    }
    previous = first;
    if (!detour) continue;
    for (const Path& path : yen_.paths(*detour, task.options.detours, round_marks(limit))) {
      corridor.add({Reason::detour, edges_in(path)});
    }
  }
}

CorridorSearch::Incidents CorridorSearch::incidents_on(const Task& task, const Path& path) const {
  Incidents found;
  for (const EdgeId edge : edges_in(path)) {
    for (const auto& [incident, cover] : task.incidents.on(roads_->edges[edge].heading)) {
      if (!cover->spillback && std::ranges::count(found, incident) == 0) found.push_back(incident);
    }
  }
  return found;
}

/// An incident on the last road of a trip is avoided by arriving along another, if there is one.
CorridorSearch::Rules CorridorSearch::round_incidents(const Incidents& incidents, double limit) {
  std::vector<Stretch> stretches;
  for (const traffic::Incident* incident : incidents) {
    for (const traffic::Cover& cover : incident->covers) {
      if (!cover.spillback) stretches.push_back(cover.stretch);
    }
  }
  clear_marks();
  for (const Stretch& stretch : stretches) mark(stretch.heading);
  Rules rules = round_marks(limit);
  if (const std::vector<Vertex> clear = graph_.arrivals_clear_of(stretches); !clear.empty()) {
    rules.price = [this, clear, price = std::move(rules.price)](Vertex to, double cost) {
      return graph_.is_arrival(to) && std::ranges::count(clear, to) == 0 ? infinity
                                                                         : price(to, cost);
    };
  }
  return rules;
}

/// Goes round each incident on the trunk, then round each on those detours as well, and so on.
void CorridorSearch::add_ways_round_incidents(const Task& task, const Path& trunk,
                                              Corridor& corridor) {
  constexpr std::size_t most_searches = 24;
  struct Case {
    Incidents avoided;
    double limit;
  };
  std::deque<Case> cases;
  const auto add_cases = [&](const Path& path, const Incidents& avoided) {
    for (const traffic::Incident* incident : incidents_on(task, path)) {
      if (std::ranges::count(avoided, incident) > 0) continue;
      const Seconds delay = worst_delay(*incident, task.query.now + task.query.departs_in);
      cases.push_back({avoided, path.back().so_far + in_milliseconds(delay)});
      cases.back().avoided.push_back(incident);
    }
  };
  add_cases(trunk, {});
  for (std::size_t i = 0; i < std::min(cases.size(), most_searches); ++i) {
    const std::optional<Path> detour =
        yen_.shortest(round_incidents(cases[i].avoided, cases[i].limit));
    if (!detour) continue;
    corridor.add({Reason::round_incident, edges_in(*detour)});
    add_cases(*detour, cases[i].avoided);
  }
}

}  // namespace edsger::routing
