#pragma once

#include <filesystem>
#include <string>
#include <unordered_map>

#include "edsger/graph/geo.hpp"

namespace edsger::plugin::feeds {

/// The points of an ALERT-C (TMC) location table, and their order along each road.
class LocationTable {
 public:
  struct Point {
    graph::Coordinate place;
    /// The codes of its neighbours, or 0 where the road ends.
    int negative = 0;
    int positive = 0;
  };

  /// Takes a folder or a zip file in the TMC Exchange Format, of which it reads POINTS.DAT,
  /// POFFSETS.DAT and COUNTRIES.DAT. Throws Error if they are wrong.
  explicit LocationTable(const std::filesystem::path& path);

  /// Null if the table lacks it.
  const Point* find(int code) const;
  /// False if a record's country code or table number is plainly another table's.
  bool answers_to(std::string_view country, std::string_view number) const;

 private:
  std::string country_;  // a hexadecimal digit, or empty
  int number_ = 0;
  std::unordered_map<int, Point> points_;
};

}  // namespace edsger::plugin::feeds
