#include "plugin/feeds/geometry.hpp"

#include <cmath>

#include <fmt/core.h>

#include "plugin/feeds/vocabulary.hpp"

namespace edsger::plugin::feeds {
namespace {

void reverse_place(Location& location) {
  if (auto* line = std::get_if<Report::Line>(&location.place)) {
    std::ranges::reverse(*line);
    std::swap(location.start_offset, location.end_offset);
  } else if (auto* spot = std::get_if<Report::Spot>(&location.place);
             spot != nullptr && spot->bearing) {
    spot->bearing = Degrees(std::fmod(spot->bearing->count() + 180, 360));
  }
}

}  // namespace

Report::Place place_along(Report::Line points) {
  constexpr Metres shortest = 3_m;
  if (points.empty() || points.size() > traffic::max_line_points) {
    throw Error(fmt::format("a line needs 1 to {} points", traffic::max_line_points));
  }
  const auto apart = [&](graph::Coordinate point) {
    return graph::distance(points.front(), point) >= shortest;
  };
  if (std::ranges::any_of(points, apart)) return points;
  return Report::Spot{points.back()};
}

Report::Line part_of(const Report::Line& line, Metres from, Metres to) {
  Report::Line part;
  Metres passed;
  for (std::size_t i = 1; i < line.size() && (part.empty() || passed < to); ++i) {
    const Metres length = graph::distance(line[i - 1], line[i]);
    const auto at = [&](Metres along) {
      return graph::interpolate(line[i - 1], line[i],
                                std::clamp((along - passed) / length, 0., 1.));
    };
    if (length > 0_m && passed + length >= from) {
      if (part.empty()) part.push_back(at(from));
      part.push_back(at(to));
    }
    passed += length;
  }
  if (!part.empty()) return part;
  throw Error(
      fmt::format("it lies {:.0f} m along a line of only {:.0f} m", from.count(), passed.count()));
}

std::optional<Degrees> compass_bearing(std::string_view word) {
  static const Vocabulary<Degrees> bearings{
      {0_deg, "northbound N"},        {45_deg, "northeastbound NE"}, {90_deg, "eastbound E"},
      {135_deg, "southeastbound SE"}, {180_deg, "southbound S"},     {225_deg, "southwestbound SW"},
      {270_deg, "westbound W"},       {315_deg, "northwestbound NW"}};
  return bearings.find(word);
}

std::optional<Degrees> overall_bearing(const Location& location) {
  if (const auto* line = std::get_if<Report::Line>(&location.place)) {
    return graph::bearing(line->front(), line->back());
  }
  const auto* spot = std::get_if<Report::Spot>(&location.place);
  return spot != nullptr ? spot->bearing : std::nullopt;
}

bool runs_against(const Location& location, Degrees signed_direction) {
  const std::optional<Degrees> bearing = overall_bearing(location);
  return bearing && graph::angle_between(*bearing, signed_direction) > 135_deg;
}

void turn_round(Location& location) {
  constexpr Metres across_the_median = 80_m;
  reverse_place(location);
  location.radius = std::max(location.radius.value_or(0_m), across_the_median);
}

void take_side_towards(Location& location, Degrees direction) {
  location.direction = Report::Direction::stated;
  const std::optional<Degrees> bearing = overall_bearing(location);
  if (!bearing) {
    if (auto* spot = std::get_if<Report::Spot>(&location.place)) spot->bearing = direction;
    return;
  }
  // Within a point of the compass of a right angle, either side could be signed that way.
  const Degrees angle = graph::angle_between(*bearing, direction);
  if (angle > Degrees(112.5)) {
    turn_round(location);
  } else if (angle > Degrees(67.5)) {
    location.direction = Report::Direction::unknown;
  }
}

}  // namespace edsger::plugin::feeds
