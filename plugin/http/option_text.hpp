#pragma once

#include <string>

#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "edsger/base/value.hpp"

namespace edsger::plugin {

/// A value of a file or a body as the text of an option. The items of a list have commas between.
/// Throws Error for a table.
inline std::string option_text(const Value& value) {
  std::vector<std::string> words;
  for (const Value& item : value.is_list() ? value.items() : std::span(&value, 1)) {
    words.push_back(item.is_number()    ? fmt::format("{}", item.number())
                    : item.is_boolean() ? fmt::format("{}", item.boolean())
                                        : std::string(trim(item.string())));
  }
  return fmt::format("{}", fmt::join(words, ","));
}

}  // namespace edsger::plugin
