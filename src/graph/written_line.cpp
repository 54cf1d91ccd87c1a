#include "src/graph/written_line.hpp"

#include <charconv>

#include "edsger/base/text.hpp"

namespace edsger::graph {

WrittenPosition WrittenPosition::from_numbers(std::span<const double> numbers) {
  constexpr double above_any_height = 1e8;
  WrittenPosition position{numbers[0], numbers[1]};
  for (const double number : numbers.subspan(2)) {
    if (number >= above_any_height) position.unix_time = number;
  }
  return position;
}

std::optional<WrittenLine> parse_number_groups(std::string_view text, std::string_view group_ends) {
  constexpr std::string_view between = " \t\r\n,[]()";
  WrittenLine line;
  std::vector<double> numbers;
  for (const char* at = text.begin();;) {
    const bool done = at == text.end();
    if ((done || group_ends.find(*at) != std::string_view::npos) && !numbers.empty()) {
      if (numbers.size() < 2 || numbers.size() > 4) return std::nullopt;
      line.push_back(WrittenPosition::from_numbers(numbers));
      numbers.clear();
    }
    if (done) return line;
    if (between.find(*at) != std::string_view::npos || *at == ';' || *at == '|') {
      ++at;
      continue;
    }
    const auto [end, error] = std::from_chars(at, text.end(), numbers.emplace_back());
    if (error != std::errc()) return std::nullopt;
    at = end;
  }
}

void convert_to_degrees(WrittenLine& line, const CoordinateSystem& system) {
  for (WrittenPosition& position : line) {
    const auto [lon, lat] = system.from_east_and_north(position.lon, position.lat);
    position.lon = lon;
    position.lat = lat;
  }
}

CoordinateSystem take_srid(std::string_view& text, const CoordinateSystem& otherwise) {
  constexpr std::string_view prefix = "srid=";
  const std::size_t end = text.find(';');
  if (end == std::string_view::npos || lower_case(text.substr(0, prefix.size())) != prefix)
    return otherwise;
  const std::string_view name = trim(text.substr(prefix.size(), end - prefix.size()));
  text = trim(text.substr(end + 1));
  const std::optional<double> code = parse_number(name);
  if (!code) return CoordinateSystem::named(name);
  return *code > 0 ? CoordinateSystem::numbered(*code) : otherwise;  // 0 and -1 stand for none
}

std::optional<WrittenLine> parse_wkt(std::string_view text, const CoordinateSystem& otherwise) {
  const CoordinateSystem system = take_srid(text, otherwise);
  const std::size_t open = text.find('(');
  const std::size_t close = text.rfind(')');
  if (close == std::string_view::npos || close < open) return std::nullopt;
  std::optional<WrittenLine> line = parse_number_groups(text.substr(open, close - open), ",)");
  if (line) convert_to_degrees(*line, system);
  return line;
}

}  // namespace edsger::graph
