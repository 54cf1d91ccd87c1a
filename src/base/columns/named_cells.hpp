#pragma once

#include <forward_list>

#include "edsger/base/table.hpp"
#include "src/base/columns/degrees.hpp"
#include "src/base/columns/layout.hpp"
#include "src/base/times/time_reader.hpp"

namespace edsger {

/// The cells of a row or the fields of an object, by what they hold. That of a column which is not
/// there is empty. The layout and the texts must outlive it.
class NamedCells {
 public:
  /// `texts` run parallel to the layout's names, and may end sooner.
  NamedCells(const ColumnLayout& layout, std::span<const std::string> texts, std::size_t line);
  NamedCells(const NamedCells&) = delete;
  NamedCells(NamedCells&&) = default;
  virtual ~NamedCells() = default;

  const ColumnLayout& layout() const { return *layout_; }
  std::size_t line() const { return line_; }
  std::string_view operator[](Column column) const { return cells_[column]; }

  /// With its date, if that has a column of its own.
  TimeCell time(Column column) const;
  /// Empty if either cell cannot be read.
  std::optional<LonLat> position(Column lon = Column::lon, Column lat = Column::lat) const;
  /// The same for an item of each, where the cells hold lists.
  std::optional<LonLat> position_in(std::string_view lon, std::string_view lat) const;
  /// A number in the column's unit or else in seconds, or a clock such as 0:12:30.
  std::optional<Seconds> span(Column column) const;
  /// Whether the column `valid` says that the receiver had no fix.
  bool is_void() const;
  /// In the column's unit. Empty if the cell is no number.
  virtual std::optional<double> figure(Column column) const;

 protected:
  template <class TextAt>
  void fill(TextAt text_at);

 private:
  std::optional<LonLat> scaled(std::optional<WrittenDegrees> lon, std::optional<WrittenDegrees> lat,
                               Column of_lon, Column of_lat) const;

  const ColumnLayout* layout_;
  std::size_t line_;
  ByColumn<std::string_view> cells_;
  std::forward_list<std::string> joined_;  // the dates that several columns make up
};

/// A row of a table, which knows its file and how that writes numbers.
class NamedRow : public NamedCells {
 public:
  /// Throws Error if the row has more cells than columns, or one that is read is not in UTF-8.
  NamedRow(const ColumnLayout& layout, const Table::Row& row);

  std::optional<double> figure(Column column) const override;

  // These throw Error, with the file, the line and the column, if a cell is wrong.

  /// In the column's unit, also if the cell names another.
  double number(Column column, double lowest, double highest) const;
  /// On the globe.
  LonLat point(Column lon = Column::lon, Column lat = Column::lat) const;
  /// In degrees or as a point of the compass, from `bearing` or else from `direction`.
  std::optional<Degrees> bearing() const;

  [[noreturn]] void fail(std::string_view cause) const { row_.fail(cause); }
  [[noreturn]] void fail(Column column, std::string_view cause) const;
  /// Says that the column holds no time.
  [[noreturn]] void fail_as_time(Column column) const;

 private:
  Table::Row row_;
};

/// A number of `unit`, from a cell that holds such a `quantity`. It may name a unit of its own, as
/// "1.5 km" does. Throws Error if it is none between the bounds.
double read_quantity(const Table::Row& row, Table::Column column, Column quantity, double unit,
                     double lowest, double highest);

/// Shows a reader the times in these columns before it reads any. Broken rows are passed over.
void study_times(const ColumnLayout& layout, std::span<const Table::Row> rows,
                 std::initializer_list<Column> columns, TimeReader& times);

}  // namespace edsger
