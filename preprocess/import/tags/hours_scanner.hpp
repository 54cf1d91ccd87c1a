#pragma once

#include <charconv>
#include <optional>
#include <span>
#include <string_view>

#include "edsger/base/text.hpp"
#include "preprocess/import/tags/condition.hpp"
#include "src/base/scanning.hpp"

namespace edsger::preprocess {

/// Takes the words and numbers of an opening_hours value from the left, and the spaces after each.
/// A function that does not find what it is asked for takes nothing.
class HoursScanner {
 public:
  explicit HoursScanner(std::string_view text) : text_(trim(text)) {}

  std::string_view rest() const { return text_; }

  bool take(std::string_view start) {
    if (!skip(text_, start)) return false;
    text_ = trim(text_);
    return true;
  }
  bool take_dash() { return take("-") || take("–"); }

  /// The position of a name, which may be cut to `least` letters.
  std::optional<unsigned> take_name(std::span<const std::string_view> names, std::size_t least) {
    const auto word = text_.substr(0, text_.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
    for (unsigned i = 0; i < names.size() && word.size() >= least; ++i) {
      if (names[i].starts_with(word) && take(word)) return i;
    }
    return std::nullopt;
  }

  std::optional<unsigned> take_number(unsigned lowest, unsigned highest) {
    unsigned number = 0;
    const auto [end, error] = std::from_chars(text_.begin(), text_.end(), number);
    if (error != std::errc() || number < lowest || number > highest) return std::nullopt;
    take({text_.begin(), end});
    return number;
  }

  /// What `read(scanner)` gives. If that is empty, what it took is put back.
  auto attempt(auto read) {
    const std::string_view before = text_;
    auto result = read(*this);
    if (!result) text_ = before;
    return result;
  }

  /// Any of some items with commas between. A comma before anything else is left.
  std::optional<Condition> take_list(auto read) {
    std::optional<Condition> any;
    std::string_view after_last = text_;
    while (const std::optional<Condition> item = attempt(read)) {
      any = any.value_or(Condition(false)) | *item;
      after_last = text_;
      if (!take(",")) break;
    }
    text_ = after_last;
    return any;
  }

 private:
  std::string_view text_;
};

/// The selectors of a rule that choose days: years, dates, weeks, holidays and weekdays. Empty if
/// there are none.
std::optional<Condition> take_days(HoursScanner& text);

}  // namespace edsger::preprocess
