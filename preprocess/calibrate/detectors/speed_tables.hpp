#pragma once

#include <unordered_map>

#include "preprocess/calibrate/detectors/speed_history.hpp"

namespace edsger::preprocess {

inline constexpr float no_reading = std::numeric_limits<float>::quiet_NaN();

Speed free_flow_along(const graph::RoadGraph& roads, const traffic::PlacedSite& site);

/// Sums the readings of files by site and step, and tells the history what it leaves out.
class SpeedTables {
 public:
  SpeedTables(const graph::Dataset& dataset, std::span<const traffic::Site> sites,
              const SpeedFormat& format, SpeedHistory& history);
  void read(const std::string& file);

  Speed free_flow(std::size_t site) const { return free_flow_[site]; }
  bool is_on_map(std::size_t site) const { return placed_[site].misfit.empty(); }
  /// By step, for every site of the list.
  SpeedHistory::Paces take_paces();

 private:
  /// Where a value stands, for messages.
  struct Cell {
    std::string_view file;
    std::size_t line;
    std::string_view site;
  };
  /// A row that waits for the others of its site and time.
  struct LaneRow {
    std::pair<Instant, std::size_t> time_and_site;
    std::size_t line;
    LaneValue value;
  };

  /// Letter case and the kind of hyphen matter only where they tell two sites apart.
  std::optional<std::size_t> position_of(const std::string& site) const;

  /// Whether the names are those of sites. A row of readings may name one too, but it has a time.
  bool is_wide(const ColumnLayout& layout) const;

  /// A site may have any name, also a usual one of a column.
  void keep_only_time(ColumnLayout& layout) const;
  void read_row(const ColumnLayout& layout, const Table::Row& cells, TimeReader& times,
                const std::string& file);

  template <class Where>
  void leave_out(const std::string& cause, const Where& where) {
    auto& [count, first] = history_.left_out[cause];
    if (count++ == 0) first = where();
  }

  std::nullopt_t drop(const std::string& cause, const Cell& cell);
  std::optional<std::size_t> find_site(const Cell& cell);
  std::optional<Speed> read_speed(const Table::Row& row, Table::Column column, const Cell& cell);
  std::optional<Seconds> read_travel_time(const NamedRow& row, const Cell& cell);
  void read_lane(const NamedRow& row, const Table::Row& cells, Instant time,
                 const std::string& file);
  void combine_rows(const std::string& file);
  void add(std::size_t site, Instant time, Speed speed, const Cell& cell);

  /// Most roads flow freely for a good part of the day. A mile is 1.6 km, so the limits lie about
  /// halfway to that.
  void check_unit(const std::string& file, bool is_stated);

  const SpeedFormat& format_;
  std::string zone_;
  SpeedHistory& history_;
  std::span<const traffic::Site> sites_;
  Instant now_ = Clock().now();
  std::vector<traffic::PlacedSite> placed_;
  std::vector<Speed> free_flow_;
  std::unordered_map<std::string, std::size_t> positions_;
  std::unordered_map<std::string, std::optional<std::size_t>> by_folded_id_;
  /// By step and site: the sum of the speeds over free flow, and their number.
  std::map<SpeedHistory::Step, std::vector<std::pair<float, float>>> sums_;
  /// Of the file at hand.
  Speed unit_;
  std::vector<float> of_free_flow_;
  std::vector<LaneRow> lanes_;
  bool has_doubted_status_ = false;
};

}  // namespace edsger::preprocess
