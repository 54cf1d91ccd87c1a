#pragma once

#include <fmt/core.h>

#include "plugin/api/api.hpp"
#include "test/support/map.hpp"

namespace edsger::test {

inline Answer search(plugin::Engine& engine, std::string_view text, std::string_view options = {}) {
  std::string target = "/search/v1/car?name=";
  for (const char byte : text) target += fmt::format("%{:02X}", static_cast<unsigned char>(byte));
  return Answer(plugin::Api(engine).answer({.target = target.append(options)}));
}

/// As "street High Street, Ashby [12]", with what was ignored in the brackets.
inline std::string in_short(const Value& result) {
  const std::string& kind = result.at("kind").string();
  std::string text =
      (kind == "place" ? result.at("place").string() : kind) + ' ' + result.at("name").string();
  if (!result.at("town").string().empty()) text += ", " + result.at("town").string();
  for (const Value& part : result.at("ignored").items()) text += " [" + part.string() + ']';
  return text;
}

/// The first result in short, after "sure: " or "maybe: ". It is empty if there is none.
inline std::string first_result(plugin::Engine& engine, std::string_view text) {
  const Answer answer = search(engine, text);
  const auto results = answer.json.at("results").items();
  const bool sure = answer.json.at("sure").boolean();
  if (results.empty()) return sure ? "sure of nothing" : "";
  return (sure ? "sure: " : "maybe: ") + in_short(results[0]);
}

inline std::string first_result(const std::filesystem::path& dataset, std::string_view text) {
  plugin::Engine engine(dataset, "none", Clock(noon));
  return first_result(engine, text);
}

/// Pairs of a text and its first result.
using SearchCases = std::initializer_list<std::pair<std::string_view, std::string_view>>;

}  // namespace edsger::test
