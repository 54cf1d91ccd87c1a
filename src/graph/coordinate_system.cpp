#include "src/graph/coordinate_system.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <mutex>

#include <fmt/core.h>
#include <proj.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/shared_library.hpp"
#include "src/base/table_cells.hpp"

namespace edsger::graph {
namespace {

/// An authority and a number. Only these reach PROJ, which would take other text as a pipeline or a
/// file to open.
struct SystemCode {
  bool by_esri;
  int number;

  std::string name() const { return fmt::format("{}:{}", by_esri ? "ESRI" : "EPSG", number); }
  bool operator<(const SystemCode& other) const {
    return std::pair(by_esri, number) < std::pair(other.by_esri, other.number);
  }
};

class Proj {
 public:
  Proj() {
    EDSGER_LOAD(library_, proj_context_set_enable_network)(context_.get(), 0);
    EDSGER_LOAD(library_, proj_log_func)(context_.get(), nullptr, [](void*, int, const char*) {});
  }

  bool knows(SystemCode code) {
    const std::scoped_lock lock(mutex_);
    return from(code).east_first != nullptr;
  }

  CoordinateSystem::Position convert(SystemCode code, bool east_first, double first,
                                     double second) {
    const std::scoped_lock lock(mutex_);
    const Transformations& both = from(code);
    const PJ_COORD point = transform_((east_first ? both.east_first : both.own_axes).get(), PJ_FWD,
                                      PJ_COORD{{first, second, 0, HUGE_VAL}});
    if (!std::isfinite(point.v[0]) || !std::isfinite(point.v[1]))
      throw Error(fmt::format("{} {} lies outside {}", first, second, code.name()));
    return {point.v[0], point.v[1]};
  }

 private:
  using Object = std::unique_ptr<PJ, decltype(&proj_destroy)>;
  /// Both are null if there is no such system on a map.
  struct Transformations {
    Object own_axes;
    Object east_first;
  };

  Object own(PJ* object) const { return {object, EDSGER_LOAD(library_, proj_destroy)}; }

  Transformations make(const std::string& name) const {
    // PROJ would also make something of heights, or of distances from the centre of the Earth.
    constexpr std::array on_a_map{PJ_TYPE_GEOGRAPHIC_2D_CRS, PJ_TYPE_GEOGRAPHIC_3D_CRS,
                                  PJ_TYPE_PROJECTED_CRS, PJ_TYPE_COMPOUND_CRS};
    PJ_CONTEXT* context = context_.get();
    const Object system = own(EDSGER_LOAD(library_, proj_create)(context, name.c_str()));
    const bool fits =
        system &&
        std::ranges::count(on_a_map, EDSGER_LOAD(library_, proj_get_type)(system.get())) > 0;
    Object own_axes = own(fits ? EDSGER_LOAD(library_, proj_create_crs_to_crs)(
                                     context, name.c_str(), "OGC:CRS84", nullptr)
                               : nullptr);
    Object east_first = own(
        own_axes ? EDSGER_LOAD(library_, proj_normalize_for_visualization)(context, own_axes.get())
                 : nullptr);
    return {std::move(own_axes), std::move(east_first)};
  }

  /// Making them takes tens of milliseconds, so they are kept.
  const Transformations& from(SystemCode code) {
    constexpr std::size_t most_kept = 256;
    if (const auto known = kept_.find(code); known != kept_.end()) return known->second;
    if (kept_.size() == most_kept) kept_.clear();
    return kept_.emplace(code, make(code.name())).first->second;
  }

