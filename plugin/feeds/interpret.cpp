#include "plugin/feeds/interpret.hpp"

#include <utility>

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/feeds/effect.hpp"
#include "plugin/feeds/timing.hpp"

namespace edsger::plugin::feeds {
namespace {

constexpr std::size_t max_places = 256;  // of one record

/// A queue reaches upstream from a point, and from the end of a line that is shorter than it.
void set_place(const Location& location, const traffic::FeedRule& rule, const Impact& impact,
               Report& report) {
  report.place = location.place;
  report.direction = location.direction;
  report.carriageway = location.carriageway;
  report.start_offset = location.start_offset;
  report.end_offset = location.end_offset;
  if (location.radius) report.radius = std::max(location.radius, report.radius);
  if (const auto* line = std::get_if<Report::Line>(&location.place)) {
    if (impact.queue_length.value_or(0_m) < graph::length_of(*line) * 1.5 + 1_m) return;
    const auto before = std::find_if(
        line->rbegin(), line->rend() - 1,
        [&](graph::Coordinate point) { return graph::distance(point, line->back()) > 20_m; });
    report.place = Report::Spot{line->back(), graph::bearing(*before, line->back())};
  }
  if (auto* spot = std::get_if<Report::Spot>(&report.place)) {
    report.start_offset = 0_m;
    if (impact.queue_length) spot->length = impact.queue_length;
    if (!spot->length) spot->length = rule.length;
  }
}

/// Cut at a whole character.
std::string shortened(std::string_view text) {
  std::size_t size = std::min(text.size(), traffic::max_description_bytes);
  while (size > 0 && size < text.size() && (text[size] & 0xC0) == 0x80) --size;
  return valid_utf8(text.substr(0, size));
}

/// Adds a report, with no id and no times, for each of an effect's places.
void add_places(const Effect& effect, const Record& record, const Interpreter& interpreter,
                Interpretation& result) {
  Ruling ruling = rule_on(effect, record, interpreter.rules, interpreter.format, result);
  if (effect.locations.empty()) throw Error("it gives no point or line");
  if (result.reports.size() + effect.locations.size() > max_places) {
    throw Error(fmt::format("it has more than {} places", max_places));
  }
  const bool measured = interpreter.format == Format::speeds;
  // A measured speed or delay includes the queue.
  ruling.report.spillback = !measured && !effect.impact.delay;
  if (!measured) ruling.report.radius = interpreter.rules.radius;
  ruling.report.description = shortened(record.description);
  for (const Location& location : effect.locations) {
    set_place(location, ruling.rule, effect.impact, result.reports.emplace_back(ruling.report));
  }
}

/// It is enough that one of the effects slows traffic.
void add_all_places(const Record& record, const Interpreter& interpreter, Interpretation& result) {
  std::vector<const Effect*> effects{&record};
  for (const Effect& effect : record.further_effects) effects.push_back(&effect);
  std::string first_reason;
  for (const Effect* effect : effects) {
    try {
      add_places(*effect, record, interpreter, result);
    } catch (const Error& error) {
      if (first_reason.empty()) first_reason = error.what();
      result.notes.push_back(valid_utf8(fmt::format("{}{}", part_left_out, error.what())));
    }
  }
  if (result.reports.empty()) throw Error(first_reason);
}

[[noreturn]] void fail_without_window(const Validity& validity, Instant now) {
  if (validity.overall.end <= validity.overall.start) throw Error("it ends before it starts");
  if (validity.overall.end <= now) {
    throw Error(fmt::format("it ended at {}", format_instant(validity.overall.end)));
  }
  throw Error("none of its periods is still to come");
}

void keep_first_of_each(std::vector<std::string>& texts) {
  std::vector<std::string> kept;
  for (std::string& text : texts) {
    if (std::ranges::count(kept, text) == 0) kept.push_back(std::move(text));
  }
  texts = std::move(kept);
}

}  // namespace

HolidayTest holiday_test(const graph::Dataset& dataset) {
  const Holidays& holidays = dataset.holidays();
  if (holidays.ranges(Holidays::Kind::public_holiday).empty()) return {};
  return [&holidays](std::chrono::sys_days day) { return holidays.is_public(day); };
}

Interpretation Interpreter::interpret(const Record& record) const {
  constexpr std::size_t longest_suffix = std::string_view("/256@2026-01-01T00:00:00Z").size();
  const std::string id = fmt::format("{}:{}", source, record.id);
  if (id.size() + longest_suffix > traffic::max_id_bytes) throw Error("its id is too long");
  Interpretation result{.notes = record.notes};
  if (record.report) {
    result.reports.emplace_back(*record.report).id = id;
    return result;
  }

  for (const Doubt& doubt : record.doubts) {
    if (!doubt.word.empty()) result.warnings.push_back(doubt.reason);
  }
  add_all_places(record, *this, result);
  Timing timing = timing_of(record, *this, result);
  Schedule schedule{std::move(result.reports), std::move(timing.validity)};
  for (std::size_t i = 0; i < schedule.places.size(); ++i) {
    schedule.places[i].id = id + (i > 0 ? fmt::format("/{}", i + 1) : "");
    schedule.places[i].probability = timing.probability;
  }
  result.reports = schedule.lay_out(zone, now, is_holiday);
  if (schedule.due < never) {
    result.schedule = std::move(schedule);
  } else if (result.reports.empty()) {
    fail_without_window(schedule.validity, now);
  }
  keep_first_of_each(result.warnings);
  keep_first_of_each(result.notes);
  return result;
}

}  // namespace edsger::plugin::feeds
