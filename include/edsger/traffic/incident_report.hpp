#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "edsger/base/json_writer.hpp"
#include "edsger/base/value.hpp"
#include "edsger/traffic/profile.hpp"
#include "edsger/traffic/vehicle_group.hpp"

namespace edsger::traffic {

/// An incident as it was reported. It names no edge, so it means the same on any dataset.
struct IncidentReport {
  /// In driving order.
  using Line = std::vector<graph::Coordinate>;
  /// The head of a queue that reaches `length` upstream.
  struct Spot {
    graph::Coordinate location;
    std::optional<Degrees> bearing;
    std::optional<Metres> length;
  };
  /// From one OSM node to the next on a way.
  struct Segment {
    graph::OsmNodeId from;
    graph::OsmNodeId to;
  };
  using Place = std::variant<Line, Spot, graph::OsmWayId, Segment>;
  /// Which side of the road a line or a spot means. A spot with no bearing states none.
  enum class Direction : std::uint8_t { stated, both, unknown };
  /// Decides between a road and a slip road that both lie near.
  enum class Carriageway : std::uint8_t { any, main, slip };

  std::string id;
  IncidentKind kind = IncidentKind::other;
  Place place;
  std::optional<Speed> speed;
  std::optional<Instant> start;
  std::optional<Instant> end;
  /// Of an exponential clearance, from the time of the report or a later start.
  std::optional<Seconds> mean_remaining;
  std::string description;
  /// Other ways to give the speed: over the usual speed, and by the time that a vehicle loses
  /// over the whole extent. The lowest of the three holds.
  std::optional<double> speed_factor;
  std::optional<Seconds> delay;
  Direction direction = Direction::stated;
  Carriageway carriageway = Carriageway::any;
  /// How far its points may lie from the road.
  std::optional<Metres> radius;
  /// False if the place already includes the queue.
  bool spillback = true;
  /// Whom it binds. If there is no group, it binds every vehicle.
  std::vector<VehicleGroup> vehicles;
  /// A closure then lets those in who start or end their trip inside it.
  bool through_traffic_only = false;
  /// That it happens at all.
  double probability = 1;
  /// Along the road: how far after a line's first point it starts, and how far before a line's last
  /// point, or before a spot, it ends.
  Metres start_offset;
  Metres end_offset;
};

/// A record that was not applied.
struct Skipped {
  std::string id;
  std::string reason;
};

struct IncidentBatch {
  std::vector<IncidentReport> reports;
  std::vector<Skipped> skipped;
};

inline constexpr std::size_t max_batch_records = 50'000;
inline constexpr std::size_t max_line_points = 10'000;
inline constexpr std::size_t max_id_bytes = 256;
inline constexpr std::size_t max_description_bytes = 2000;
inline constexpr Metres max_queue_length = 200_km;
inline constexpr double min_probability = 0.001;

/// Read one record and its id, which is text or a whole number. They throw Error if it is wrong.
IncidentReport read_report(const Value& record);
std::string read_id(const Value& id);
/// Unix seconds or ISO 8601, to the millisecond.
Instant read_instant(const Value& value);

/// Reads {"incidents": [...]}. A wrong record is skipped; a wrong document throws Error.
IncidentBatch read_incidents(const Value& document);

/// Writes the members of a report, as read_incidents takes them, into an open object.
void write_report(JsonWriter& json, const IncidentReport& report);
/// The same as a whole object.
std::string to_json(const IncidentReport& report);

/// Reads and writes [longitude, latitude].
graph::Coordinate read_coordinate(const Value& pair);
void write_coordinate(JsonWriter& json, graph::Coordinate point);

}  // namespace edsger::traffic
