#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/traces/fix_intake.hpp"

// The part of FixIntake that finds the time of each fix.

namespace edsger::preprocess {
namespace {

constexpr const char* timeless_records = "records with no date and time that can be read";

/// Where a record has both, its end goes before its duration.
bool ends_by_duration(const NamedCells& record) {
  const ColumnLayout& layout = record.layout();
  const bool is_chosen = layout.is_given(Column::duration) && !layout.is_given(Column::end);
  return layout.has(Column::duration) && (record[Column::end].empty() || is_chosen);
}

}  // namespace

bool is_like_porto(const ColumnLayout& layout) {
  return lower_case(layout.name(Column::line)) == "polyline" &&
         lower_case(layout.name(Column::time)) == "timestamp";
}

bool has_bare_duration(const NamedCells& record) {
  return ends_by_duration(record) && !record.layout().unit(Column::duration) &&
         record[Column::duration].find_first_of(":hms") == std::string_view::npos;
}

std::optional<Instant> FixIntake::time_in(const TimeCell& cell) {
  const auto time = times_.read_next(cell);
  if (!time) leave_out(cell.line, timeless_records, cell.whole());
  return time;
}

std::optional<Instant> FixIntake::end_of(const NamedCells& record, Instant start) {
  std::optional<Instant> end;
  if (!ends_by_duration(record)) {
    end = times_.read_end(record.time(Column::end), record.time(Column::start), start);
    if (!end) leave_out(record.line(), timeless_records, record.time(Column::end).whole());
  } else if (const auto duration = record.span(Column::duration)) {
    end = start + *duration;
    if (has_bare_duration(record)) doubt("durations that have no unit and are read as seconds");
  } else {
    leave_out(record.line(), "trips whose duration is neither a number nor h:mm:ss",
              record[Column::duration]);
  }
  if (!end || *end > start) return end;
  leave_out(record.line(), "trips that do not end after they start");
  return std::nullopt;
}

std::optional<std::vector<Instant>> FixIntake::times_of(const NamedCells& record,
                                                        std::span<const WrittenPosition> line) {
  std::vector<Instant> times;
  for (const WrittenPosition& position : line) {
    const auto time = unix_time_in_any_unit(position.unix_time.value_or(0));
    if (time) times.push_back(*time);
  }
  if (times.size() == line.size()) return times;
  if (!record[Column::times].empty()) return listed_times(record, Column::times, line.size());
  // Some tools give a line's times under the name of a single one.
  if (is_list(record[Column::time])) return listed_times(record, Column::time, line.size());

  if (!record.layout().has(Column::time)) {
    leave_out(record.line(), "lines with no times; name them as in --column times=NAME");
    return std::nullopt;
  }
  const auto start = time_in(record.time(Column::time));
  const auto interval = start ? interval_of(record, *start, line.size()) : std::nullopt;
  if (!start || !interval) return std::nullopt;
  times.clear();
  for (std::size_t i = 0; i < line.size(); ++i) {
    times.push_back(*start + *interval * static_cast<double>(i));
  }
  return times;
}

std::optional<std::vector<Instant>> FixIntake::listed_times(const NamedCells& record, Column list,
                                                            std::size_t count) {
  const std::vector<std::string> texts = items_of_list(record[list], count > 1);
  if (texts.size() != count) {
    leave_out(record.line(), "lines that have more or fewer times than points");
    return std::nullopt;
  }
  // A list that begins with zero counts the seconds from the start.
  const bool relative = parse_number(texts.front()) == 0;
  const auto start = relative ? time_in(record.time(Column::start)) : Instant();
  if (!start) return std::nullopt;
  std::vector<Instant> times;
  TimeCell cell = record.time(list);
  for (const std::string& text : texts) {
    const auto seconds = relative ? parse_number(text) : std::nullopt;
    const bool counts = seconds && std::abs(*seconds) < 1e7;
    cell.text = text;
    const auto time = counts ? *start + Seconds(*seconds) : time_in(cell);
    if (!time) return std::nullopt;
    times.push_back(*time);
  }
  return times;
}

std::optional<Seconds> FixIntake::interval_of(const NamedCells& record, Instant start,
                                              std::size_t count) {
  constexpr Seconds of_porto{15};
  constexpr Seconds longest{3600};
  if (options_.interval) return options_.interval;
  const ColumnLayout& layout = record.layout();
  std::optional<Seconds> interval;
  if (layout.has(Column::interval)) {
    interval = record.span(Column::interval).value_or(Seconds(0));
  } else if (layout.has(Column::end) || (layout.unit(Column::duration) && !is_like_porto(layout))) {
    const auto end = end_of(record, start);
    if (!end) return std::nullopt;
    interval = (*end - start) / static_cast<double>(std::max<std::size_t>(1, count - 1));
    doubt("lines whose points are taken to be evenly spread in time");
  } else if (is_like_porto(layout)) {
    interval = of_porto;
    doubt("lines whose points are taken to be 15 s apart; see --interval");
  } else {
    throw Error(fmt::format(
        "{}:{}: the line has a starting time and no others; give the seconds between "
        "its points with --interval, or name its list of times as in --column times=NAME",
        file_.path(), record.line()));
  }
  if (*interval > Seconds(0) && *interval <= longest) return interval;
  leave_out(record.line(), "lines whose points are not up to an hour apart");
  return std::nullopt;
}

}  // namespace edsger::preprocess
