#include "preprocess/traces/positions.hpp"

#include "edsger/base/text.hpp"

namespace edsger::preprocess {
namespace {

using graph::WrittenLine;

std::optional<WrittenLine> parse_encoded(std::string_view text, const graph::Box& map) {
  WrittenLine line;
  std::array<double, 2> sums{};  // latitude first
  for (std::size_t axis = 0; !text.empty(); axis = 1 - axis) {
    std::uint64_t bits = 0;
    for (int shift = 0, group = 32; group >= 32; shift += 5, text.remove_prefix(1)) {
      if (text.empty() || shift > 30) return std::nullopt;
      group = text.front() - '?';
      bits |= static_cast<std::uint64_t>(group % 32) << shift;
    }
    const auto half = static_cast<double>(bits >> 1);
    sums.at(axis) += bits % 2 == 0 ? half : -half - 1;
    if (axis == 1) line.push_back({sums[1] / 1e5, sums[0] / 1e5});
    if (axis == 0 && text.empty()) return std::nullopt;
  }
  if (!is_near(map, line.front().lon, line.front().lat) &&
      is_near(map, line.front().lon / 10, line.front().lat / 10)) {
    for (WrittenPosition& position : line) position = {position.lon / 10, position.lat / 10};
  }
  return line;
}

}  // namespace

std::optional<WrittenLine> parse_positions(std::string_view text, const graph::Box& map) {
  if (text.empty() || text == "[]" || text.ends_with(" EMPTY")) return WrittenLine();
  if (std::ranges::all_of(text, [](char c) { return c >= '?' && c <= '~'; })) {
    return parse_encoded(text, map);
  }
  const std::size_t open = text.find_first_of("[(");
  if (open == std::string_view::npos) return graph::parse_number_groups(text, ";|");
  if (open > 0 && text[open] == '(') return graph::parse_wkt(text);
  const std::size_t close = text.find_last_of("])");
  if (close == std::string_view::npos || close < open) return std::nullopt;
  const std::string_view list = text.substr(open, close - open);
  if (std::ranges::count(list, '[') > std::ranges::count(list, ']') + 1) return std::nullopt;
  return graph::parse_number_groups(list, "])");
}

std::vector<std::string> items_of_list(std::string_view cell, bool has_several) {
  std::string list(cell);
  std::erase_if(list,
                [](char c) { return std::string_view("[]{}\"'").find(c) != std::string::npos; });
  std::ranges::replace_if(
      list, [](char c) { return c == ';' || c == '|'; }, ',');
  std::vector<std::string> items;
  if (trim(list).empty()) return items;
  const bool by_spaces = has_several && list.find(',') == std::string::npos;
  for (const std::string_view item : split(trim(list), by_spaces ? ' ' : ',')) {
    if (!by_spaces || !item.empty()) items.emplace_back(trim(item));
  }
  return items;
}

bool is_near(const graph::Box& box, double lon, double lat) {
  constexpr double margin = 0.1;  // degrees
  return lon >= box.min.lon() - margin && lon <= box.max.lon() + margin &&
         lat >= box.min.lat() - margin && lat <= box.max.lat() + margin;
}

}  // namespace edsger::preprocess
