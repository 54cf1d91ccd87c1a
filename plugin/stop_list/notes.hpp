#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace edsger::plugin::stop_list {

/// As a spreadsheet counts: from 1, with the blank rows, and whatever lines a cell has.
using RowNumber = std::uint32_t;

/// What was assumed or left out, in the order in which it came up.
class Notes {
 public:
  /// A whole sentence. It is said once.
  void add(std::string sentence) { entry_for(std::move(sentence)); }
  /// What follows "Row 3: ". The rows with the same remark share a sentence.
  void add(RowNumber row, std::string remark);
  /// For a row that turned out to be no stop.
  void forget(RowNumber row);

  std::vector<std::string> sentences() const;

 private:
  struct Entry {
    std::string text;
    std::vector<RowNumber> rows;
  };

  Entry& entry_for(std::string text);

  std::vector<Entry> entries_;
};

/// "a, b and c". A long list ends with how many more there are.
std::string in_a_sentence(std::vector<std::string> items);
/// A cell between quotation marks, cut short if it is long.
std::string in_quotes(std::string_view text);

}  // namespace edsger::plugin::stop_list
