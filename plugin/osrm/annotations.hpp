#pragma once

#include <bitset>

#include "edsger/graph/segments.hpp"
#include "plugin/service.hpp"

namespace edsger::plugin {

/// A route's figures between each pair of its coordinates.
class Annotations {
 public:
  static constexpr auto names = std::to_array<std::string_view>(
      {"nodes", "distance", "duration", "weight", "speed", "datasources"});
  /// Which of those to write.
  using Choice = std::bitset<names.size()>;

  /// From the option `annotations`.
  static Choice take_choice(Options& options);

  Annotations(const Call& call, const routing::Query& query, const routing::Route& route);

  /// Writes the object for one of the legs.
  void write(JsonWriter& json, Choice choice, std::size_t leg) const;

 private:
  std::vector<graph::Segment> segments_;
  std::vector<Seconds> times_;
  std::vector<std::size_t> first_of_leg_;
};

}  // namespace edsger::plugin
