#include <fmt/core.h>

#include "plugin/dry_run/reports.hpp"
#include "plugin/dry_run/words.hpp"

namespace edsger::plugin::dry_run {

std::string as_text(const Summary& summary) {
  constexpr std::size_t most_trips = 25;
  constexpr std::size_t most_others = 10;
  std::string text;
  for (const std::string& line : headlines(summary)) text += line + '\n';
  text += fmt::format("\n{}\n", caveat);
  for (const std::string& warning : summary.warnings)
    text += fmt::format("Warning: {}\n", printable(warning));
  for (const auto& [title, sides, rows, notes] : listings(summary, most_trips, most_others)) {
    text += fmt::format("\n{}\n", title);
    for (const std::string& line : aligned_lines(rows, sides)) text += "  " + line;
    for (const std::string& note : notes) text += fmt::format("  {}\n", note);
  }
  return text;
}

}  // namespace edsger::plugin::dry_run
