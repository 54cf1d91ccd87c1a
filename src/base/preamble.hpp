#pragma once

#include <algorithm>

#include "edsger/base/text.hpp"

namespace edsger {

/// The text without the comment lines before it, or the fence round something that was pasted.
inline std::string_view without_preamble(std::string_view text) {
  constexpr std::string_view fence = "```";
  text = trim(text);
  while (text.starts_with("//") || text.starts_with('#') || text.starts_with(fence))
    text = trim(text.substr(std::min(text.find_first_of("\r\n"), text.size())));
  if (text.ends_with(fence)) text.remove_suffix(fence.size());
  return text;
}

}  // namespace edsger
