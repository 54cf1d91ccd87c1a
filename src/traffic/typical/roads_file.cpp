#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "src/traffic/measured/site_record.hpp"
#include "src/traffic/typical/typical_speeds.hpp"

// The file of measured roads: gzipped text with a record on each line. docs/traffic-profiles.md has
// the format.

namespace edsger::traffic {
namespace {

constexpr std::string_view roads_magic = "edsger-roads";
constexpr int roads_version = 2;

RoadPaces::Curve read_curve_record(RecordReader& record) {
  RoadPaces::Curve curve;
  const std::size_t parts = record.count(1, curve.size());
  if (curve.size() % parts != 0)
    record.fail("the parts of a curve must be whole quarters of an hour");
  for (std::size_t part = 0; part < parts; ++part) {
    std::ranges::fill(std::span(curve).subspan(part * curve.size() / parts, curve.size() / parts),
                      static_cast<float>(record.number(0.01, 100)));
  }
  return curve;
}

MeasuredRoad read_road_record(RecordReader& record, std::size_t curves) {
  const auto name = std::ranges::find(graph::road_class_names, record.word());
  if (name == graph::road_class_names.end()) record.fail("expected a class of road");
  MeasuredRoad road{
      .road_class = static_cast<graph::RoadClass>(name - graph::road_class_names.begin()),
      .curve = CurveId(record.count(0, static_cast<double>(curves) - 1)),
      .measured_share = static_cast<float>(record.number(0, 1))};
  for (MeasuredRoad::Level& level : road.levels) {
    level = {kmh(record.number(0.1, 1000)), static_cast<float>(record.number(0, 3600)),
             static_cast<float>(record.number(0, 3600))};
  }
  road.line = read_line(record, 2);
  while (!record.rest().empty())
    road.turns.push_back({Degrees(record.number(-180, 180)), Seconds(record.number(0, 3600))});
  return road;
}

}  // namespace

MeasuredRoads MeasuredRoads::read(std::string_view bytes, const std::string& file) {
  const std::string text = is_gzip(bytes) ? gunzip(bytes, file, most_bytes) : std::string(bytes);
  MeasuredRoads measured;
  const auto lines = split(text, '\n');
  measured.roads.reserve(lines.size());
  std::size_t number = 0;
  for (const std::string_view line : lines) {
    RecordReader record(trim(line), file, ++number);
    const std::string_view kind = record.word();
    if (number == 1) {
      if (kind != roads_magic) record.fail("not a file of measured roads from `edsger calibrate`");
      if (record.number(1, 1e9) > roads_version) {
        record.fail(fmt::format("written for a newer Edsger; this one reads up to version {}",
                                roads_version));
      }
    } else if (kind == "vehicle") {
      measured.vehicle = record.rest();
    } else if (kind == "curve") {
      measured.curves.add(read_curve_record(record));
    } else if (kind == "road") {
      measured.roads.push_back(read_road_record(record, measured.curves.size()));
    } else if (kind == "site") {
      const CurveId curve(record.count(0, static_cast<double>(measured.curves.size()) - 1));
      const Speed speed = kmh(record.number(0.1, 1000));
      measured.sites.push_back({read_site(record), curve, speed});
    } else if (kind == "silent-site") {
      measured.silent_sites.emplace_back(read_site(record)).silent = true;
    } else if (kind == "end") {
      return measured;
    } else if (!kind.empty()) {
      record.fail("expected vehicle, curve, road, site, silent-site or end");
    }
  }
  throw Error(fmt::format("{}: the file is cut short", file));
}

std::string MeasuredRoads::write() const {
  // An earlier release can read a file that needs nothing new.
  const bool is_new =
      !silent_sites.empty() || std::ranges::any_of(sites, needs_version_2, &MeasuredSite::site);
  std::string text =
      fmt::format("{} {}\nvehicle {}\n", roads_magic, is_new ? roads_version : 1, vehicle);
  const auto out = std::back_inserter(text);
  for (const RoadPaces::Curve& curve : curves) {
    std::size_t stride = 2;  // half hours, if they say all
    for (std::size_t slot = 0; slot < curve.size(); slot += 2)
      stride = curve[slot] == curve[slot + 1] ? stride : 1;
    fmt::format_to(out, "curve {}", curve.size() / stride);
    for (std::size_t slot = 0; slot < curve.size(); slot += stride)
      fmt::format_to(out, " {:.3f}", curve[slot]);
    text += '\n';
  }
  for (const MeasuredRoad& road : roads) {
    fmt::format_to(out, "road {} {} {:.2f}",
                   graph::road_class_names.at(static_cast<std::size_t>(road.road_class.value())),
                   road.curve.index(), road.measured_share);
    for (const MeasuredRoad::Level& level : road.levels)
      fmt::format_to(out, " {:.4g} {:.1f} {:.1f}", in_kmh(level.speed), level.start_s, level.end_s);
    write_line(text, road.line);
    for (const auto& [angle, delay] : road.turns)
      fmt::format_to(out, " {:.0f} {:.1f}", angle.count(), delay.count());
    text += '\n';
  }
  for (const auto& [site, curve, speed] : sites) {
    fmt::format_to(out, "site {} {:.4g}", curve.index(), in_kmh(speed));
    write_site(text, site);
  }
  for (const Site& site : silent_sites) write_site(text += "silent-site", site);
  return gzip(text + "end\n");
}

}  // namespace edsger::traffic
