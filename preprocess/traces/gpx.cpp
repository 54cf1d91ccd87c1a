#include "preprocess/traces/fix_intake.hpp"
#include "preprocess/traces/trace_formats.hpp"

// GPX 1.0 and 1.1. A track is a vehicle's recording, with its stops. Waypoints and routes are
// plans, and are passed over.

namespace edsger::preprocess {
namespace {

class GpxHandler : public XmlHandler {
 public:
  explicit GpxHandler(FixIntake& intake) : intake_(intake) {}

  void open(std::span<const std::string> path, std::span<const Attribute> attributes) override {
    if (path.back() == "trk") ++track_;
    if (path.back() != "trkpt") return;
    lon_ = lat_ = time_ = "";
    for (const auto& [name, value] : attributes) {
      if (name == "lon") lon_ = value;
      if (name == "lat") lat_ = value;
    }
  }

  void close(std::span<const std::string> path, std::string_view text, std::size_t line) override {
    if (path.back() == "time" && path[path.size() - 2] == "trkpt") time_ = text;
    if (path.back() != "trkpt") return;
    const auto lon = WrittenDegrees::parse(lon_);
    const auto lat = WrittenDegrees::parse(lat_);
    // The schema says that times are in UTC.
    intake_.add_to_track(track_, {.text = time_, .offset = Seconds(0), .line = line},
                         lon && lat ? join_degrees(*lon, *lat) : std::nullopt);
  }

 private:
  FixIntake& intake_;
  std::size_t track_ = 0;
  std::string lon_, lat_, time_;
};

}  // namespace

std::unique_ptr<XmlHandler> gpx_handler(FixIntake& intake) {
  return std::make_unique<GpxHandler>(intake);
}

}  // namespace edsger::preprocess
