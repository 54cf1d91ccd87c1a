#include "plugin/log/log.hpp"

#include <array>
#include <mutex>

#include <poll.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include "edsger/base/json_writer.hpp"

namespace edsger::plugin {
namespace {

LogOptions current;

void set_pattern(spdlog::logger& logger) {
  logger.set_pattern(current.json ? R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l",%v})"
                                  : "%Y-%m-%dT%H:%M:%SZ %^%l%$ %v",
                     spdlog::pattern_time_type::utc);
}

spdlog::logger& logger() {
  static const auto instance = [] {
    auto made = spdlog::stderr_color_mt("edsger");
    set_pattern(*made);
    return made;
  }();
  return *instance;
}

std::string quoted(std::string_view text) {
  constexpr std::size_t longest = 4096;
  const std::string safe = without_secrets(text.substr(0, longest));
  std::string json;
  JsonWriter(json).string(current.coordinates ? safe : without_coordinates(safe));
  return json;
}

std::string text_of(const LogField& field) {
  if (const auto* whole = std::get_if<std::int64_t>(&field.value)) return std::to_string(*whole);
  if (const auto* text = std::get_if<std::string_view>(&field.value)) {
    return text->empty() ? "" : quoted(*text);
  }
  std::string json;
  JsonWriter(json).number(std::get<double>(field.value), 3);
  return json;
}

std::string log_line(std::string_view message, LogFields fields) {
  std::string line = quoted(message);
  line = current.json ? "\"message\":" + line : line.substr(1, line.size() - 2);
  for (const LogField& field : fields) {
    const std::string value = text_of(field);
    if (value.empty()) continue;
    line += current.json ? fmt::format(",\"{}\":{}", field.name, value)
                         : fmt::format(" {}={}", field.name, value);
  }
  return line;
}

/// A reader that has stalled, such as a pager, must not hold up the server. Lines are dropped until
/// it reads again.
void write(LogOptions::Level level, std::string_view message, LogFields fields) {
  constexpr int patience_ms = 1000;
  constexpr std::array levels{spdlog::level::info, spdlog::level::warn, spdlog::level::err};
  static std::mutex mutex;
  static std::int64_t dropped = 0;
  if (level < current.level) return;
  const std::string line = log_line(message, fields);
  const std::scoped_lock lock(mutex);
  pollfd stream{.fd = fileno(stderr), .events = POLLOUT};
  if (poll(&stream, 1, dropped > 0 ? 0 : patience_ms) == 0) {
    ++dropped;
    return;
  }
  if (const std::int64_t lines = std::exchange(dropped, 0); lines > 0)
    logger().warn(log_line("Nobody read the log, and lines were dropped", {{"lines", lines}}));
  logger().log(levels.at(static_cast<std::size_t>(level)), spdlog::string_view_t(line));
}

}  // namespace

void configure_log(const LogOptions& options) {
  current = options;
  set_pattern(logger());
}

const LogOptions& log_options() {
  return current;
}

void log_info(std::string_view message, LogFields fields) {
  write(LogOptions::Level::info, message, fields);
}

void log_warning(std::string_view message, LogFields fields) {
  write(LogOptions::Level::warning, message, fields);
}

void log_error(std::string_view message, LogFields fields) {
  write(LogOptions::Level::error, message, fields);
}

}  // namespace edsger::plugin
