#include <fmt/core.h>

#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/readers.hpp"
#include "src/base/calendar_names.hpp"

namespace edsger::plugin::feeds {
namespace {

constexpr auto week_names =
    std::to_array<std::string_view>({"firstWeekOfMonth", "secondWeekOfMonth", "thirdWeekOfMonth",
                                     "fourthWeekOfMonth", "fifthWeekOfMonth"});

template <std::size_t size>
void add(std::bitset<size>& set, const std::array<std::string_view, size>& names, Element value) {
  const auto found = std::ranges::find(names, value.text());
  if (found == names.end()) {
    throw Error(fmt::format("unknown {} '{:.40}'", value.name(), value.text()));
  }
  set.set(static_cast<std::size_t>(found - names.begin()));
}

/// One for each set of days that it names.
void read_period(Element element, std::vector<Period>& periods) {
  constexpr std::size_t most_hours = 48;
  Period period{read_window(element["startOfPeriod"].text(), element["endOfPeriod"].text())};
  for (const Element hours : element.children("recurringTimePeriodOfDay")) {
    if (period.hours.size() == most_hours) throw Error("it has too many times of day");
    period.hours.push_back({TimeOfDay::parse(hours["startTimeOfPeriod"].text()),
                            TimeOfDay::parse(hours["endTimeOfPeriod"].text())});
  }
  if (element["recurringSpecialDay"]) throw Error("it recurs on special days, which are not known");
  std::vector<Element> calendars = element.children("recurringDayWeekMonthPeriod");
  if (calendars.empty()) calendars.emplace_back();
  for (const Element calendar : calendars) {
    if (periods.size() == Validity::max_periods) {
      throw Error(fmt::format("it has more than {} periods", Validity::max_periods));
    }
    Period& added = periods.emplace_back(period);
    for (const Element value : calendar.children()) {
      if (value.name() == "applicableDay") {
        add(added.days, weekday_names, value);
      } else if (value.name() == "applicableWeek") {
        add(added.weeks, week_names, value);
      } else if (value.name() == "applicableMonth") {
        add(added.months, month_names, value);
      } else if (value.name().starts_with("applicable")) {
        throw Error(fmt::format("it recurs by {:.60}, which is not supported", value.name()));
      }
    }
  }
}

}  // namespace

Validity read_datex_validity(Element validity) {
  const Element times = validity["validityTimeSpecification"];
  Validity result{read_window(times["overallStartTime"].text(), times["overallEndTime"].text())};
  // The standard lets the status "active" override the times too; docs/feeds.md says why we do not.
  if (validity["overrunning"].is_true()) return {{result.overall.start}};
  for (const Element period : times.children("validPeriod")) read_period(period, result.periods);
  for (const Element gap : times.children("exceptionPeriod")) read_period(gap, result.exceptions);
  return result;
}

}  // namespace edsger::plugin::feeds
