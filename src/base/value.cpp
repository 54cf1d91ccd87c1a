#include "edsger/base/value.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"

namespace edsger {

/// Of a user's text in a message. A long one would be copied for each record that is skipped.
constexpr std::size_t longest_quote = 100;

std::string Value::step() const {
  if (position_ >= 0) return fmt::format("[{}]", position_);
  return key_.empty() ? "" : "." + key_.substr(0, longest_quote);
}

void Value::fail(std::string_view cause) const {
  std::string path = step();
  const Origin* origin = parent_.get();
  for (; origin->parent; origin = origin->parent.get()) path.insert(0, origin->step);
  if (path.starts_with('.')) path.erase(0, 1);
  throw Error(fmt::format("{}{}: {}{}", origin->step, line_ > 0 ? fmt::format(":{}", line_) : "",
                          path.empty() ? "" : path + ": ", cause));
}

void Value::fail_expecting(std::string_view expected) const {
  constexpr std::array kinds{"null", "true or false", "a number", "a number",
                             "text", "a list",        "a table"};
  fail(fmt::format("expected {}, found {}", expected, kinds.at(content_.index())));
}

bool Value::is_number() const {
  return std::holds_alternative<double>(content_) || std::holds_alternative<std::int64_t>(content_);
}

bool Value::boolean() const {
  if (const auto* value = std::get_if<bool>(&content_)) return *value;
  fail_expecting("true or false");
}

double Value::number() const {
  if (const auto* value = std::get_if<std::int64_t>(&content_)) return static_cast<double>(*value);
  const auto* value = std::get_if<double>(&content_);
  if (value == nullptr) fail_expecting("a number");
  if (!std::isfinite(*value)) fail("expected a finite number");
  return *value;
}

double Value::number(double lowest, double highest) const {
  const double value = number();
  if (value >= lowest && value <= highest) return value;
  if (std::isinf(highest)) fail(fmt::format("must be at least {}, found {}", lowest, value));
  fail(fmt::format("must be between {} and {}, found {}", lowest, highest, value));
}

std::int64_t Value::integer() const {
  if (const auto* value = std::get_if<std::int64_t>(&content_)) return *value;
  const double value = number();
  if (value != std::floor(value) || std::abs(value) > 0x1p53) {
    fail(fmt::format("expected a whole number, found {}", value));
  }
  return static_cast<std::int64_t>(value);
}

std::int64_t Value::integer(std::int64_t lowest, std::int64_t highest) const {
  number(static_cast<double>(lowest), static_cast<double>(highest));
  return integer();
}

const std::string& Value::string() const {
  if (const auto* value = std::get_if<std::string>(&content_)) return *value;
  fail_expecting("text");
}

std::size_t Value::one_of(std::span<const std::string_view> words) const {
  const std::string word = lower_case(trim(string()));
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (lower_case(words[i]) == word) return i;
  }
  fail(fmt::format("unknown value '{}'; {}", string().substr(0, longest_quote),
                   suggest(word, words)));
}

std::span<const Value> Value::items() const {
  if (const auto* list = std::get_if<List>(&content_)) {
    return list->unread ? open(*list->unread) : list->items;
  }
  fail_expecting("a list");
}

std::span<const Value> Value::members() const {
  if (const auto* table = std::get_if<Table>(&content_)) {
    return table->unread ? open(*table->unread) : table->members;
  }
  fail_expecting("a table of keys and values");
}

std::size_t Value::key_among(std::span<const std::string_view> words) const {
  const auto found = std::find(words.begin(), words.end(), key_);
  if (found == words.end()) fail("unknown key; " + suggest(key_, words));
  return static_cast<std::size_t>(found - words.begin());
}

const Value* Value::find(std::string_view key) const {
  for (const Value& member : members()) {
    if (member.key_ == key) return member.is_null() ? nullptr : &member;
  }
  return nullptr;
}

const Value& Value::at(std::string_view key) const {
  if (const Value* member = find(key)) return *member;
  fail(fmt::format("'{}' is missing", key));
}

void Value::allow_only(std::initializer_list<std::string_view> keys) const {
  for (const Value& member : members()) member.key_among(keys);
}

void Value::inherit(const Value& base) {
  auto* table = std::get_if<Table>(&content_);
  if (table == nullptr || !base.is_table()) return;
  if (table->unread) *table = {{members().begin(), members().end()}};
  for (const Value& inherited : base.members()) {
    const auto own = std::ranges::find(table->members, inherited.key_, &Value::key_);
    if (own == table->members.end()) {
      table->members.push_back(inherited);
    } else {
      own->inherit(inherited);
    }
  }
}

}  // namespace edsger
