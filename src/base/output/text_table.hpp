#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

// Text for a terminal.

namespace edsger {

/// With a space for each control character, so that a stranger's text cannot steer the terminal.
std::string printable(std::string_view text);

/// Of UTF-8.
std::size_t letter_count(std::string_view text);

using TextRow = std::vector<std::string>;

/// A printable line for each row, with its newline. `sides` has '<' or '>' for each column, for
/// the side to which its cells keep. A row may end sooner.
std::vector<std::string> aligned_lines(std::span<const TextRow> rows, std::string_view sides);

}  // namespace edsger
