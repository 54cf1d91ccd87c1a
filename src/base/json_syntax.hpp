#pragma once

#include <algorithm>
#include <string_view>

#include <fmt/core.h>
#include <rapidjson/error/en.h>
#include <rapidjson/reader.h>

#include "edsger/base/error.hpp"

namespace edsger {

/// Numbers come as text, for an exact conversion. People leave comments and last commas in files.
inline constexpr unsigned json_flags = rapidjson::kParseNumbersAsStringsFlag |
                                       rapidjson::kParseCommentsFlag |
                                       rapidjson::kParseTrailingCommasFlag;

/// Throws Error, with the line and column, if parsing the text has failed.
inline void check_json_syntax(rapidjson::ParseResult result, std::string_view text,
                              std::string_view source) {
  if (!result.IsError()) return;
  const std::string_view before = text.substr(0, result.Offset());
  throw Error(fmt::format("{}:{}:{}: not valid JSON: {}", source,
                          1 + std::count(before.begin(), before.end(), '\n'),
                          before.size() - before.rfind('\n'),  // npos counts as -1
                          rapidjson::GetParseError_En(result.Code())));
}

}  // namespace edsger
