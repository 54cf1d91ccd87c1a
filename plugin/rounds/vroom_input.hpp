#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "edsger/base/value.hpp"
#include "edsger/graph/geo.hpp"

// What a problem for VROOM says about places and times. Its times are seconds on the plan's own
// clock, which may or may not be Unix time.

namespace edsger::plugin::rounds {

enum class StepType : std::uint8_t { start, job, pickup, delivery, rest, end };
inline constexpr auto step_type_names =
    std::to_array<std::string_view>({"start", "job", "pickup", "delivery", "break", "end"});

/// VROOM counts each type's ids by themselves, and those of breaks for each vehicle.
struct StepId {
  std::string_view type_name() const { return step_type_names.at(static_cast<std::size_t>(type)); }
  bool has_id() const { return type != StepType::start && type != StepType::end; }
  /// Such as "job 12".
  std::string text() const;
  auto operator<=>(const StepId&) const = default;

  StepType type = StepType::start;
  std::int64_t id = 0;
};

/// Both ends are included.
struct Window {
  Seconds start{0};
  Seconds end = forever;
};

struct Place {
  /// As VROOM decides it, which then spares the setup.
  bool is_same(const Place& other) const {
    return index && other.index ? index == other.index : point == other.point;
  }

  graph::Coordinate point;
  /// In custom matrices.
  std::optional<std::int64_t> index;
};

struct TaskTime {
  Seconds of(const std::string& vehicle_type) const {
    const auto found = per_type.find(vehicle_type);
    return found != per_type.end() ? found->second : usual;
  }

  Seconds usual{0};
  std::map<std::string, Seconds> per_type;
};

/// A job, a pickup, a delivery, or a break, which has no place.
struct Task {
  std::string description;
  Place place;
  TaskTime setup;
  TaskTime service;
  /// Rising, with gaps between them.
  std::vector<Window> windows;
};

struct Vehicle {
  std::int64_t id = 0;
  std::string profile = "car";
  std::string description;
  std::string type;
  std::optional<Place> start;
  std::optional<Place> end;
  std::optional<Window> hours;
  std::map<StepId, Task> breaks;
  double speed_factor = 1;
};

struct VroomInput {
  /// Like VROOM, it ignores keys that it does not know. Throws Error, with the place, if one that
  /// it needs is wrong or a place has no coordinates.
  static VroomInput read(const Value& document);

  std::map<StepId, Task> tasks;
  std::map<std::int64_t, Vehicle> vehicles;
};

// For VROOM's solutions too. They throw Error.

std::int64_t read_vroom_id(const Value& id);
Seconds read_vroom_time(const Value& time);
/// The items of a list that may be left out.
std::span<const Value> items_under(const Value& table, std::string_view key);

}  // namespace edsger::plugin::rounds
