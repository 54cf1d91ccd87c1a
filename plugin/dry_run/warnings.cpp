#include <fmt/core.h>

#include "edsger/graph/compact.hpp"
#include "plugin/dry_run/words.hpp"

namespace edsger::plugin::dry_run {
namespace {

std::string why_none_is_affected(const Summary& summary) {
  if (summary.run.notices.empty()) return "No trip meets the incidents: the files list none.";
  const std::string departures = describe_departures(summary);
  if (summary.applied.empty()) {
    return fmt::format(
        "No trip meets the incidents: no record applies on this map for trips that leave {}.",
        departures);
  }
  const auto passing = static_cast<std::size_t>(std::ranges::count_if(
      summary.run.outcomes, [](const Outcome& outcome) { return outcome.impact.passes; }));
  if (passing == 0) {
    return "No trip meets the incidents in place: no usual route passes one. Check the places and "
           "the direction of each.";
  }
  return fmt::format(
      "No trip meets the incidents in time: {} would pass one, but not while it slows the road. "
      "The trips leave {}.",
      counted(passing, "trip"), departures);
}

/// Such as "'a6' and 2 more", for the notices whose first incident passes a test. Empty if none.
template <class Test>
std::string notices_that(const Summary& summary, Test test) {
  std::vector<std::string> ids;
  for (const std::size_t position : summary.applied) {
    const Notice& notice = summary.run.notices[position];
    if (test(*notice.first)) ids.push_back("'" + notice.id + "'");
  }
  return first_and_count(ids);
}

void warn_of_incidents(const Summary& summary, std::vector<std::string>& warnings) {
  const auto warn = [&](fmt::format_string<const std::string&> text, auto test) {
    if (const std::string ids = notices_that(summary, test); !ids.empty())
      warnings.push_back(fmt::format(text, ids));
  };
  warn(
      "Not certain to happen, and so counted only in part: {}. If that comes from a status such as "
      "'planned', --trust none makes it certain.",
      [](const traffic::Incident& incident) { return incident.report.probability < 1; });
  warn("On no certain side of the road, and so counted only in part: {}. Give a direction.",
       [](const traffic::Incident& incident) { return incident.side_unsure; });
  if (summary.run.now) return;
  warn(
      "Clearing at random, and taken to be still there when each trip leaves: {}. With --now it is "
      "reported once, and fades from then.",
      [](const traffic::Incident& incident) { return incident.lifetime.clearance.has_value(); });
}

std::string warn_of_far_ends(const DryRun& run) {
  const auto is_far = [](const Outcome& outcome) { return outcome.impact.off_road > 1_km; };
  const auto first = std::ranges::find_if(run.outcomes, is_far);
  if (first == run.outcomes.end()) return {};
  return fmt::format(
      "An end lies over 1 km from any road, and was moved to the nearest, for {}. The first is on "
      "line {}.",
      counted(static_cast<std::size_t>(std::ranges::count_if(run.outcomes, is_far)), "trip"),
      first->trip.line);
}

}  // namespace

std::vector<std::string> warnings_of(const Summary& summary) {
  std::vector<std::string> warnings;
  if (summary.affected.trips == 0) warnings.push_back(why_none_is_affected(summary));
  warn_of_incidents(summary, warnings);
  warnings.push_back(warn_of_far_ends(summary.run));
  if (graph::read_compact(summary.run.dataset))
    warnings.emplace_back("The dataset is pruned, so the best diversions may be missing from it.");
  std::erase(warnings, "");
  warnings.insert(warnings.end(), summary.run.warnings.begin(), summary.run.warnings.end());
  return warnings;
}

}  // namespace edsger::plugin::dry_run
