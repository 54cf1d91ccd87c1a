#include "src/base/output/text_table.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "edsger/base/text.hpp"

namespace edsger {

std::string printable(std::string_view text) {
  std::string plain = valid_utf8(text);
  for (std::size_t i = 0; i < plain.size(); ++i) {
    const auto byte = static_cast<unsigned char>(plain[i]);
    const bool c1 =
        byte == 0xC2 && i + 1 < plain.size() && static_cast<unsigned char>(plain[i + 1]) < 0xA0;
    if (byte < ' ' || byte == 0x7F || c1) plain.replace(i, c1 ? 2 : 1, " ");
  }
  return plain;
}

std::size_t letter_count(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

std::vector<std::string> aligned_lines(std::span<const TextRow> rows, std::string_view sides) {
  constexpr std::size_t widest_column = 44;  // a longer cell pushes on the rest of its own row
  std::vector<std::size_t> widths(sides.size());
  for (const TextRow& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i)
      widths.at(i) =
          std::max(widths.at(i), std::min(letter_count(printable(row[i])), widest_column));
  }
  std::vector<std::string> lines;
  for (const TextRow& row : rows) {
    std::string& line = lines.emplace_back();
    for (std::size_t i = 0; i < row.size(); ++i) {
      line += sides[i] == '>' ? fmt::format("{:>{}}  ", printable(row[i]), widths[i])
                              : fmt::format("{:<{}}  ", printable(row[i]), widths[i]);
    }
    line.erase(line.find_last_not_of(' ') + 1) += '\n';
  }
  return lines;
}

}  // namespace edsger
