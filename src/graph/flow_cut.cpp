#include "src/graph/flow_cut.hpp"

#include <array>

namespace edsger::graph {
namespace {

using Vertex = Region::Vertex;

/// A maximum flow by Dinic's algorithm, which carries on as sources and sinks are added.
class Flow {
 public:
  enum class Role : std::uint8_t { none, source, sink };

  explicit Flow(const Region& region)
      : roads_(region.roads),
        arcs_(Lists<Vertex, Arc>::group(region.places.size(),
                                        [&](auto add) {
                                          std::uint32_t slot = 0;
                                          for (const Region::Road& road : region.roads) {
                                            add(road.from, Arc{road.to, slot++});
                                            add(road.to, Arc{road.from, slot++});
                                          }
                                        })),
        room_(arcs_.values.size()),
        roles_(arcs_.size()),
        levels_(arcs_.size()),
        cursors_(arcs_.size()) {}

  void reset() {
    for (std::size_t slot = 0; slot < room_.size(); ++slot) room_[slot] = roads_[slot / 2].capacity;
    std::ranges::fill(roles_, Role::none);
    total_ = 0;
  }

  void add(Vertex vertex, Role role) { roles_[vertex] = role; }

  /// Stops early once the flow is above `enough`.
  int maximize(double enough) {
    find_fronts();
    while (total_ <= enough && spread(Role::source)) {
      for (const Vertex vertex : reached_) cursors_[vertex] = arcs_.first[vertex.index()];
      for (const Vertex source : source_front_) {
        while (augment(source)) ++total_;
      }
    }
    return total_;
  }

  /// At a maximum flow: how many vertices beyond that end lie on its side of the nearest minimum
  /// cut. Until the next call, on_side() tells which.
  std::size_t find_side(Role end) {
    if (end == Role::sink) spread(end);  // maximize() ends with the spread from the sources
    return reached_.size() - (end == Role::source ? source_front_ : sink_front_).size();
  }
  bool on_side(Vertex vertex, Role end) const {
    return roles_[vertex] == end || levels_[vertex] != unreached;
  }

 private:
  struct Arc {
    Vertex head;
    std::uint32_t slot;  // in room_; the arc back has slot ^ 1
  };
  static constexpr int unreached = -1;

  /// The sources and sinks that touch any other vertex. Those behind them play no part.
  void find_fronts() {
    source_front_.clear();
    sink_front_.clear();
    for (const Vertex vertex : arcs_.ids()) {
      const Role role = roles_[vertex];
      const auto differs = [&](const Arc& arc) { return roles_[arc.head] != role; };
      if (role == Role::none || std::ranges::none_of(arcs_[vertex], differs)) continue;
      (role == Role::source ? source_front_ : sink_front_).push_back(vertex);
    }
  }

  /// Breadth first over the arcs with room. Returns whether it meets the other end.
  bool spread(Role end) {
    std::ranges::fill(levels_, unreached);
    reached_ = end == Role::source ? source_front_ : sink_front_;
    for (const Vertex vertex : reached_) levels_[vertex] = 0;
    const std::uint32_t against = end == Role::source ? 0 : 1;
    bool met = false;
    for (std::size_t next = 0; next < reached_.size(); ++next) {
      const Vertex vertex = reached_[next];
      for (const auto [head, slot] : arcs_[vertex]) {
        if (levels_[head] != unreached || room_[slot ^ against] == 0 || roles_[head] == end)
          continue;
        levels_[head] = levels_[vertex] + 1;
        if (roles_[head] == Role::none) reached_.push_back(head);
        met = met || roles_[head] != Role::none;
      }
    }
    return met;
  }

  /// Sends one unit from a source up the levels to any sink, if it can.
  bool augment(Vertex source) {
    path_.assign(1, source);
    while (!path_.empty() && roles_[path_.back()] != Role::sink) {
      const Vertex vertex = path_.back();
      if (cursors_[vertex] == arcs_.first[vertex.index() + 1]) {
        levels_[vertex] = unreached;  // a dead end, for the rest of this phase
        path_.pop_back();
      } else if (const auto [head, slot] = arcs_.values[cursors_[vertex]];
                 room_[slot] > 0 && levels_[head] == levels_[vertex] + 1) {
        path_.push_back(head);
      } else {
        ++cursors_[vertex];
      }
    }
    for (std::size_t i = 0; i + 1 < path_.size(); ++i) {
      const std::uint32_t slot = arcs_.values[cursors_[path_[i]]].slot;
      --room_[slot];
      ++room_[slot ^ 1];
    }
    return !path_.empty();
  }

  std::span<const Region::Road> roads_;
  Lists<Vertex, Arc> arcs_;
  std::vector<int> room_;
  int total_ = 0;
  IdVector<Vertex, Role> roles_;
  std::vector<Vertex> source_front_;
  std::vector<Vertex> sink_front_;
  IdVector<Vertex, int> levels_;
  IdVector<Vertex, std::uint32_t> cursors_;
  std::vector<Vertex> reached_;
  std::vector<Vertex> path_;
};

}  // namespace

IdVector<Vertex, bool> flow_cut(const Region& region) {
  constexpr auto directions = std::to_array<Plane::Point>(
      {{1, 0}, {0, 1}, {1, 1}, {1, -1}, {5, 2}, {2, 5}, {5, -2}, {2, -5}});
  constexpr std::size_t large = 1000;  // every query crosses the cuts of such regions
  constexpr std::array end_shares{0.15, 0.3};
  const std::size_t size = region.places.size();

  double best = infinity;  // capacity for each vertex of the smaller side
  IdVector<Vertex, bool> sides(size);
  std::vector<std::pair<float, Vertex>> order(size);
  Flow flow(region);
  for (const auto [east, north] : std::span(directions).first(size >= large ? 8 : 4)) {
    for (const Vertex vertex : region.places.ids()) {
      const Plane::Point place = region.places[vertex];
      order[vertex.index()] = {east * place.east + north * place.north, vertex};
    }
    std::ranges::sort(order);
    flow.reset();
    std::size_t taken = 0;
    for (const double share : end_shares) {
      const auto wanted = std::max<std::size_t>(1, std::lround(share * static_cast<double>(size)));
      if (wanted == taken) continue;
      for (; taken < wanted; ++taken) {
        flow.add(order[taken].second, Flow::Role::source);
        flow.add(order[size - 1 - taken].second, Flow::Role::sink);
      }
      const double hopeless = best * static_cast<double>(size) / 2;
      const int capacity = flow.maximize(hopeless);
      if (capacity > hopeless) break;
      for (const Flow::Role end : {Flow::Role::source, Flow::Role::sink}) {
        const std::size_t side = taken + flow.find_side(end);
        const double cost = capacity / static_cast<double>(std::min(side, size - side));
        if (cost >= best) continue;
        best = cost;
        for (const Vertex vertex : sides.ids()) sides[vertex] = flow.on_side(vertex, end);
      }
    }
  }
  return sides;
}

}  // namespace edsger::graph