  SharedLibrary library_{EDSGER_PROJ_LIBRARY};
  decltype(&proj_trans) transform_ = EDSGER_LOAD(library_, proj_trans);
  std::unique_ptr<PJ_CONTEXT, decltype(&proj_context_destroy)> context_{
      EDSGER_LOAD(library_, proj_context_create)(), EDSGER_LOAD(library_, proj_context_destroy)};
  std::mutex mutex_;
  std::map<SystemCode, Transformations> kept_;
};

Proj& proj() {
  static Proj& instance = *new Proj;  // never destroyed: at exit, PROJ's own statics may be gone
  return instance;
}

[[noreturn]] void refuse_system(std::string_view name) {
  throw Error(
      fmt::format("unknown coordinate system '{:.80}'; expected an EPSG code", valid_utf8(name)));
}

/// Empty unless it is a number, or a text that is one.
std::optional<double> code_in(const Value& value) {
  if (value.is_number()) return value.number();
  return value.is_string() ? parse_number(trim(value.string())) : std::nullopt;
}

CoordinateSystem system_in(const Value& value) {
  const std::optional<double> code = code_in(value);
  return code ? CoordinateSystem::numbered(*code) : CoordinateSystem::named(value.string());
}

}  // namespace

CoordinateSystem CoordinateSystem::of(bool by_esri, double code) {
  constexpr int etrs89 = 4258;  // less than a metre from WGS 84, which is less than a lane
  constexpr int web_mercator = 3857;
  constexpr std::array<double, 3> also_web_mercator{102100, 102113, 900913};
  if (code < 1 || code >= 1e6 || code != std::floor(code)) refuse_system(fmt::format("{}", code));
  CoordinateSystem system;
  if (code == wgs84 || code == etrs89) return system;
  const bool is_alias = std::ranges::count(also_web_mercator, code) > 0;
  system.code_ = is_alias ? web_mercator : static_cast<int>(code);
  system.by_esri_ = by_esri && !is_alias;
  if (const SystemCode known{system.by_esri_, system.code_}; !proj().knows(known))
    throw Error(fmt::format("unknown coordinate system {}", known.name()));
  return system;
}

CoordinateSystem CoordinateSystem::numbered(double code) {
  constexpr double highest_of_epsg = 32'767;
  return of(code > highest_of_epsg, code);
}

CoordinateSystem CoordinateSystem::named(std::string_view name) {
  // "WGS 84 / UTM zone 32N" is none of these.
  constexpr auto of_wgs84 =
      std::to_array<std::string_view>({"", "wgs", "wgs84", "wgs1984", "wgs84latlon", "wgs84latlonh",
                                       "etrs89", "etrs89latlon", "etrs89latlonh"});
  name = trim(name);
  const std::string bare = bare_name(name);
  CoordinateSystem system;
  system.longitude_first_ = bare.ends_with("crs84") || bare.ends_with("crs84h");
  if (system.longitude_first_ ||
      (std::ranges::count(of_wgs84, bare) > 0 && bare.empty() == name.empty()))
    return system;
  const bool by_esri = bare.find("esri") != std::string::npos;
  const auto code = parse_number(name.substr(name.find_last_not_of("0123456789") + 1));
  if (!code || (!by_esri && bare.find("epsg") == std::string::npos)) refuse_system(name);
  return of(by_esri, *code);
}

CoordinateSystem CoordinateSystem::within(const Value& object) const {
  if (!object.is_table()) return *this;
  const Value* declared = object.find("crs");
  if (declared == nullptr) declared = object.find("spatialReference");
  if (declared == nullptr) return *this;
  if (!declared->is_table()) return system_in(*declared);
  const Value* properties = declared->find("properties");
  const Value& table = properties != nullptr ? *properties : *declared;
  // The older GeoJSON has {"type": "EPSG", "properties": {"code": 3857}}, and "urn" for OGC's.
  for (const char* key : {"name", "code", "urn", "latestWkid", "wkid"}) {
    if (const Value* value = table.find(key)) return system_in(*value);
  }
  // A definition is neither fetched nor parsed.
  for (const char* key : {"href", "wkt", "wkt2"}) {
    if (const Value* value = table.find(key)) refuse_system(value->string());
  }
  return *this;
}

CoordinateSystem::Position CoordinateSystem::from_east_and_north(double east, double north) const {
  return is_wgs84() ? Position{east, north} : proj().convert({by_esri_, code_}, true, east, north);
}

CoordinateSystem::Position CoordinateSystem::from_own_axes(double first, double second) const {
  if (!is_wgs84()) return proj().convert({by_esri_, code_}, false, first, second);
  return longitude_first_ ? Position{first, second} : Position{second, first};
}

}  // namespace edsger::graph
