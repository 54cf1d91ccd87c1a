#pragma once

#include <bitset>

#include "edsger/graph/segments.hpp"
#include "plugin/service.hpp"

namespace edsger::plugin {

/// A route's figures between each pair of its coordinates.
class Annotations {
 public:
  static constexpr auto names = std::to_array<std::string_view>(
      {"nodes", "distance", "duration", "weight", "speed", "datasources", "congestion",
       "congestion_numeric", "maxspeed", "closure"});
  /// The first of them are OSRM's, and the rest Mapbox's.
  static constexpr std::size_t of_osrm = 6;
  /// Which of those to write.
  using Choice = std::bitset<names.size()>;

  /// From the option `annotations`.
  static Choice take_choice(Options& options);

  Annotations(const Call& call, const routing::Query& query, const routing::Route& route);

  /// Writes `annotation`, and `closures` if they are chosen, into the open object of a leg.
  void write(JsonWriter& json, Choice choice, std::size_t leg) const;

 private:
  void find_closures(const Call& call, const routing::Query& query,
                     std::span<const routing::Leg> cut);
  void write_field(JsonWriter& json, std::string_view name, std::size_t segment) const;
  void write_closures(JsonWriter& json, std::size_t begin, std::size_t end) const;

  std::vector<graph::Segment> segments_;
  std::vector<Seconds> times_;
  /// 0 where there is no traffic to speak of: on a ferry, or with no length.
  std::vector<Seconds> free_flow_;
  std::vector<bool> closed_;
  std::vector<std::size_t> first_of_leg_;
};

}  // namespace edsger::plugin
