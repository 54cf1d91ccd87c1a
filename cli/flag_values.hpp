#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cli/command.hpp"
#include "edsger/base/text.hpp"
#include "edsger/graph/geo.hpp"
#include "src/base/times/written_time.hpp"

// The kinds of value that several commands take. A wrong one throws UsageError.

namespace edsger::cli {

/// A Tuesday's rush hour. It is fixed, so that a command gives the same result on any day.
inline constexpr const char* default_departure = "2026-01-06T16:00:00Z";

/// A number between the bounds, both included.
template <class Number>
Option within(const char* names, Number& target, double lowest, double highest, const char* help) {
  return {.names = names, .target = &target, .help = help, .range = std::pair(lowest, highest)};
}

/// --threads, for which 0 stands for one on each core.
Option threads_option(int& threads);
std::size_t thread_count(int threads);

Option date_order_option(std::string& word);
/// Empty if the word is.
std::optional<DateOrder> parse_date_order(const std::string& word);

Instant parse_time(std::string_view flag, const std::string& text);
/// Reads LON,LAT.
graph::Coordinate parse_point(const std::string& text);

/// The position of a word among `names`, in any letter case.
std::size_t parse_choice(std::string_view flag, std::string_view word,
                         std::span<const std::string_view> names);

/// The enumerators that a comma-separated list names, each once.
template <class Choice>
std::vector<Choice> parse_choices(std::string_view flag, std::string_view list,
                                  std::span<const std::string_view> names) {
  std::vector<Choice> choices;
  for (const std::string_view field : split(list, ',')) {
    const auto choice = static_cast<Choice>(parse_choice(flag, field, names));
    if (std::ranges::count(choices, choice) == 0) choices.push_back(choice);
  }
  return choices;
}

/// Refuses an output that would destroy one of the inputs.
void check_output(const std::string& output, const std::vector<std::string>& inputs);

}  // namespace edsger::cli
