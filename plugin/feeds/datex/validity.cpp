#include <fmt/core.h>

#include "plugin/feeds/datex/datex.hpp"
#include "plugin/feeds/fields.hpp"
#include "src/base/calendar_names.hpp"

namespace edsger::plugin::feeds::datex {
namespace {

using Special = Period::Special;

// WeekOfMonthEnum, InstanceOfDayEnum and CalendarWeekWithinMonthEnum, in the order of their bits
constexpr auto week_names =
    std::to_array<std::string_view>({"firstWeekOfMonth", "secondWeekOfMonth", "thirdWeekOfMonth",
                                     "fourthWeekOfMonth", "fifthWeekOfMonth"});
constexpr auto instance_names =
    std::to_array<std::string_view>({"firstInstance", "secondInstance", "thirdInstance",
                                     "fourthInstance", "fifthInstance", "lastInstance"});
constexpr auto calendar_week_names = std::to_array<std::string_view>(
    {"firstWeek", "secondWeek", "thirdWeek", "fourthWeek", "fifthWeek", "sixthWeek", "lastWeek"});

const Vocabulary<std::bitset<31>>& date_words() {
  static const Vocabulary<std::bitset<31>> words{
      // ApplicableDaysWithinMonthEnum. The lowest bit is the first of the month.
      {0x2AAA'AAAA, "evenDay"},
      {0x5555'5555, "oddDay"},
      {0x0000'7FFF, "daysFromOneToFifteen"},
      {0x7FFF'8000, "daysFromSixteenToThirtyOne"}};
  return words;
}

/// `none` is for days that we cannot date, and that are too frequent to leave out.
const Vocabulary<Special>& special_day_words() {
  static const Vocabulary<Special> words{
      // SpecialDayTypeEnum
      {Special::holiday, "publicHoliday"},
      {Special::before_holiday, "dayBeforePublicHoliday"},
      {Special::after_holiday, "dayFollowingPublicHoliday"},
      {Special::other,
       "bicycleRaceDay bullFightDay carnivalDay electionDay exhibitionDay festivalDay gamesDay "
       "horseRaceMeetingDay huntMeetingDay inLieuOfPublicHoliday longWeekendDay marathonRaceDay "
       "marketDay motorSportRaceMeetingDay publicEventDay raceMeetingDay regattaDay showDay "
       "sportsMeetingDay"},
      {Special::none,
       "holidays nonWorkingDay other schoolDay schoolHolidays undefinedDayType unknown "
       "workingDay"}};
  return words;
}

template <std::size_t bits>
void take_members(Parts& parts, std::string_view name, std::span<const std::string_view> words,
                  std::bitset<bits>& set) {
  for (const Element element : parts.take_all(name)) {
    const std::string word = lower_case(value_of(element));
    const auto found = std::ranges::find(words, word, lower_case);
    if (found == words.end()) throw Error(fmt::format("unknown {} '{:.40}'", name, element.text()));
    set.set(static_cast<std::size_t>(found - words.begin()));
  }
}

Period on_days(Period period, Element days, Record& record) {
  Parts parts(days, record);
  take_members(parts, "applicableDay", weekday_names, period.days);
  take_members(parts, "applicableMonth", month_names, period.months);
  take_members(parts, "applicableWeek", week_names, period.weeks);
  take_members(parts, "applicableInstanceOfDayWithinMonth", instance_names, period.weeks);
  // The schema spells it so.
  take_members(parts, "applicableCalenderWeekWithinMonth", calendar_week_names,
               period.calendar_weeks);
  for (const auto dates : parts.take_all("applicableDaysWithinMonth", date_words()))
    period.dates |= dates;
  parts.report_the_rest();
  return period;
}

struct SpecialDay {
  Special special;
  /// It narrows the other days of its period, and does not add to them.
  bool intersects;
};

SpecialDay read_special_day(Element element, Record& record) {
  Parts parts(element, record);
  SpecialDay day{parts.take("specialDayType", special_day_words()).value_or(Special::none),
                 parts.take("intersectWithApplicableDays").is_true()};
  if (day.special == Special::none) record.doubt("it depends on days whose dates are not known");
  // Our calendar knows neither the names of holidays nor their regions.
  for (const char* name : {"publicHolidayName", "publicHoliday", "namedArea"}) {
    if (!parts.take_all(name).empty() && day.special != Special::none) day.special = Special::other;
  }
  parts.take("publicEvent");
  parts.take("specialDayName");
  parts.report_the_rest();
  return day;
}

/// One for each set of days that it names.
std::vector<Period> read_period(Element element, const TimeZone& zone, Record& record) {
  constexpr std::size_t most_sets = 64;
  Parts parts(element, record);
  Period base{
      read_window(parts.take("startOfPeriod").text(), parts.take("endOfPeriod").text(), zone)};
  for (const Element hours : parts.take_all("recurringTimePeriodOfDay")) {
    if (base.hours.size() == Period::max_hours) throw Error("it has too many times of day");
    Parts ends(hours, record);
    base.hours.push_back({TimeOfDay::parse(ends.take("startTimeOfPeriod").text()),
                          TimeOfDay::parse(ends.take("endTimeOfPeriod").text())});
    ends.report_the_rest();
  }
  const std::vector<Element> calendars = parts.take_all("recurringDayWeekMonthPeriod");
  const std::vector<Element> specials = parts.take_all("recurringSpecialDay");
  parts.report_the_rest();
  if (calendars.size() > most_sets || specials.size() > most_sets)
    throw Error("it has too many sets of days");

  std::vector<Period> plain;
  for (const Element days : calendars) plain.push_back(on_days(base, days, record));
  std::vector<Period> periods;
  bool narrowed = false;
  for (const Element special : specials) {
    const SpecialDay day = read_special_day(special, record);
    narrowed = narrowed || day.intersects;
    for (Period period : day.intersects && !plain.empty() ? plain : std::vector{base}) {
      period.special = day.special;
      periods.push_back(std::move(period));
    }
  }
  if (!narrowed) periods.insert(periods.end(), plain.begin(), plain.end());
  if (periods.empty()) periods.push_back(std::move(base));
  return periods;
}

void add_periods(const std::vector<Period>& more, std::vector<Period>& periods) {
  periods.insert(periods.end(), more.begin(), more.end());
  if (periods.size() > Validity::max_periods) {
    throw Error(fmt::format("it has more than {} periods", Validity::max_periods));
  }
}

}  // namespace

void read_validity(Element validity, const TimeZone& zone, Record& record) {
  using Stage = std::optional<Record::Stage>;
  static const Vocabulary<Stage> statuses{// ValidityStatusEnum
                                          {Record::Stage::by_times, "definedByValidityTimeSpec"},
                                          {Record::Stage::active, "active"},
                                          {Record::Stage::planned, "planned"},
                                          {std::nullopt, "suspended"}};
  Parts parts(validity, record);
  const Stage stage = parts.take("validityStatus", statuses).value_or(Record::Stage::by_times);
  if (!stage) return record.set_aside("it is suspended");
  record.stage = *stage;
  record.overrunning = parts.take("overrunning").is_true();
  Parts times(parts.take("validityTimeSpecification"), record);
  parts.report_the_rest();

  record.validity.overall =
      read_window(times.take("overallStartTime").text(), times.take("overallEndTime").text(), zone);
  for (const Element element : times.take_all("validPeriod")) {
    add_periods(read_period(element, zone, record), record.validity.periods);
  }
  for (const Element element : times.take_all("exceptionPeriod")) {
    // An exception that is not wholly understood could lift too much. The doubt stands for it.
    Record heard;
    const std::vector<Period> periods = read_period(element, zone, heard);
    for (Doubt& doubt : heard.doubts) record.add(std::move(doubt));
    if (heard.doubts.empty() && element[""]) add_periods(periods, record.validity.exceptions);
  }
  times.report_the_rest();
}

}  // namespace edsger::plugin::feeds::datex
