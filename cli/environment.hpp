#pragma once

#include <string>
#include <string_view>

// Values that came out of a file or an editor, with what those add to a line.

namespace edsger::cli {

/// Without byte order marks, and without blanks and line endings at either end.
std::string tidied(std::string_view text);

/// EDSGER_TOKEN, tidied. Empty if it is not set. Throws UsageError if it has only blanks, or
/// anything that no header can carry.
std::string read_token();

/// Tidies every variable, since the URL of a feed may name any. No other thread may be running.
void tidy_environment();

}  // namespace edsger::cli
