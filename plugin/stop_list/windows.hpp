#pragma once

#include "plugin/stop_list/clocks.hpp"
#include "plugin/stop_list/sheet.hpp"

namespace edsger::plugin::stop_list {

/// Reads the windows and the dates of one sheet.
class WindowReader {
 public:
  /// Dates such as 01/02/2027 follow the sheet's others, or else are the nearest to now.
  WindowReader(const Sheet& sheet, const Setting& setting, Notes& notes);

  /// Throws Error if a cell is wrong.
  Window read(const Row& row);

 private:
  /// The ends of a window, and the columns that they are from.
  struct Written {
    Span span;
    Field from = Field::opens;
    Field until = Field::closes;
    bool is_appointment = false;
  };
  /// By the dataset's clock, as if that were UTC.
  using LocalTime = std::chrono::sys_time<std::chrono::minutes>;

  Written written_in(const Row& row) const;
  Moment moment_in(const Row& row, Field field) const;
  std::optional<WrittenTime> date_in(const Row& row) const;
  /// `day` counts if the moment has none. Empty if it has no clock.
  std::optional<LocalTime> local_time(const Row& row, Field field, const Moment& moment,
                                      const WrittenTime& day) const;
  /// The end of a window that seems to close before it opens.
  LocalTime later_end(const Row& row, const Written& written, LocalTime opens, LocalTime closes);
  /// Empty if the row has no date. Only the day counts, whatever clock is written with it.
  std::optional<Day> day_of(const Row& row, const Written& written) const;
  void note_doubts(const Row& row, const Written& written, const Window& window);
  std::string cite_window(const Row& row, const Written& written) const;

  const Sheet& sheet_;
  const Setting& setting_;
  Notes& notes_;
  DateOrder order_ = DateOrder::day_first;
};

}  // namespace edsger::plugin::stop_list
