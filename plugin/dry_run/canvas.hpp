#pragma once

#include <string>

#include "edsger/graph/geo.hpp"

namespace edsger::plugin::dry_run {

/// A map in SVG, with north at the top. What is drawn later lies on top. Styles are names of
/// classes in CSS.
class Canvas {
 public:
  static constexpr double ring_radius = 11;

  /// It shows all of a box that is not empty, with a margin.
  explicit Canvas(const graph::Box& subject);

  /// All that it shows.
  const graph::Box& box() const { return box_; }
  bool shows(graph::Coordinate place) const { return box_.nearest_to(place) == place; }
  Metres pixel() const { return pixel_; }
  /// That of a web map with this scale.
  double zoom() const;

  /// `width` is in pixels.
  void stroke(std::span<const std::vector<graph::Coordinate>> lines, std::string_view style,
              double width);
  /// A ring, so that what is shorter than a pixel still shows.
  void ring(graph::Coordinate place, std::string_view style);
  /// Writes so many pixels beside a place, unless that would hide other text or leave the map.
  bool label(graph::Coordinate place, std::string_view text, std::string_view style, double gap);

  /// The whole element, with a scale.
  std::string finish(std::string_view title) const;

 private:
  struct Dot {
    double x;
    double y;
  };
  struct Area {
    Dot corner;
    Dot size;
  };

  Dot dot_of(graph::Coordinate place) const;

  graph::Coordinate centre_;
  graph::Plane plane_;
  Metres pixel_;
  Dot size_{};
  graph::Box box_;
  std::string shapes_;
  std::string labels_;
  std::vector<Area> taken_;
};

}  // namespace edsger::plugin::dry_run
