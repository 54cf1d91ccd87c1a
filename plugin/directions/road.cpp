#include "plugin/directions/road.hpp"

#include "plugin/directions/road_words.hpp"
#include "src/graph/slip_road.hpp"

namespace edsger::plugin::directions {

using namespace graph;

namespace {

/// "North Main Street" and "Main Street South" are parts of one street.
std::string_view without_compass_points(std::string_view name) {
  constexpr auto points = std::to_array<std::string_view>(
      {"N", "E", "S", "W", "NE", "SE", "SW", "NW", "North", "East", "South", "West", "Northeast",
       "Southeast", "Southwest", "Northwest"});
  const std::size_t first = name.find(' ');
  if (first == std::string_view::npos) return name;
  if (const std::size_t last = name.rfind(' ');
      std::ranges::count(points, name.substr(last + 1)) > 0) {
    name = name.substr(0, last);
  }
  return first < name.size() && std::ranges::count(points, name.substr(0, first)) > 0
             ? name.substr(first + 1)
             : name;
}

}  // namespace

Road::Road(const RoadGraph& roads, LinkId link)
    : roads_(&roads),
      link_(link),
      class_(roads.any_edge(link).road_class),
      restricted_((roads.any_edge(link).flags & Edge::restricted) != 0) {}

Road::Road(const RoadGraph& roads, const SideRoad& side_road)
    : roads_(&roads),
      side_road_(&side_road),
      class_(side_road.road_class),
      restricted_((side_road.flags & SideRoad::restricted) != 0) {}

const char* Road::signs() const {
  return &roads_->text[side_road_ != nullptr ? side_road_->signs : roads_->way_of(link_).signs];
}

bool Road::is_same(const Road& other) const {
  const std::string_view own = first_value(name());
  const std::string_view theirs = first_value(other.name());
  // Some mappers give the number as the name.
  if (own.empty() || theirs.empty())
    return share_a_value(ref().empty() ? own : ref(), other.ref().empty() ? theirs : other.ref());
  // On a highway, drivers follow the number, whatever its tunnels and stretches are called.
  if (is_highway() && other.is_highway() && !ref().empty() && !other.ref().empty())
    return share_a_value(ref(), other.ref());
  return spelled_alike(own, theirs) ||
         spelled_alike(without_compass_points(own), without_compass_points(theirs));
}

bool Road::shares_name_or_number(const Road& other) const {
  return is_same(other) || share_a_value(ref(), other.ref());
}

int Road::rank() const {
  constexpr int street = static_cast<int>(RoadClass::unclassified) / 2;
  return std::min(static_cast<int>(class_) / 2, street) + (is_service() ? 1 : 0);
}

bool Road::is_link() const {
  return is_slip_road(class_);
}

bool Road::on_ring() const {
  if (side_road_ != nullptr) return (side_road_->flags & SideRoad::on_ring) != 0;
  return (roads_->way_of(link_).flags & (Way::roundabout | Way::circular)) != 0;
}

}  // namespace edsger::plugin::directions
