#include "edsger/graph/snap_index.hpp"

#include <queue>
#include <tuple>

#include "src/base/cancellation_point.hpp"

namespace edsger::graph {
namespace {

using Level = Id<SnapLevelTag>;

constexpr std::size_t fan_out = 8;
/// Clients round coordinates to 1e-6 degrees, which moves a point by up to 8 cm.
constexpr Metres node_tolerance{0.1};

/// A box or a segment that the search has seen.
struct Candidate {
  double square;        // of its distance, in m²
  Level level;          // invalid for a segment
  std::uint32_t index;  // of the box in its level, or of the link
  std::uint32_t segment = 0;
  /// It is the nearest of its link, whose others have not been queued.
  bool first_of_link = false;
  double share = 0;

  bool operator<(const Candidate& other) const { return square > other.square; }
};

/// Calls `visit(candidate)` for each segment of a link.
template <class Visit>
void for_each_segment(const RoadGraph& roads, const Plane& plane, LinkId link, Visit&& visit) {
  const auto shape = roads.shape(link);
  Plane::Point from = plane.project(shape.front());
  for (std::uint32_t i = 0; i + 1 < shape.size(); ++i) {
    const Plane::Point to = plane.project(shape[i + 1]);
    const Plane::Foot foot = Plane::foot(std::exchange(from, to), to);
    visit(Candidate{foot.square, Level(), link.index(), i, false, foot.share});
  }
}

Candidate nearest_segment(const RoadGraph& roads, const Plane& plane, LinkId link) {
  Candidate nearest{infinity};
  for_each_segment(roads, plane, link, [&](const Candidate& segment) {
    if (segment.square < nearest.square) nearest = segment;
  });
  nearest.first_of_link = true;
  return nearest;
}

}  // namespace

std::uint64_t hilbert_index(Coordinate point) {
  constexpr std::uint32_t half = 1U << 31;
  std::uint32_t x = static_cast<std::uint32_t>(point.x) + half;
  std::uint32_t y = static_cast<std::uint32_t>(point.y) + half;
  std::uint64_t index = 0;
  for (std::uint32_t bit = half; bit > 0; bit /= 2) {
    const bool right = (x & bit) != 0;
    const bool top = (y & bit) != 0;
    index = 4 * index + ((right ? 3 : 0) ^ (top ? 1 : 0));
    if (top) continue;
    // The lower quadrants hold the curve mirrored in a diagonal.
    std::tie(x, y) = right ? std::pair(~y, ~x) : std::pair(y, x);
  }
  return index;
}

SnapLevels<Owned> build_snap_levels(const RoadGraph& roads) {
  std::vector<Box> boxes((roads.links.size() + fan_out - 1) / fan_out);
  for (const LinkId link : roads.links.ids()) {
    for (const Coordinate point : roads.shape(link)) boxes[link.index() / fan_out].add(point);
  }
  SnapLevels<Owned> levels;
  while (true) {
    levels.values.insert(levels.values.end(), boxes.begin(), boxes.end());
    levels.end_list();
    if (boxes.size() <= 1) return levels;
    std::vector<Box> above((boxes.size() + fan_out - 1) / fan_out);
    for (std::size_t i = 0; i < boxes.size(); ++i) above[i / fan_out].add(boxes[i]);
    boxes = std::move(above);
  }
}

void SnapIndex::for_each_near(Coordinate point, Metres radius,
                              const std::function<bool(const Snap&)>& visit) const {
  search(point, radius, true, visit);
}

void SnapIndex::for_each_link_near(Coordinate point, Metres radius,
                                   const std::function<bool(const Snap&)>& visit) const {
  search(point, radius, false, visit);
}

void SnapIndex::search(Coordinate point, Metres radius, bool every_segment,
                       const std::function<bool(const Snap&)>& visit) const {
  constexpr std::size_t usual_count = 128;
  const Plane plane(point);
  const double reach = std::max(radius, node_tolerance).count();
  std::vector<Candidate> room;
  room.reserve(usual_count);
  std::priority_queue queue(std::less<>(), std::move(room));
  const auto consider = [&](const Candidate& candidate) {
    if (candidate.square <= reach * reach) queue.push(candidate);
  };
  consider({0, Level(levels_.size() - 1), 0});
  while (!queue.empty()) {
    cancellation_point();
    const Candidate next = queue.top();
    queue.pop();
    if (!next.level.valid()) {
      const LinkId link(next.index);
      if (!visit(describe(point, link, next.segment, next.share))) return;
      if (!every_segment || !next.first_of_link) continue;
      for_each_segment(*roads_, plane, link, [&](const Candidate& other) {
        if (other.segment != next.segment) consider(other);
      });
      continue;
    }
    const bool leaf = next.level == Level(0);
    const Level below = leaf ? Level() : Level(next.level.index() - 1);
    const std::size_t count = leaf ? roads_->links.size() : levels_[below].size();
    const std::size_t end = std::min(count, (next.index + 1) * fan_out);
    for (std::uint32_t child = next.index * fan_out; child < end; ++child) {
      consider(leaf ? nearest_segment(*roads_, plane, LinkId(child))
                    : Candidate{plane.project(levels_[below][child].nearest_to(point)).square(),
                                below, child});
    }
  }
}

std::optional<Snap> SnapIndex::nearest(Coordinate point, Metres radius,
                                       const std::function<bool(const Snap&)>& accept) const {
  std::optional<Snap> found;
  for_each_near(point, radius, [&](const Snap& snap) {
    if (accept(snap)) found = snap;
    return !found;
  });
  return found;
}

void SnapIndex::for_each_link_in(const Box& box, const std::function<void(LinkId)>& visit) const {
  std::vector<std::pair<std::size_t, std::size_t>> pending{{levels_.size() - 1, 0}};
  while (!pending.empty()) {
    cancellation_point();
    const auto [level, index] = pending.back();
    pending.pop_back();
    const Box& own = levels_[Level(level)][index];
    if (own.min.x > box.max.x || own.max.x < box.min.x || own.min.y > box.max.y ||
        own.max.y < box.min.y)
      continue;
    const std::size_t count = level == 0 ? roads_->links.size() : levels_[Level(level - 1)].size();
    for (std::size_t child = index * fan_out; child < std::min(count, (index + 1) * fan_out);
         ++child) {
      level == 0 ? visit(LinkId(child)) : pending.push_back({level - 1, child});
    }
  }
}

Snap SnapIndex::describe(Coordinate point, LinkId link, std::uint32_t segment, double share) const {
  const auto shape = roads_->shape(link);
  const Coordinate from = shape[segment];
  const Coordinate to = shape[segment + 1];
  Snap snap{.link = link,
            .segment = segment,
            .offset = length_of(shape.first(segment + 1)) + distance(from, to) * share,
            .location = interpolate(from, to, share),
            .bearing = bearing(from, to),
            .point = point};
  if (snap.offset < node_tolerance) {
    snap.offset = 0_m;
    snap.location = shape.front();
  } else if (snap.offset > roads_->length(link) - node_tolerance) {
    snap.offset = roads_->length(link);
    snap.location = shape.back();
  }
  snap.distance = distance(point, snap.location);
  return snap;
}

}  // namespace edsger::graph
