#include "cli/environment.hpp"

#include <algorithm>
#include <cstdlib>
#include <vector>

#include <unistd.h>

#include "cli/command.hpp"
#include "edsger/base/text.hpp"

namespace edsger::cli {

std::string tidied(std::string_view text) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  std::string rest(text);
  for (std::size_t at = 0; (at = rest.find(byte_order_mark, at)) != std::string::npos;)
    rest.erase(at, byte_order_mark.size());
  return std::string(trim(rest));
}

std::string read_token() {
  const char* found = std::getenv("EDSGER_TOKEN");
  const std::string_view given = found != nullptr ? found : "";
  std::string token = tidied(given);
  if (token.empty() && !given.empty())
    throw UsageError("EDSGER_TOKEN has only blanks; give it a token, or unset it");
  if (std::ranges::any_of(token, [](unsigned char byte) { return std::iscntrl(byte) != 0; }))
    throw UsageError("EDSGER_TOKEN must be one line, with no control characters");
  return token;
}

void tidy_environment() {
  std::vector<std::string> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) entries.emplace_back(*entry);
  for (const std::string& entry : entries) {
    const std::size_t equals = entry.find('=');
    if (equals == std::string::npos) continue;
    setenv(entry.substr(0, equals).c_str(), tidied(entry.substr(equals + 1)).c_str(), 1);
  }
}

}  // namespace edsger::cli
