#pragma once

#include <string>
#include <string_view>

namespace edsger {

/// Changes only the letters of ASCII.
inline std::string upper_case(std::string_view text) {
  std::string upper(text);
  for (char& letter : upper) {
    if (letter >= 'a' && letter <= 'z') letter = static_cast<char>(letter - 'a' + 'A');
  }
  return upper;
}

}  // namespace edsger
