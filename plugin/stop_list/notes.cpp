#include "plugin/stop_list/notes.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace edsger::plugin::stop_list {

Notes::Entry& Notes::entry_for(std::string text) {
  const auto known = std::ranges::find(entries_, text, &Entry::text);
  return known != entries_.end() ? *known : entries_.emplace_back(Entry{std::move(text)});
}

void Notes::add(RowNumber row, std::string remark) {
  std::vector<RowNumber>& rows = entry_for(std::move(remark)).rows;
  if (std::ranges::count(rows, row) == 0) rows.push_back(row);
}

void Notes::forget(RowNumber row) {
  std::erase_if(entries_, [&](const Entry& entry) { return entry.rows == std::vector{row}; });
  for (Entry& entry : entries_) std::erase(entry.rows, row);
}

std::vector<std::string> Notes::sentences() const {
  std::vector<std::string> all;
  for (const auto& [text, rows] : entries_) {
    std::vector<std::string> numbers;
    numbers.reserve(rows.size());
    for (const RowNumber row : rows) numbers.push_back(std::to_string(row));
    all.push_back(rows.empty() ? text
                               : fmt::format("{} {}: {}", rows.size() > 1 ? "Rows" : "Row",
                                             in_a_sentence(numbers), text));
  }
  return all;
}

std::string in_a_sentence(std::vector<std::string> items) {
  constexpr std::size_t most_named = 12;
  if (const std::size_t count = items.size(); count > most_named + 1) {
    items.resize(most_named);
    items.push_back(fmt::format("{} more", count - most_named));
  }
  if (items.size() < 2) return items.empty() ? "" : items.front();
  return fmt::format("{} and {}", fmt::join(items.begin(), items.end() - 1, ", "), items.back());
}

std::string in_quotes(std::string_view text) {
  const std::string shown = fmt::format("{:.60}", text);
  return fmt::format("'{}{}'", shown, shown.size() < text.size() ? "…" : "");
}

}  // namespace edsger::plugin::stop_list
