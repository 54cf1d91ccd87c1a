#pragma once

#include <mutex>
#include <optional>

#include "edsger/graph/road_graph.hpp"

namespace edsger::plugin {

/// Roads of one name that lie together. Two villages may each have a High Street.
struct Street {
  std::string_view name;
  /// On the street, near its middle.
  graph::Coordinate location;
  /// The most important other road that it meets, to tell it from its namesakes. May be empty.
  std::string_view meets;
  Metres length;
};

/// Finds streets by their name or number. It reads the names when it is first asked, so a server
/// that is never asked spends no memory on it. Any thread may use it.
class StreetIndex {
 public:
  /// The roads must outlive it.
  explicit StreetIndex(const graph::RoadGraph& roads) : roads_(roads) {}

  /// Each word of `text` must begin a word of the name, whatever its case and accents. Closer
  /// matches come first, and of those the nearest to `near`, or else the longest.
  std::vector<Street> find(std::string_view text, std::optional<graph::Coordinate> near,
                           std::size_t most) const;

 private:
  struct Name {
    std::string words;
    std::string_view text;
    std::vector<graph::LinkId> links;
  };

  void read_names() const;
  std::vector<Street> streets_of(const Name& name) const;
  Street describe(std::string_view name, std::span<const graph::LinkId> links) const;

  const graph::RoadGraph& roads_;
  mutable std::once_flag read_;
  mutable std::vector<Name> names_;
};

}  // namespace edsger::plugin
