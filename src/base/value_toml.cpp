#include <algorithm>
#include <sstream>

#include <fmt/format.h>
#include <toml++/toml.h>

#include "edsger/base/error.hpp"
#include "src/base/value_builder.hpp"

namespace edsger {
namespace {

/// Where the string ends that starts at a quote.
std::size_t end_of_string(std::string_view text, std::size_t at) {
  const char quote = text[at];
  const std::string three(3, quote);
  const std::string_view mark = text.substr(at, text.substr(at).starts_with(three) ? 3 : 1);
  for (at += mark.size(); at < text.size() && !text.substr(at).starts_with(mark); ++at) {
    if (quote == '"' && text[at] == '\\') ++at;
  }
  // The text of a long string may itself end in quotes.
  return std::min(mark.size() == 3 ? text.find_first_not_of(quote, at) : at + 1, text.size());
}

/// toml++ builds its whole tree, and recurses once for each dot of a key. So the limits are checked
/// first, on the punctuation outside strings and comments.
void check_toml_limits(std::string_view text, std::string_view source) {
  std::size_t values = 0;
  std::size_t dots = 0;  // of one key or number
  for (std::size_t at = 0; at < text.size();) {
    const char letter = text[at];
    if (letter == '.') ++dots;
    // A number has one dot, and each further dot of a key makes a table.
    const bool separates = letter == '=' || letter == ',' || letter == '[';
    if (separates || (letter == '.' && dots > 1)) ++values;
    if (separates || letter == '\n') dots = 0;
    if (dots >= deepest_nesting) {
      throw Error(fmt::format("{}:{}: nested more than {} deep", source,
                              1 + std::ranges::count(text.substr(0, at), '\n'), deepest_nesting));
    }
    if (values > most_values)
      throw Error(fmt::format("{}: more than {} values", source, most_values));
    at = letter == '"' || letter == '\'' ? end_of_string(text, at)
         : letter == '#'                 ? text.find('\n', at)
                                         : at + 1;
  }
}

void copy(const toml::node& node, ValueBuilder& builder);

void copy_table(const toml::table& table, ValueBuilder& builder) {
  std::vector<std::pair<const toml::key*, const toml::node*>> members;
  for (const auto& [key, member] : table) members.emplace_back(&key, &member);
  std::sort(members.begin(), members.end(), [](const auto& a, const auto& b) {
    return a.first->source().begin < b.first->source().begin;
  });
  builder.begin_table();
  for (const auto& [key, member] : members) {
    builder.set_key(key->str());
    copy(*member, builder);
  }
  builder.end();
}

void copy(const toml::node& node, ValueBuilder& builder) {
  builder.set_line(node.source().begin.line);
  if (const auto* table = node.as_table()) {
    copy_table(*table, builder);
  } else if (const auto* list = node.as_array()) {
    builder.begin_list();
    for (const toml::node& item : *list) copy(item, builder);
    builder.end();
  } else if (const auto* text = node.as_string()) {
    builder.add(text->get());
  } else if (const auto* integer = node.as_integer()) {
    builder.add(integer->get());
  } else if (const auto* number = node.as_floating_point()) {
    builder.add(number->get());
  } else if (const auto* boolean = node.as_boolean()) {
    builder.add(boolean->get());
  } else {  // a date or a time reads as if it were in quotes
    std::ostringstream written;
    written << toml::node_view(node);
    builder.add(written.str());
  }
}

}  // namespace

Value Value::parse_toml(std::string_view text, std::string_view source) {
  check_toml_limits(text, source);
  try {
    ValueBuilder builder(source);
    copy(toml::parse(text), builder);
    return builder.finish();
  } catch (const toml::parse_error& error) {
    throw Error(fmt::format("{}:{}:{}: not valid TOML: {}", source, error.source().begin.line,
                            error.source().begin.column, error.description()));
  }
}

}  // namespace edsger
