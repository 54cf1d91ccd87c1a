#include "plugin/dry_run/road_names.hpp"

#include <fmt/core.h>

#include "plugin/directions/road_words.hpp"

namespace edsger::plugin::dry_run {

bool has_name(const graph::RoadGraph& roads, graph::LinkId link) {
  return !roads.ref(link).empty() || !roads.name(link).empty();
}

std::string road_name(const graph::RoadGraph& roads, graph::LinkId link) {
  if (has_name(roads, link)) return std::string(directions::short_label(roads, link));
  const auto road_class = static_cast<std::size_t>(roads.any_edge(link).road_class);
  std::string name = fmt::format("unnamed {}", graph::road_class_names.at(road_class));
  std::ranges::replace(name, '_', ' ');
  return name;
}

bool RoadNameOrder::operator()(std::string one, std::string other) const {
  std::erase(one, ' ');
  std::erase(other, ' ');
  return one < other;
}

}  // namespace edsger::plugin::dry_run
