#include "plugin/feeds/timing.hpp"

#include <algorithm>

namespace edsger::plugin::feeds {
namespace {

/// The hours within a period still hold, and so do the gaps before the last one.
void lift_the_end(Validity& validity) {
  validity.overall.end = never;
  Instant last;
  for (const Period& period : validity.periods) last = std::max(last, period.window.end);
  for (Period& period : validity.periods) {
    if (period.window.end == last) period.window.end = never;
  }
}

/// Leaves out the periods on days whose dates are not known. Returns the chance that remains.
double drop_undated_days(Validity& validity, const Interpreter& interpreter,
                         Interpretation& remarks) {
  const auto undated = [&](const Period& period) {
    return period.special == Period::Special::other ||
           (period.special != Period::Special::none && !interpreter.is_holiday);
  };
  if (std::erase_if(validity.periods, undated) > 0) {
    if (validity.periods.empty())
      throw Error("it holds only on special days, whose dates are not known");
    remarks.warnings.emplace_back("the special days on which it also holds are not known");
  }
  if (std::erase_if(validity.exceptions, undated) == 0) return 1;
  remarks.warnings.emplace_back("the special days on which it is lifted are not known");
  return interpreter.rules.likely;
}

double chance_by_status(const Record& record, const Interpreter& interpreter,
                        Interpretation& remarks) {
  if (interpreter.trust == Trust::none) return 1;
  const traffic::FeedRules& rules = interpreter.rules;
  const bool certain = record.likelihood == Record::Likelihood::certain;
  double chance = 1;
  if (!certain) {
    chance = record.likelihood == Record::Likelihood::likely ? rules.likely : rules.possible;
    remarks.notes.emplace_back("the publisher is not certain of it");
  }
  if (record.stage == Record::Stage::requested) {
    if (interpreter.trust == Trust::full || !certain) throw Error("it is only requested");
    remarks.notes.emplace_back("its status is 'requested', which some publishers never update");
    return rules.likely;
  }
  if (record.stage != Record::Stage::planned) return chance;
  const bool due = record.validity.overall.start <= interpreter.now;
  if (due && interpreter.trust == Trust::full) throw Error("it is still only planned");
  remarks.notes.emplace_back(due ? "it is past its start, and still only planned"
                                 : "it is planned");
  return std::min(chance, due ? rules.possible : rules.likely);
}

}  // namespace

Timing timing_of(const Record& record, const Interpreter& interpreter, Interpretation& remarks) {
  const double chance = record.probability * chance_by_status(record, interpreter, remarks);
  Timing timing{record.validity, chance};
  Validity& validity = timing.validity;
  if (record.stage == Record::Stage::active && interpreter.trust == Trust::full) {
    const Instant start = validity.overall.start;
    validity = {{start <= interpreter.now ? start : Instant()}};
    remarks.notes.emplace_back("its status 'active' overrides its times");
  } else if (record.overrunning && interpreter.trust != Trust::none) {
    lift_the_end(validity);
    remarks.notes.emplace_back("it is overrunning, so it has no end");
  }
  timing.probability *= drop_undated_days(validity, interpreter, remarks);
  timing.probability = std::max(timing.probability, traffic::min_probability);
  return timing;
}

}  // namespace edsger::plugin::feeds
