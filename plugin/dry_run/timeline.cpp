#include "plugin/dry_run/timeline.hpp"

#include <filesystem>

#include "edsger/traffic/live_state.hpp"
#include "plugin/feeds/check/check.hpp"
#include "plugin/feeds/interpret.hpp"

namespace edsger::plugin::dry_run {
namespace {

Instant stated_start(const feeds::Record& record) {
  if (record.report) return record.report->start.value_or(Instant());
  const feeds::Validity& validity = record.validity;
  Instant first = validity.periods.empty() ? Instant() : never;
  for (const feeds::Period& period : validity.periods) first = std::min(first, period.window.start);
  return std::max(first, validity.overall.start);
}

/// From when on a server would make something else of the record.
Instant next_reading(const feeds::CheckedRecord& checked, Instant now) {
  const feeds::Record& record = *checked.record;
  const Instant start = record.validity.overall.start;
  // Works that are still only planned at their start become less likely.
  Instant next = record.stage == feeds::Record::Stage::planned && start > now ? start : never;
  if (!record.validity.has_gaps()) return next;
  next = std::min(next, now + std::chrono::days(feeds::Validity::horizon_days / 2));
  // A record with many places or hours has room for fewer days than that.
  std::vector<Instant> ends;
  for (const auto& incident : checked.incidents) ends.push_back(incident->lifetime.end);
  std::ranges::sort(ends);
  return ends.empty() ? next : std::min(next, ends[(ends.size() - 1) / 2]);
}

}  // namespace

Timeline::Timeline(std::span<const IncidentFile> files, const traffic::Model& model)
    : files_(files), model_(model) {
  for (const auto& [path, publication] : files) {
    const std::string prefix =
        files.size() > 1 ? std::filesystem::path(path).filename().string() + ":" : "";
    for (const feeds::Record& record : publication.records) {
      notices_.push_back(
          {.id = prefix + (record.id.empty() ? "(no id)" : record.id),
           .file = path,
           .description = record.report ? record.report->description : record.description,
           .recurs = record.validity.has_gaps()});
    }
  }
}

std::optional<Instant> Timeline::first_start() const {
  Instant first = never;
  for (const IncidentFile& file : files_) {
    Instant earliest = never;
    for (const feeds::Record& record : file.publication.records) {
      if (const Instant start = stated_start(record); start > Instant())
        earliest = std::min(earliest, start);
    }
    if (earliest == never) continue;
    // Only those on the map count, and one that recurs begins with its first hours.
    for (const auto& checked : feeds::FeedCheck(file.publication, model_, "0", earliest).records) {
      if (stated_start(*checked.record) == Instant()) continue;
      for (const auto& incident : checked.incidents)
        first = std::min(first, incident->lifetime.start);
    }
  }
  return first < never ? std::optional(first) : std::nullopt;
}

Instant Timeline::take_in(Instant now) {
  incidents_.clear();
  notice_by_id_.clear();
  Instant until = never;
  std::size_t position = 0;
  for (std::size_t file = 0; file < files_.size(); ++file) {
    const feeds::FeedCheck check(files_[file].publication, model_, std::to_string(file), now);
    for (const feeds::CheckedRecord& checked : check.records) {
      for (const auto& incident : checked.incidents) {
        incidents_.push_back(incident);
        notice_by_id_[incident->report.id] = position;
      }
      until = std::min(until, next_reading(checked, now));
      note(checked, notices_[position++]);
    }
  }
  return until;
}

void Timeline::note(const feeds::CheckedRecord& checked, Notice& notice) const {
  if (notice.applies()) return;
  if (checked.incidents.empty()) {
    if (notice.why_skipped.empty()) notice.why_skipped = checked.why_skipped;
    return;
  }
  const auto start_of = [](const auto& incident) { return incident->lifetime.start; };
  notice.first = std::ranges::min(checked.incidents, {}, start_of);
  notice.why_skipped.clear();
  notice.warnings = checked.warnings;
  for (const std::string& remark : checked.notes) {
    if (remark.starts_with(feeds::part_left_out)) notice.warnings.push_back(remark);
  }
  for (const auto& incident : checked.incidents) {
    if (start_of(incident) == start_of(notice.first))
      std::ranges::move(incident->lines(model_.roads()), std::back_inserter(notice.lines));
  }
}

std::shared_ptr<const traffic::Snapshot> Timeline::snapshot_at(Instant now) const {
  traffic::LiveState::Update update{.now = now};
  for (const auto& incident : incidents_) {
    if (incident->lifetime.end <= now) continue;
    if (!incident->lifetime.clearance) {
      update.placed.push_back(incident);
      continue;
    }
    // What clears at random is known to be there whenever it is reported.
    traffic::Incident fresh = *incident;
    fresh.lifetime = lifetime_of(model_, fresh.report, fresh.length(), now);
    update.placed.push_back(std::make_shared<const traffic::Incident>(std::move(fresh)));
  }
  traffic::LiveState state(model_);
  state.apply(update);
  state.expire(now);  // it infers the global state as of then
  return state.snapshot();
}

}  // namespace edsger::plugin::dry_run
