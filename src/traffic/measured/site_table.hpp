#pragma once

#include "edsger/base/table.hpp"
#include "src/traffic/measured/sites.hpp"

// The columns of tables of sites and of speeds, as people name them.

namespace edsger::traffic {

inline constexpr Speed one_mph = kmh(1.609344);
/// No traffic is faster, so a higher reading is a fault.
inline constexpr Speed fastest_reading = 250_kmh;

/// The unit that ends a name such as "speed_mph" or "Speed (km/h)". Empty if it names none.
std::optional<Speed> unit_in_name(std::string_view name);
/// Whether a column of this name holds a speed.
bool names_speed(std::string_view name);

std::optional<Table::Column> find_site_column(const Table& table);
std::optional<Table::Column> find_time_column(const Table& table);
/// Throws Error if several hold speeds.
std::optional<Table::Column> find_speed_column(std::span<const std::string> names);

/// The columns that say where a site lies: a point with a bearing, or a line in WKT.
class PlaceColumns {
 public:
  explicit PlaceColumns(const Table& table);

  explicit operator bool() const { return geometry_ || (lon_ && lat_); }
  /// A site with no id. It has no line if the cells are empty. Throws Error if they are wrong.
  Site read(const Table::Row& row) const;

 private:
  std::optional<Table::Column> lon_, lat_, bearing_, direction_, geometry_;
};

/// For "NE", "northbound", "southWestBound" and the like.
std::optional<Degrees> bearing_of_word(std::string_view word);

struct SiteList {
  std::vector<Site> sites;
  /// Why rows were left out.
  std::vector<std::string> faults;
};

/// `source` names the table in messages. Throws Error if it lacks a column, or has no usable row.
SiteList read_site_table(const Table& table, std::string_view source);

}  // namespace edsger::traffic
