#pragma once

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "edsger/base/units.hpp"

namespace edsger::plugin {

/// Prometheus's text format, version 0.0.4.
class Exposition {
 public:
  explicit Exposition(std::string& out) : out_(out) {}

  /// Starts a metric, whose samples follow.
  Exposition& metric(std::string_view type, std::string_view name, std::string_view help) {
    name_ = name;
    out_ += fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name, help, type);
    return *this;
  }
  Exposition& gauge(std::string_view name, std::string_view help) {
    return metric("gauge", name, help);
  }
  Exposition& counter(std::string_view name, std::string_view help) {
    return metric("counter", name, help);
  }

  template <class Number>
  Exposition& sample(const Number& value, std::string_view labels = {},
                     std::string_view suffix = {}) {
    out_.append(name_).append(suffix);
    if (!labels.empty()) out_.append("{").append(labels).append("}");
    const auto number = static_cast<double>(value);
    out_ += number == infinity ? " +Inf\n" : fmt::format(" {}\n", number);
    return *this;
  }

 private:
  std::string& out_;
  std::string_view name_;
};

/// A label of a sample, whatever text its value is.
inline std::string label(std::string_view name, std::string_view value) {
  std::string escaped;
  for (const char letter : valid_utf8(value)) {
    if (letter == '\\' || letter == '"' || letter == '\n') escaped += '\\';
    escaped += letter == '\n' ? 'n' : letter;
  }
  return fmt::format("{}=\"{}\"", name, escaped);
}

}  // namespace edsger::plugin
