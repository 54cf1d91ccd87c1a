#include "plugin/feeds/answers.hpp"

#include <fmt/format.h>

#include "plugin/osrm/parameters.hpp"
#include "plugin/store/schedules.hpp"

namespace edsger::plugin::feeds {
namespace {

void write_counts(JsonWriter& json, const store::Outcome& outcome) {
  json.key("records").integer(static_cast<std::int64_t>(outcome.records));
  json.key("applied").integer(static_cast<std::int64_t>(outcome.applied()));
}

void write_reasons(JsonWriter& json, std::string_view key,
                   const std::vector<traffic::Skipped>& list) {
  json.key(key).begin_array();
  for (const auto& [id, reason] : list) {
    json.begin_object().key("id").string(id).key("reason").string(reason).end_object();
  }
  json.end_array();
}

std::vector<std::string> warnings_about(const store::FeedStatus& status, Instant now) {
  static_assert(std::chrono::days(Validity::horizon_days - 2) >= planning_horizon);
  std::vector<std::string> warnings;
  if (status.source && status.source->schedules) {
    const std::string lapse = status.source->schedules->warning(now + planning_horizon);
    if (!lapse.empty()) warnings.push_back(lapse);
  }
  if (!status.outcome) return warnings;
  const store::Outcome& outcome = *status.outcome;
  if (outcome.is_partial) warnings.push_back(outcome.notes.back());
  if (status.incidents == 0 && outcome.records > 0 && outcome.applied() == 0) {
    warnings.push_back(fmt::format("none of its {} records applies. The first is skipped: {}",
                                   outcome.records, outcome.skipped.front().reason));
  }
  return warnings;
}

}  // namespace

void write_outcome(JsonWriter& json, const store::Outcome& outcome) {
  write_counts(json, outcome);
  write_reasons(json, "skipped", outcome.skipped);
  if (!outcome.warnings.empty()) write_reasons(json, "warnings", outcome.warnings);
  if (outcome.notes.empty()) return;
  json.key("notes").begin_array();
  for (const std::string& note : outcome.notes) json.string(note);
  json.end_array();
}

void write_status(JsonWriter& json, std::string_view source, const store::FeedStatus& status,
                  Instant now) {
  json.key("source").string(source);
  if (const auto& stored = status.source) {
    json.key("age_s").number(std::max(0.0, (now - stored->confirmed).count()), 1);
    json.key("format").string(stored->format);
    if (stored->published) json.key("published").string(format_instant(*stored->published));
  } else {
    json.key("age_s").null();
  }
  json.key("incidents").integer(static_cast<std::int64_t>(status.incidents));
  json.key("failures").integer(status.failures);
  if (!status.error.empty()) json.key("error").string(status.error);
  if (const std::vector<std::string> warnings = warnings_about(status, now); !warnings.empty())
    json.key("warning").string(fmt::format("{}", fmt::join(warnings, ". Also, ")));
}

void write_feeds(JsonWriter& json, const store::Repository& repository, Instant now) {
  const auto statuses = repository.feeds();
  json.key("feeds").begin_array();
  for (const auto& [source, status] : *statuses) {
    write_status(json.begin_object(), source, status, now);
    if (status.outcome) write_counts(json, *status.outcome);
    json.end_object();
  }
  json.end_array();
}

}  // namespace edsger::plugin::feeds
