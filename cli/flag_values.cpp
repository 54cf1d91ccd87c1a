#include "cli/flag_values.hpp"

#include <fmt/core.h>

#include "edsger/base/parallel.hpp"
#include "edsger/base/time.hpp"
#include "src/base/same_file.hpp"

namespace edsger::cli {

Option threads_option(int& threads) {
  return within("--threads", threads, 0, 1024,
                "How many threads to use (default: one for each core)");
}

std::size_t thread_count(int threads) {
  return threads == 0 ? core_count() : threads;
}

Option date_order_option(std::string& word) {
  return {"--date-order", &word, "For dates such as 01/02/2024: dmy, mdy or ymd"};
}

std::optional<DateOrder> parse_date_order(const std::string& word) {
  if (word.empty()) return std::nullopt;
  return static_cast<DateOrder>(parse_choice("--date-order", word, date_order_names));
}

Instant parse_time(std::string_view flag, const std::string& text) {
  const std::optional<Instant> time = parse_instant(text);
  if (!time) throw UsageError(fmt::format("{} takes {}", flag, instant_forms));
  return *time;
}

graph::Coordinate parse_point(const std::string& text) {
  const auto point = graph::Coordinate::parse(text);
  if (!point) throw UsageError(fmt::format("'{}' is not LON,LAT", text));
  return *point;
}

std::size_t parse_choice(std::string_view flag, std::string_view word,
                         std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, lower_case(trim(word)), lower_case);
  if (found != names.end()) return found - names.begin();
  throw UsageError(fmt::format("{}: unknown value '{}'; {}", flag, word, suggest(word, names)));
}

void check_output(const std::string& output, const std::vector<std::string>& inputs) {
  if (std::ranges::any_of(inputs, [&](const auto& input) { return same_file(input, output); })) {
    throw UsageError(fmt::format("{} is an input; write to another file", output));
  }
}

}  // namespace edsger::cli
