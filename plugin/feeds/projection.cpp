#include "plugin/feeds/projection.hpp"

#include <map>
#include <memory>
#include <mutex>

#include <fmt/core.h>
#include <proj.h>

#include "edsger/base/text.hpp"
#include "plugin/feeds/fields.hpp"
#include "src/base/shared_library.hpp"

namespace edsger::plugin::feeds {
namespace {

constexpr int wgs84 = 4326;
/// Less than a metre from WGS 84, which is less than a lane.
constexpr int etrs89 = 4258;

class Proj {
 public:
  Proj() {
    EDSGER_LOAD(library_, proj_context_set_enable_network)(context_.get(), 0);
    EDSGER_LOAD(library_, proj_log_func)(context_.get(), nullptr, [](void*, int, const char*) {});
  }

  graph::Coordinate convert(int code, double first, double second) {
    const std::scoped_lock lock(mutex_);
    const PJ_COORD point = transform_(from(code), PJ_FWD, PJ_COORD{{first, second, 0, HUGE_VAL}});
    if (!std::isfinite(point.v[0]) || !std::isfinite(point.v[1])) {
      throw Error(fmt::format("{} {} lies outside EPSG:{}", first, second, code));
    }
    return to_coordinate(point.v[1], point.v[0]);
  }

 private:
  using Transformation = std::unique_ptr<PJ, decltype(&proj_destroy)>;

  /// Making one takes tens of milliseconds, so they are kept.
  PJ* from(int code) {
    constexpr std::size_t most_kept = 256;
    auto known = transformations_.find(code);
    if (known == transformations_.end()) {
      if (transformations_.size() == most_kept) transformations_.clear();
      Transformation made(
          EDSGER_LOAD(library_, proj_create_crs_to_crs)(
              context_.get(), fmt::format("EPSG:{}", code).c_str(), "EPSG:4326", nullptr),
          EDSGER_LOAD(library_, proj_destroy));
      known = transformations_.emplace(code, std::move(made)).first;
    }
    if (!known->second) throw Error(fmt::format("unknown coordinate system EPSG:{}", code));
    return known->second.get();
  }

  SharedLibrary library_{EDSGER_PROJ_LIBRARY};
  decltype(&proj_trans) transform_ = EDSGER_LOAD(library_, proj_trans);
  std::unique_ptr<PJ_CONTEXT, decltype(&proj_context_destroy)> context_{
      EDSGER_LOAD(library_, proj_context_create)(), EDSGER_LOAD(library_, proj_context_destroy)};
  std::mutex mutex_;
  std::map<int, Transformation> transformations_;
};

Proj& proj() {
  static Proj& instance = *new Proj;  // never destroyed: at exit, PROJ's own statics may be gone
  return instance;
}

/// Only the number reaches PROJ, which would take other text as a pipeline or a file to open.
int epsg_code(const std::string& name) {
  if (name.find("epsg") != std::string::npos) {
    const auto code = parse_number(name.substr(name.find_last_not_of("0123456789") + 1));
    if (code && *code < 1e6) return static_cast<int>(*code);
  } else if (name.empty() || name.starts_with("wgs") || name.starts_with("etrs89-latlon") ||
             name == "etrs89") {
    return wgs84;
  }
  throw Error(fmt::format("unknown coordinate system '{:.60}'; expected an EPSG code", name));
}

}  // namespace

std::vector<graph::Coordinate> to_wgs84(std::string_view system, std::span<const double> numbers,
                                        std::size_t dimension) {
  if (numbers.size() % dimension != 0) {
    throw Error(fmt::format("{} numbers do not make points of {}", numbers.size(), dimension));
  }
  const std::string name = lower_case(system);
  const bool longitude_first = name.ends_with("crs84");
  const int code = longitude_first ? wgs84 : epsg_code(name);
  std::vector<graph::Coordinate> points;
  for (std::size_t i = 0; i < numbers.size(); i += dimension) {
    if (longitude_first) {
      points.push_back(to_coordinate(numbers[i], numbers[i + 1]));
    } else if (code == wgs84 || code == etrs89) {
      points.push_back(to_coordinate(numbers[i + 1], numbers[i]));
    } else {
      points.push_back(proj().convert(code, numbers[i], numbers[i + 1]));
    }
  }
  return points;
}

}  // namespace edsger::plugin::feeds
