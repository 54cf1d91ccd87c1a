#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "edsger/base/error.hpp"

namespace edsger::cli {

/// A flag or positional argument. Only main.cpp sees CLI11, which is slow to compile.
struct Option {
  /// As CLI11 writes them: "-o,--output", or a bare word for a positional argument.
  std::string names;
  /// Holds the default, and receives the value.
  std::variant<bool*, int*, std::uint64_t*, double*, std::string*, std::vector<std::string>*>
      target;
  std::string help;
  bool required = false;
  /// Of a number: the lowest and the highest.
  std::optional<std::pair<double, double>> range;
  /// Of a text, or of each in a list: throws Error, with the cause alone, if it is wrong.
  std::function<void(const std::string&)> check;
  /// Of a text that may be a path: what it means in a config file in that folder.
  std::string (*locate)(const std::string&, const std::filesystem::path& folder) = nullptr;
};

struct Command {
  std::string name;
  std::string summary;
  std::vector<Option> options;
  /// Owns the options' targets. Reports failure by throwing Error.
  std::function<void()> run;
  /// Whether its options also come from the environment and a file: see settings.hpp.
  bool has_settings = false;
  /// The exit status after a run that did not fail. If empty, it is 0.
  std::function<int()> status;
};

/// A wrong command line, as opposed to wrong input: exit status 2.
class UsageError : public Error {
 public:
  using Error::Error;
};

}  // namespace edsger::cli
