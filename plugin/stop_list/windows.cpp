#include "plugin/stop_list/windows.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "src/base/scanning.hpp"
#include "src/base/times/date_order_guess.hpp"
#include "src/base/times/local_time.hpp"

namespace edsger::plugin::stop_list {
namespace {

using namespace std::chrono_literals;
using std::chrono::days;
using std::chrono::floor;
using std::chrono::minutes;

template <class Time>
minutes clock_of(Time time) {
  return time - floor<days>(time);
}

}  // namespace

std::string iso_date(Day day) {
  return local_date(Instant(day), TimeZone("UTC"));
}

WindowReader::WindowReader(const Sheet& sheet, const Setting& setting, Notes& notes)
    : sheet_(sheet), setting_(setting), notes_(notes) {
  DateOrderGuess guess;
  std::optional<WrittenTime> first;
  for (const Row& row : sheet.rows) {
    try {
      const Span span = written_in(row).span;
      for (const auto& date : {date_in(row), span.from.dated, span.until.dated}) {
        if (!date) continue;
        guess.study(*date, {.text = "a date"});
        if (!first && !date->shows_order()) first = date;
      }
    } catch (const Error&) {  // it is named when the row is read
    }
  }
  order_ = guess.order();
  if (!first || !guess.doubt()) return;
  const auto away = [&](DateOrder order) {
    return std::chrono::abs(first->day(order).value_or(0s) - setting.now.time_since_epoch());
  };
  for (const DateOrder order : {DateOrder::month_first, DateOrder::year_first}) {
    const bool may_be = order != DateOrder::year_first || first->is_packed();
    if (may_be && guess.allows(order) && away(order) < away(order_)) order_ = order;
  }
  const Day day(floor<days>(first->day(order_).value_or(0s)));
  notes.add(
      fmt::format("The date may have the day or the month first. It was read as {} "
                  "(year, month, day), which is nearest to today.",
                  iso_date(day)));
}

Moment WindowReader::moment_in(const Row& row, Field field) const {
  const std::string_view cell = sheet_.cell(row, field);
  if (says_nothing(cell)) return {};
  const std::optional<Moment> moment = parse_moment(cell);
  if (!moment) sheet_.refuse(row, field, "is not a time such as 08:30");
  return *moment;
}

WindowReader::Written WindowReader::written_in(const Row& row) const {
  using enum Field;
  const auto is_blank = [&](Field field) { return says_nothing(sheet_.cell(row, field)); };
  if (!is_blank(opens) && is_blank(closes) && !parse_moment(sheet_.cell(row, opens))) {
    if (const auto span = parse_span(sheet_.cell(row, opens))) return {*span, opens, opens};
  }
  if (!is_blank(opens) || !is_blank(closes) || is_blank(window)) {
    Moment from = moment_in(row, opens);
    // Among fractions of a day, 1 is its end.
    const std::string_view start = sheet_.cell(row, opens).substr(0, 2);
    const bool is_whole_day =
        (start == "0." || start == "0,") && as_label(sheet_.cell(row, closes)) == "1";
    Moment until = is_whole_day ? Moment{.clock = "24:00"} : moment_in(row, closes);
    return {.span = {std::move(from), std::move(until)}};
  }
  const std::string_view cell = sheet_.cell(row, window);
  if (const auto span = parse_span(cell)) return {*span, window, window};
  // A number alone is as likely the minutes of the stay.
  const auto moment = cell.size() <= 2 && parse_integer(cell) ? std::nullopt : parse_moment(cell);
  // A date alone may be what a spreadsheet has made of "8-12".
  if (!moment || !moment->clock)
    sheet_.refuse(row, window, "is not one time window such as 08:00-10:30");
  return {{*moment, *moment}, window, window, true};
}

std::optional<WrittenTime> WindowReader::date_in(const Row& row) const {
  const std::string_view cell = sheet_.cell(row, Field::date);
  if (says_nothing(cell)) return std::nullopt;
  const std::optional<WrittenTime> date = WrittenTime::parse_date(cell);
  if (!date) sheet_.refuse(row, Field::date, "is not a date such as 2026-12-26");
  return date;
}

std::optional<WindowReader::LocalTime> WindowReader::local_time(const Row& row, Field field,
                                                                const Moment& moment,
                                                                const WrittenTime& day) const {
  static const TimeZone no_zone("UTC");
  if (!moment.clock) return std::nullopt;
  std::optional<WrittenTime> time = moment.dated ? moment.dated : day.at_clock(*moment.clock);
  if (const auto offset = offset_in_name(sheet_.header(field)); time && offset)
    time->assume_offset(*offset);
  const std::optional<Instant> instant = time ? time->instant(order_, no_zone) : std::nullopt;
  if (!time || !instant) sheet_.refuse(row, field, "is not a day of the calendar");
  return floor<minutes>((time->has_offset() ? as_if_utc(*instant, setting_.zone) : *instant) + 1s);
}

std::string WindowReader::cite_window(const Row& row, const Written& written) const {
  if (written.from == written.until) return sheet_.cite(row, written.from);
  return fmt::format("from {} to {}", sheet_.cite(row, written.from),
                     sheet_.cite(row, written.until));
}

WindowReader::LocalTime WindowReader::later_end(const Row& row, const Written& written,
                                                LocalTime opens, LocalTime closes) {
  const Moment& until = written.span.until;
  const bool has_own_date = until.dated.has_value();
  if (until.may_be_pm && clock_of(opens) < 13h && closes + 12h > opens) {
    notes_.add(row.number, "the window's end was read as a time in the afternoon.");
    return closes + 12h;
  }
  const bool is_night = clock_of(opens) >= 12h && clock_of(closes) < 12h;
  if (has_own_date || !(is_night || clock_of(closes) == 0h))
    throw Error(fmt::format("The window {} ends before it begins.", cite_window(row, written)));
  return closes + 24h;
}

std::optional<Day> WindowReader::day_of(const Row& row, const Written& written) const {
  for (const auto& [date, field] : {std::pair(written.span.from.dated, written.from),
                                    {written.span.until.dated, written.until},
                                    {date_in(row), Field::date}}) {
    if (!date) continue;
    const std::optional<Instant> instant = date->instant(order_, setting_.zone);
    if (!instant) sheet_.refuse(row, field, "is not a day of the calendar");
    return floor<days>(as_if_utc(*instant, setting_.zone));
  }
  return std::nullopt;
}

void WindowReader::note_doubts(const Row& row, const Written& written, const Window& window) {
  const auto note = [&](bool holds, std::string remark) {
    if (holds) notes_.add(row.number, std::move(remark));
  };
  const auto is_packed = [&](Field field) {
    return sheet_.cell(row, field).size() == 3 && parse_integer(sheet_.cell(row, field));
  };
  const auto& [from, until] = written.span;
  const std::optional<minutes> first = window.opens ? window.opens : window.closes;
  note(window.closes > 0h && window.closes < window.opens, "the window passes midnight.");
  note(written.is_appointment,
       "a single time was read as an appointment, neither earlier nor later.");
  note((window.opens ? from : until).may_be_pm && first < 6h,
       "a time before 6 was read as at night. Write 14:00 or 2pm for the afternoon.");
  note(is_packed(written.from) || is_packed(written.until),
       "three digits were read as a clock, so that 930 is 09:30.");
  note(written.from != Field::window && !says_nothing(sheet_.cell(row, Field::window)),
       fmt::format("{} was not read, as other columns give the times.",
                   sheet_.title(Field::window)));
}

Window WindowReader::read(const Row& row) {
  const Written written = written_in(row);
  const std::optional<Day> day = day_of(row, written);
  // With no date, today's offset from UTC counts.
  const std::string date = day ? iso_date(*day) : local_date(setting_.now, setting_.zone);
  const WrittenTime midnight = WrittenTime::parse(date).value_or(WrittenTime());
  const auto opens = local_time(row, written.from, written.span.from, midnight);
  auto closes = local_time(row, written.until, written.span.until, midnight);
  if (opens && closes) {
    if (*closes < *opens) closes = later_end(row, written, *opens, *closes);
    // Exports write "no window" as the whole day, or as two zeros.
    const bool from_midnight = clock_of(*opens) == 0h;
    if (from_midnight && *closes == *opens && !written.is_appointment) return {.day = day};
    if (*closes - *opens >= 24h + (from_midnight ? 1min : 0min))
      throw Error(fmt::format("The window {} lasts a day or more.", cite_window(row, written)));
  }
  Window window{.day = day && opens ? floor<days>(*opens) : day};
  if (opens) window.opens = clock_of(*opens);
  if (closes) window.closes = clock_of(*closes);
  // A clock has no 24:00, and 00:00 says the same only after a later opening.
  if (window.closes == 0h && window.opens.value_or(0h) == 0h && !written.is_appointment)
    window.closes = 24h - 1min;
  note_doubts(row, written, window);
  return window;
}

}  // namespace edsger::plugin::stop_list
