#pragma once

#include "plugin/stop_list/sheet.hpp"

namespace edsger::plugin::stop_list {

struct NameAndUnit {
  std::string key;
  std::optional<Seconds> unit;
};

/// "Service time in minutes" gives "servicetime" and a minute.
NameAndUnit split_off_unit(std::string_view name);
/// Whether a cell can only be the length of a stay, as "10 min" and "0:10" are.
bool looks_like_stay(std::string_view cell);

/// Reads how long the vehicle stays at the stops of one sheet.
class StayReader {
 public:
  StayReader(const Sheet& sheet, Notes& notes);

  /// Throws Error if the cell is wrong or ambiguous.
  std::optional<Seconds> read(const Row& row);

 private:
  Seconds read_clock(const Row& row, std::string_view cell);
  Seconds read_number(const Row& row, double number);

  const Sheet& sheet_;
  Notes& notes_;
  /// Of a bare number, if the header or the size of the column's numbers gives one.
  std::optional<Seconds> unit_;
};

}  // namespace edsger::plugin::stop_list
