#pragma once

#include <charconv>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"

namespace edsger {

/// The words of one line of a file that Edsger has written.
class RecordReader {
 public:
  RecordReader(std::string_view line, const std::string& file, std::size_t number)
      : rest_(line), file_(file), number_(number) {}

  std::string_view rest() const { return rest_; }
  std::string_view word() {
    const std::string_view found = rest_.substr(0, rest_.find(' '));
    rest_.remove_prefix(std::min(found.size() + 1, rest_.size()));
    return found;
  }
  double number(double lowest, double highest) {
    const std::string_view text = word();
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size() ||
        !(lowest <= value && value <= highest)) {
      fail(fmt::format("expected a number from {:g} to {:g}, found '{}'", lowest, highest,
                       valid_utf8(text.substr(0, 20))));
    }
    return value;
  }
  std::size_t count(double lowest, double highest) {
    return static_cast<std::size_t>(number(lowest, highest));
  }
  [[noreturn]] void fail(std::string_view cause) const {
    throw Error(fmt::format("{}:{}: {}", file_, number_, cause));
  }

 private:
  std::string_view rest_;
  const std::string& file_;
  std::size_t number_;
};

}  // namespace edsger
