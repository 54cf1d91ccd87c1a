#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "edsger/graph/dataset.hpp"

namespace edsger::plugin {

namespace streets {
struct Directory;
}

struct SearchResult {
  std::string name;
  /// "street", "address", "place" or "exit".
  std::string_view kind;
  /// The kind of a place, such as "town". It is empty for the others.
  std::string_view place;
  graph::Coordinate location;
  /// These two tell it from its namesakes. Either may be empty.
  std::string_view town;
  std::string_view meets;
  /// The parts of the text that could not be used.
  std::vector<std::string_view> ignored;
};

struct SearchAnswer {
  std::vector<SearchResult> results;
  /// Only the streets, also where `results` has one of their houses.
  std::vector<SearchResult> streets;
  /// Whether the first result may be taken with no question.
  bool sure = false;
};

/// Finds streets, houses, places and exits by a text as people type it. It reads the names when it
/// is first asked, so a server that is never asked spends no memory on it. Any thread may use it.
class StreetIndex {
 public:
  /// The dataset must outlive it.
  explicit StreetIndex(const graph::Dataset& dataset) : dataset_(dataset) {}

  /// Closer matches come first, and of those the nearest to `near`, or else the most important.
  /// The answer refers to the text and to the dataset.
  SearchAnswer find(std::string_view text, std::optional<graph::Coordinate> near,
                    std::size_t most) const;

 private:
  const graph::Dataset& dataset_;
  mutable std::once_flag read_;
  mutable std::shared_ptr<const streets::Directory> directory_;
};

}  // namespace edsger::plugin
