#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <variant>

// The server's log, on standard error: one line for each event, whatever its text holds. Only
// log.cpp sees spdlog, which is slow to compile.

namespace edsger::plugin {

struct LogField {
  std::string_view name;
  /// An empty text leaves the field out.
  std::variant<std::string_view, std::int64_t, double> value;
};
using LogFields = std::initializer_list<LogField>;

struct LogOptions {
  enum class Level : std::uint8_t { info, warning, error };

  bool json = false;
  Level level = Level::info;
  /// A line for each request.
  bool requests = false;
  bool coordinates = false;
};

/// Before any other thread logs.
void configure_log(const LogOptions& options);
const LogOptions& log_options();

void log_info(std::string_view message, LogFields fields = {});
void log_warning(std::string_view message, LogFields fields = {});
void log_error(std::string_view message, LogFields fields = {});

/// What every text goes through on its way to the log: it loses the credentials and the query of
/// any URL, and the value of any option whose name suggests a secret.
std::string without_secrets(std::string_view text);
/// The same for pairs of decimal numbers, single ones with four decimals or more, and polylines.
std::string without_coordinates(std::string_view text);

}  // namespace edsger::plugin
