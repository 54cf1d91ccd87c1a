#pragma once

#include "preprocess/files/table_stream.hpp"
#include "preprocess/history/history.hpp"

namespace edsger::preprocess {

/// A file's names for the columns of a history: those that the user gave, or else usual ones.
struct HistoryLayout {
  /// Empty if the file lacks the column. A time may be spread over two.
  using Names = std::vector<std::string>;

  HistoryLayout(std::span<const std::string> header, const HistoryFormat& format);

  /// Those that a header must have. A column that was not found stands under its standard name.
  Names required() const;

  Names start, end, lon, lat, kind, bearing, length;
  Metres length_unit = 1_m;
};

/// Consumes the file up to the end of its header. Throws Error if it lacks a column.
TableHeader take_history_header(InputStream& file, const HistoryFormat& format);

}  // namespace edsger::preprocess
