#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "src/base/columns/column.hpp"

// Which column of a table, or which field of an object, holds what. docs/tables.md has the rules.

namespace edsger {

/// What a user calls columns: by our word, which may end in a unit as "length_km" does, a table's
/// name or its number from 1. For a time, "Date+Clock" joins several.
using ColumnNames = std::map<std::string, std::string>;

class ColumnLayout;

/// A sort of table, such as traces or sites.
struct TableKind {
  /// Whether it has the column that a user's word names.
  bool takes(std::string_view word) const;
  /// Adds a text of the form OURS=THEIRS. Throws Error, with the cause alone, if it is wrong.
  void add_name(ColumnNames& names, std::string_view text) const;
  /// The same for the option `columns` of a request, in which commas part several.
  void add_names(ColumnNames& names, std::string_view option) const;

  /// As it stands before a column in a flag: --column sites.lon=X.
  std::string_view name;
  std::vector<Column> columns;
  /// A header that will do.
  std::string_view example;
  /// What a table cannot do without and the layout lacks, such as "the time". Empty if nothing.
  std::function<std::string(const ColumnLayout&)> lacks;
  /// Whether it comes in a request, and not on a command line.
  bool is_live = false;
};

class ColumnLayout {
 public:
  ColumnLayout() = default;
  /// Takes the names that are `given`, and otherwise the most usual one for each of the columns.
  ColumnLayout(std::vector<std::string> names, std::span<const Column> columns,
               const ColumnNames& given = {});

  std::span<const std::string> names() const { return names_; }
  bool has(Column column) const { return !found_[column].parts.empty(); }
  bool has_point() const { return has(Column::lon) && has(Column::lat); }
  /// Whether it has the places of both ends of a trip.
  bool has_ends() const;
  bool is_given(Column column) const { return found_[column].is_given; }
  /// Whether the name at this position is that of any column.
  bool is_taken(std::size_t position) const;
  /// The word, in quotes, for the first of these that it lacks. Empty if it has them all.
  std::string first_missing(std::initializer_list<Column> needed) const;
  /// How many of the columns it has.
  std::size_t count() const;

  /// Positions among the names. Only a date may have several.
  std::span<const std::size_t> parts(Column column) const { return found_[column].parts; }
  /// The column must be there.
  std::size_t position(Column column) const { return found_[column].parts.front(); }
  /// Empty if the column is not there.
  std::string_view name(Column column) const;
  /// In metres, seconds or degrees. Empty if neither the name nor the user says.
  std::optional<double> unit(Column column) const { return found_[column].unit; }
  /// From UTC, if the name of a time says so.
  std::optional<Seconds> offset(Column column) const { return found_[column].offset; }
  /// Another name that is as likely as the one that was taken. Empty if there is none.
  std::string_view rival(Column column) const;

  /// One of the given names that is not there, if any.
  const std::string& absent() const { return absent_; }
  /// Whether any column was given by its number.
  bool is_numbered() const { return is_numbered_; }

  /// For what only the cells show.
  void assign(Column column, std::size_t position);
  void drop(Column column) { found_[column] = {}; }

 private:
  struct Found {
    std::vector<std::size_t> parts;
    std::optional<double> unit;
    std::optional<Seconds> offset;
    std::optional<std::size_t> rival;
    bool is_given = false;
  };

  std::optional<std::size_t> position_of(std::string_view name) const;
  void take_given(std::span<const Column> columns, const ColumnNames& given);
  void take_usual(Column column);
  void complete_times(std::span<const Column> columns);

  std::vector<std::string> names_;
  ByColumn<Found> found_;
  std::string absent_;
  bool is_numbered_ = false;
};

/// The column that holds the date, where that of a time holds only a clock.
std::optional<Column> date_column_of(Column time);

}  // namespace edsger
