#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/traces/fix_intake.hpp"

// The part of FixIntake that finds the time of each fix.

namespace edsger::preprocess {

std::optional<Instant> FixIntake::time_in(const TraceRecord& record, std::string_view text) {
  const auto time = clock_.read(text, record.layout->utc);
  if (!time) leave_out(record.line, "records with no date and time that can be read", text);
  return time;
}

std::optional<Instant> FixIntake::time_of(const TraceRecord& record) {
  const std::string_view time = record.cells[TraceColumn::time];
  const std::string_view date = record.cells[TraceColumn::date];
  const bool only_a_clock = time.find(':') <= 2 || (!time.empty() && time.size() <= 8);
  if (date.empty() || !only_a_clock) return time_in(record, time);
  return time_in(record, fmt::format("{} {}", date, time));
}

std::optional<std::vector<Instant>> FixIntake::times_of(const TraceRecord& record,
                                                        std::span<const WrittenPosition> line) {
  std::vector<Instant> times;
  for (const WrittenPosition& position : line) {
    const auto time = unix_time_in_any_unit(position.unix_time.value_or(0));
    if (time) times.push_back(*time);
  }
  if (times.size() == line.size()) return times;
  if (!record.cells[TraceColumn::times].empty()) return listed_times(record, line.size());

  const auto start = time_of(record);
  const auto interval = start ? interval_of(record, *start, line.size()) : std::nullopt;
  if (!start || !interval) return std::nullopt;
  times.clear();
  for (std::size_t i = 0; i < line.size(); ++i) {
    times.push_back(*start + *interval * static_cast<double>(i));
  }
  return times;
}

std::optional<std::vector<Instant>> FixIntake::listed_times(const TraceRecord& record,
                                                            std::size_t count) {
  std::string list(record.cells[TraceColumn::times]);
  std::erase_if(list,
                [](char c) { return std::string_view("[]{}\"'").find(c) != std::string::npos; });
  std::ranges::replace_if(
      list, [](char c) { return c == ';' || c == '|'; }, ',');
  std::vector<std::string_view> texts = split(list, ',');
  if (texts.size() == 1) texts = split(trim(list), count > 1 ? ' ' : ',');
  if (texts.size() != count) {
    leave_out(record.line, "lines that have more or fewer times than points");
    return std::nullopt;
  }
  // A list that begins with zero counts the seconds from the start.
  const bool relative = parse_number(trim(texts.front())) == 0;
  const auto start = relative ? time_of(record) : Instant();
  if (!start) return std::nullopt;
  std::vector<Instant> times;
  for (const std::string_view text : texts) {
    const auto seconds = relative ? parse_number(trim(text)) : std::nullopt;
    const bool counts = seconds && std::abs(*seconds) < 1e7;
    const auto time = counts ? *start + Seconds(*seconds) : time_in(record, trim(text));
    if (!time) return std::nullopt;
    times.push_back(*time);
  }
  return times;
}

std::optional<Seconds> FixIntake::interval_of(const TraceRecord& record, Instant start,
                                              std::size_t count) {
  constexpr Seconds of_porto{15};
  constexpr Seconds longest{3600};
  if (options_.interval) return options_.interval;
  std::optional<Seconds> interval;
  if (record.layout->has(TraceColumn::interval)) {
    interval = Seconds(parse_number(record.cells[TraceColumn::interval]).value_or(0));
  } else if (record.layout->has(TraceColumn::end)) {
    const auto end = time_in(record, record.cells[TraceColumn::end]);
    if (!end) return std::nullopt;
    interval = (*end - start) / static_cast<double>(std::max<std::size_t>(1, count - 1));
    remark(counts_.doubts, "lines whose points are taken to be evenly spread in time", 1,
           file_.path());
  } else if (record.layout->like_porto) {
    interval = of_porto;
    remark(counts_.doubts, "lines whose points are taken to be 15 s apart; see --interval", 1,
           file_.path());
  } else {
    throw Error(
        fmt::format("{}:{}: the line has a starting time and no others; give the seconds between "
                    "its points with --interval",
                    file_.path(), record.line));
  }
  if (*interval > Seconds(0) && *interval <= longest) return interval;
  leave_out(record.line, "lines whose points are not up to an hour apart");
  return std::nullopt;
}

}  // namespace edsger::preprocess
