#pragma once

#include <optional>

#include "plugin/service.hpp"

namespace edsger::plugin {

/// Which things a list is to have, and in what form: plain JSON, or a FeatureCollection.
class MapView {
 public:
  /// From the options `bbox` and `format`, or else from the header Accept. Throws ApiError.
  static MapView take(Call& call);

  bool is_geojson() const { return is_geojson_; }
  /// Whether any part of a point or a line is in the box. With no box, everything is.
  bool shows(std::span<const graph::Coordinate> points) const;
  bool shows_any(std::span<const std::vector<graph::Coordinate>> lines) const {
    return !box_ || std::ranges::any_of(lines, [&](const auto& line) { return shows(line); });
  }

  /// The answer, in which `write_items` fills the list. In plain JSON that is named `key`.
  /// `write_more`, if given, adds members after it.
  Response answer(std::string_view key, std::optional<Instant> now,
                  const std::function<void(JsonWriter&)>& write_items,
                  const std::function<void(JsonWriter&)>& write_more = {}) const;
  /// Opens an item. Its properties follow.
  void begin_item(JsonWriter& json, std::string_view id) const;
  /// Closes those. The item's geometry follows, and then the end of its object.
  JsonWriter& geometry(JsonWriter& json) const;

 private:
  std::optional<graph::Box> box_;
  bool is_geojson_ = false;
};

}  // namespace edsger::plugin
