#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <unordered_map>
#include <variant>

#include "plugin/tiles/tile.hpp"

namespace edsger::plugin::tiles {

/// One layer of a Mapbox Vector Tile, version 2.1. Keys and texts must outlive it.
class LayerWriter {
 public:
  using Value = std::variant<std::string_view, std::int64_t, double, bool>;
  struct Property {
    std::string_view key;
    Value value;
  };
  using Properties = std::initializer_list<Property>;

  /// Each adds one feature. With no lines there is none.
  void add(std::span<const Line> lines, Properties properties);
  void add(Point point, Properties properties);

  /// Does nothing if the layer has no feature.
  void append_to(std::string& tile, std::string_view name) const;

 private:
  enum class Shape { point = 1, line = 2 };

  void add_feature(Shape shape, Properties properties);
  std::uint32_t index_of_key(std::string_view key);
  std::uint32_t index_of_value(const Value& value);

  std::string fields_;  // features, keys and values, encoded as they come
  std::uint64_t features_ = 0;
  std::unordered_map<std::string_view, std::uint32_t> keys_;
  std::unordered_map<Value, std::uint32_t> values_;
  std::vector<std::uint32_t> tags_;      // of the feature being added
  std::vector<std::uint32_t> geometry_;  // the same
};

}  // namespace edsger::plugin::tiles
