#include "src/routing/reach/allowances.hpp"

#include <map>

#include "src/base/cancellation_point.hpp"

namespace edsger::routing {
namespace {

using TreeNodeId = RouteTree::NodeId;

/// Each node's position in a depth-first walk, in which neighbours share most of their way.
IdVector<TreeNodeId, std::uint32_t> depth_first_positions(const RouteTree& tree) {
  IdVector<TreeNodeId, std::uint32_t> sizes(tree.nodes.size(), 1);
  for (std::size_t i = tree.nodes.size(); i-- > 0;) {
    const TreeNodeId parent = tree.nodes[TreeNodeId(i)].parent;
    if (parent.valid()) sizes[parent] += sizes[TreeNodeId(i)];
  }
  IdVector<TreeNodeId, std::uint32_t> positions(tree.nodes.size());
  IdVector<TreeNodeId, std::uint32_t> next_free(tree.nodes.size());
  std::uint32_t next_root = 0;
  for (const TreeNodeId id : tree.nodes.ids()) {
    const TreeNodeId parent = tree.nodes[id].parent;
    std::uint32_t& free = parent.valid() ? next_free[parent] : next_root;
    positions[id] = std::exchange(free, free + sizes[id]);
    next_free[id] = positions[id] + 1;
  }
  return positions;
}

/// The nodes at whose end the estimate has just passed a level. Where the roads end sooner, those
/// near the furthest stand in.
std::vector<TreeNodeId> frontier_at(const RouteTree& tree, float level) {
  const float furthest = std::ranges::max(tree.nodes, {}, &RouteTree::Node::to_s).to_s;
  level = std::min(level, 0.9F * furthest);
  std::vector<TreeNodeId> frontier;
  for (const TreeNodeId id : tree.nodes.ids()) {
    const RouteTree::Node& node = tree.nodes[id];
    if (node.to_s > level && (!node.parent.valid() || tree.nodes[node.parent].to_s <= level)) {
      frontier.push_back(id);
    }
  }
  return frontier;
}

/// Gives each node the value of a sample below it, or else its parent's. Of several it takes the
/// highest, since no road needs longer than one that is reached through it.
void spread_over_tree(const RouteTree& tree, float otherwise, IdVector<TreeNodeId, float>& values) {
  constexpr float unknown = -1;
  for (std::size_t i = tree.nodes.size(); i-- > 0;) {
    const TreeNodeId parent = tree.nodes[TreeNodeId(i)].parent;
    if (parent.valid()) values[parent] = std::max(values[parent], values[TreeNodeId(i)]);
  }
  for (const TreeNodeId id : tree.nodes.ids()) {
    const TreeNodeId parent = tree.nodes[id].parent;
    if (values[id] == unknown) values[id] = parent.valid() ? values[parent] : otherwise;
  }
}

}  // namespace

IdVector<TreeNodeId, float> allowances_for(const RouteTree& tree, Seconds contour,
                                           std::size_t most_routes, const TimeNeeded& time_needed) {
  constexpr std::size_t first_samples = 12;
  constexpr float alike = 10;  // seconds between two allowances that need no sample between them
  if (tree.nodes.empty()) return {};
  const auto allowance_at = [&](TreeNodeId id) {
    cancellation_point();
    const Seconds needed = std::max(Seconds(1e-3), time_needed(tree.nodes[id]));
    return static_cast<float>(tree.nodes[id].to_s * (contour / needed));
  };
  // The samples must lie near the contour, so three routes first show roughly where that is.
  auto level = static_cast<float>(contour.count());
  std::vector<TreeNodeId> frontier = frontier_at(tree, level);
  if (frontier.empty()) return IdVector<TreeNodeId, float>(tree.nodes.size(), level);
  std::array rough{allowance_at(frontier.front()), allowance_at(frontier[frontier.size() / 2]),
                   allowance_at(frontier.back())};
  std::ranges::sort(rough);
  level = rough[1];
  frontier = frontier_at(tree, level);
  const auto positions = depth_first_positions(tree);
  std::ranges::sort(frontier, {}, [&](TreeNodeId id) { return positions[id]; });

  // Evenly along the frontier, and then wherever most of it lies between unlike samples.
  std::map<std::size_t, float> samples;
  for (std::size_t i = 0; i < first_samples && !frontier.empty(); ++i) {
    const std::size_t at = i * (frontier.size() - 1) / (first_samples - 1);
    if (!samples.contains(at)) samples[at] = allowance_at(frontier[at]);
  }
  while (samples.size() > 1 && samples.size() < most_routes) {
    std::pair<float, std::size_t> worst{0, 0};
    for (auto a = samples.begin(), b = std::next(a); b != samples.end(); ++a, ++b) {
      const float excess = std::abs(a->second - b->second) - alike;
      const auto between = static_cast<float>(b->first - a->first - 1);
      worst = std::max(worst, {excess * between, (a->first + b->first) / 2});
    }
    if (worst.first <= 0) break;
    samples[worst.second] = allowance_at(frontier[worst.second]);
  }

  IdVector<TreeNodeId, float> allowances(tree.nodes.size(), -1);
  for (const auto& [at, allowance] : samples) allowances[frontier[at]] = allowance;
  spread_over_tree(tree, level, allowances);
  return allowances;
}

}  // namespace edsger::routing
