#include "plugin/store/schedules.hpp"

#include <fmt/core.h>

#include "plugin/feeds/interpret.hpp"

namespace edsger::plugin::store {
namespace {

Instant stated_end(const StoredIncident& stored) {
  const Value report = Value::parse_json(stored.report, "a stored incident");
  const Value* end = report.find("end");
  return end != nullptr ? traffic::read_instant(*end) : never;
}

std::vector<const StoredIncident*> incidents_of(const Origin& origin, const Entries& entries) {
  const std::string prefix = origin.source + ':' + origin.record;
  std::vector<const StoredIncident*> found;
  for (auto entry = entries.lower_bound(prefix);
       entry != entries.end() && entry->first.starts_with(prefix); ++entry) {
    if (entry->second.stored.origin.record == origin.record) found.push_back(&entry->second.stored);
  }
  return found;
}

/// Returns false if there is nothing more to come of it.
bool lay_out_further(Schedules::OfRecord& record, const traffic::Model& model,
                     const Entries& entries, Transaction& transaction, Instant now) {
  feeds::Schedule& schedule = record.schedule;
  const Instant known = schedule.known_until;
  std::vector<feeds::Report> reports =
      schedule.lay_out(model.dataset().time_zone(), now, feeds::holiday_test(model.dataset()));
  // An earlier one that is missing has been removed on purpose.
  std::erase_if(reports, [&](const auto& report) { return report.end.value_or(never) <= known; });
  if (reports.empty()) return schedule.due < never;

  bool stored = false;
  for (const feeds::Report& report : reports) {
    try {
      transaction.put(report, to_json(report), record.origin);
    } catch (const Error&) {  // its place fits no road, or it binds only other vehicles
    }
    stored = stored || transaction.find(report.id) != nullptr;
  }
  const std::vector<const StoredIncident*> earlier = incidents_of(record.origin, entries);
  if (!stored) {  // another replica's map, or the next, may have its road
    schedule.known_until = known;
    schedule.due = std::min(schedule.due, now + std::chrono::days(1));
    return !earlier.empty();
  }
  // A window that was cut off at the horizon has been put anew, perhaps under another id.
  for (const StoredIncident* incident : earlier) {
    if (!transaction.touches(incident->id) &&
        stated_end(*incident) > reports.front().start.value_or(Instant()))
      transaction.end(incident->id);
  }
  return schedule.due < never;
}

}  // namespace

Schedules Schedules::lost_by(const std::string& source, const Entries& entries) {
  std::map<std::string, OfRecord> lost;
  for (const auto& [id, entry] : entries) {
    const Origin& origin = entry.stored.origin;
    if (origin.source != source ||
        id.find('@', source.size() + 1 + origin.record.size()) == std::string::npos)
      continue;
    feeds::Schedule& schedule =
        lost.try_emplace(origin.record, OfRecord{origin, {.known_until = Instant()}})
            .first->second.schedule;
    schedule.due = schedule.known_until = std::max(schedule.known_until, stated_end(entry.stored));
  }
  Schedules all;
  for (auto& [id, record] : lost) all.by_record[id] = std::make_shared<OfRecord>(std::move(record));
  return all;
}

bool Schedules::is_due(Instant now) const {
  return std::ranges::any_of(by_record,
                             [&](const auto& one) { return one.second->schedule.due <= now; });
}

Schedules Schedules::laid_out_further(const traffic::Model& model, const Entries& entries,
                                      Transaction& transaction, Instant now) const {
  Schedules next;
  for (const auto& [id, record] : by_record) {
    if (record->schedule.due > now) {
      next.by_record[id] = record;
    } else if (auto further = std::make_shared<OfRecord>(*record);
               lay_out_further(*further, model, entries, transaction, now)) {
      next.by_record[id] = std::move(further);
    }
  }
  return next;
}

std::string Schedules::warning(Instant latest) const {
  const OfRecord* first = nullptr;
  std::size_t count = 0;
  for (const auto& [id, record] : by_record) {
    const Instant until = record->schedule.known_until;
    if (until >= latest) continue;
    ++count;
    if (first == nullptr || until < first->schedule.known_until) first = record.get();
  }
  if (first == nullptr) return {};
  return fmt::format(
      "the record '{}'{} is laid out only until {}, and a later trip does not meet it: {}",
      first->origin.record, count > 1 ? fmt::format(", like {} more,", count - 1) : "",
      format_instant(first->schedule.known_until),
      first->schedule.places.empty()
          ? "an earlier release stored it without its schedule, so send it again"
          : "it has too many places and periods, has left the map, or could not be stored");
}

}  // namespace edsger::plugin::store
