#include "plugin/dry_run/canvas.hpp"

#include <numbers>
#include <utility>

#include <fmt/core.h>

#include "src/base/output/html.hpp"
#include "src/base/output/text_table.hpp"

namespace edsger::plugin::dry_run {
namespace {

using graph::Coordinate;

constexpr double canvas_width = 1100;
constexpr double longest_scale = 160;

/// The longest of 1, 2, 5, 10 and so on that fits.
Metres round_length(Metres most) {
  const double power = std::pow(10, std::floor(std::log10(most.count())));
  const double digit = most.count() / power;
  return Metres(power * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1));
}

}  // namespace

Canvas::Canvas(const graph::Box& subject)
    : centre_(interpolate(subject.min, subject.max, 0.5)), plane_(centre_) {
  constexpr double least_height = 440;
  constexpr double most_height = 720;
  constexpr double with_margin = 1.25;
  constexpr double finest = 1.5;  // metres in a pixel
  const auto [east, north] = plane_.project(subject.max);
  const double tall = 2 * north * with_margin;
  pixel_ = Metres(std::max({2 * east * with_margin / canvas_width, tall / most_height, finest}));
  size_ = {canvas_width, std::round(std::max(tall / pixel_.count(), least_height))};

  const auto [per_x, per_y] = plane_.project({centre_.x + 1, centre_.y + 1});
  for (const double side : {-0.5, 0.5}) {
    const double step = side * pixel_.count() / Coordinate::per_degree;
    box_.add(
        Coordinate::from_degrees(std::clamp(centre_.lon() + step * size_.x / per_x, -180.0, 180.0),
                                 std::clamp(centre_.lat() + step * size_.y / per_y, -90.0, 90.0))
            .value());
  }
  // The scale and the credit stand along the foot.
  taken_.push_back({{0, size_.y - 40}, {longest_scale + 30, 40}});
  taken_.push_back({{size_.x - 240, size_.y - 24}, {240, 24}});
}

double Canvas::zoom() const {
  constexpr Metres pixel_at_zoom_0 = 156'543_m;  // on the equator
  return std::log2(pixel_at_zoom_0 * std::cos(centre_.lat() * std::numbers::pi / 180) / pixel_);
}

Canvas::Dot Canvas::dot_of(Coordinate place) const {
  const auto [east, north] = plane_.project(place);
  return {size_.x / 2 + east / pixel_.count(), size_.y / 2 - north / pixel_.count()};
}

void Canvas::stroke(std::span<const std::vector<Coordinate>> lines, std::string_view style,
                    double width) {
  std::string path;
  for (const std::vector<Coordinate>& line : lines) {
    graph::Box extent;
    for (const Coordinate place : line) extent.add(place);
    if (line.size() < 2 || !shows(extent.nearest_to(centre_))) continue;
    char command = 'M';
    for (const Coordinate place : simplify(line, pixel_ / 3)) {
      const auto [x, y] = dot_of(place);
      path += fmt::format("{}{:.1f} {:.1f}", std::exchange(command, ' '), x, y);
    }
  }
  if (path.empty()) return;
  shapes_ += fmt::format("<path class=\"{}\" stroke-width=\"{}\" d=\"{}\"/>\n", style, width, path);
}

void Canvas::ring(Coordinate place, std::string_view style) {
  if (!shows(place)) return;
  const auto [x, y] = dot_of(place);
  shapes_ += fmt::format("<circle class=\"{}\" cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{}\"/>\n", style, x,
                         y, ring_radius);
  taken_.push_back({{x - ring_radius, y - ring_radius}, {2 * ring_radius, 2 * ring_radius}});
}

bool Canvas::label(Coordinate place, std::string_view text, std::string_view style, double gap) {
  constexpr double letter_width = 7.5;
  constexpr std::size_t most_letters = 28;
  std::string shown = printable(text);
  if (letter_count(shown) > most_letters) shown = fmt::format("{:.{}}…", shown, most_letters - 1);
  const Dot size{letter_width * static_cast<double>(letter_count(shown)), 18};
  const auto [x, y] = dot_of(place);
  struct Side {
    Dot corner;
    std::string_view anchor;
    double share;  // of the width, at which the anchor lies
  };
  for (const Side& side :
       {Side{{x - size.x / 2, y - gap - size.y}, "middle", 0.5},
        Side{{x - size.x / 2, y + gap}, "middle", 0.5}, Side{{x + gap, y - size.y / 2}, "start", 0},
        Side{{x - gap - size.x, y - size.y / 2}, "end", 1}}) {
    const Dot at = side.corner;
    const auto hides = [&](const Area& other) {
      return at.x < other.corner.x + other.size.x && other.corner.x < at.x + size.x &&
             at.y < other.corner.y + other.size.y && other.corner.y < at.y + size.y;
    };
    if (at.x < 0 || at.y < 0 || at.x + size.x > size_.x || at.y + size.y > size_.y ||
        std::ranges::any_of(taken_, hides))
      continue;
    taken_.push_back({at, size});
    labels_ += fmt::format(
        "<text class=\"{}\" x=\"{:.0f}\" y=\"{:.0f}\" text-anchor=\"{}\">{}</text>\n", style,
        at.x + side.share * size.x, at.y + 0.75 * size.y, side.anchor, html_text(shown));
    return true;
  }
  return false;
}

std::string Canvas::finish(std::string_view title) const {
  const Metres scale = round_length(pixel_ * longest_scale);
  return fmt::format(
      "<svg class=\"map\" role=\"img\" viewBox=\"0 0 {0} {1}\"><title>{2}</title>\n{3}{4}"
      "<path class=\"scale\" d=\"M16 {5}v6h{6:.1f}v-6\"/><text x=\"22\" y=\"{5}\">{7}</text>\n"
      "<text x=\"{8}\" y=\"{9}\" text-anchor=\"end\">© OpenStreetMap contributors</text></svg>\n",
      size_.x, size_.y, html_text(title), shapes_, labels_, size_.y - 20, scale / pixel_,
      scale < 1_km ? fmt::format("{} m", scale.count()) : fmt::format("{} km", scale / 1_km),
      size_.x - 8, size_.y - 8);
}

}  // namespace edsger::plugin::dry_run
