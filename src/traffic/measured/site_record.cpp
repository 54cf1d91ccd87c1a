#include "src/traffic/measured/site_record.hpp"

#include <climits>

#include <fmt/format.h>

namespace edsger::traffic {

std::vector<graph::Coordinate> read_line(RecordReader& record, double least_points) {
  std::vector<graph::Coordinate> line;
  graph::Coordinate point;
  for (std::size_t left = record.count(least_points, 1e6); left > 0; --left) {
    point.x += static_cast<std::int64_t>(record.number(-18e8 - point.x, 18e8 - point.x));
    point.y += static_cast<std::int64_t>(record.number(-9e8 - point.y, 9e8 - point.y));
    line.push_back(point);
  }
  return line;
}

void write_line(std::string& text, std::span<const graph::Coordinate> line) {
  text += fmt::format(" {}", line.size());
  for (graph::Coordinate before; const graph::Coordinate point : line) {
    fmt::format_to(std::back_inserter(text), " {} {}", std::int64_t{point.x} - before.x,
                   point.y - before.y);
    before = point;
  }
}

Site read_site(RecordReader& record) {
  Site site;
  const auto take = [&](std::string_view remark) {
    return record.rest().starts_with(remark) && record.word() == remark;
  };
  site.signposted = take("signposted");
  if (take("offsets")) {
    site.start_offset = Metres(record.number(0, 1e7));
    site.end_offset = Metres(record.number(0, 1e7));
  }
  if (take("version")) site.version = record.number(-infinity, infinity);
  if (const double bearing = record.number(-1, 360); bearing >= 0) site.bearing = Degrees(bearing);
  site.on_slip_road = record.count(0, 1) == 1;
  site.line = read_line(record, 1);
  for (std::size_t left = record.count(0, 1e6); left > 0; --left)
    site.channels.push_back(static_cast<int>(record.number(INT_MIN, INT_MAX)));
  site.id = record.rest();
  if (site.id.empty()) record.fail("expected the id of a site");
  return site;
}

void write_site(std::string& text, const Site& site) {
  const auto out = std::back_inserter(text);
  if (site.signposted) text += " signposted";
  if (site.start_offset + site.end_offset > 0_m)
    fmt::format_to(out, " offsets {} {}", site.start_offset.count(), site.end_offset.count());
  if (site.version) fmt::format_to(out, " version {}", *site.version);
  const double bearing = site.bearing.value_or(0_deg).count();
  fmt::format_to(out, " {} {:d}", site.bearing ? bearing + (bearing < 0 ? 360 : 0) : -1,
                 site.on_slip_road);
  write_line(text, site.line);
  fmt::format_to(out, " {}", site.channels.size());
  for (const int channel : site.channels) fmt::format_to(out, " {}", channel);
  fmt::format_to(out, " {}\n", site.id);
}

bool needs_version_2(const Site& site) {
  return site.signposted || site.start_offset + site.end_offset > 0_m || site.version ||
         std::ranges::any_of(site.channels, [](int index) { return index < 0 || index > 1e6; });
}

}  // namespace edsger::traffic
