#include "plugin/store/intake.hpp"

#include <unordered_set>

#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "plugin/store/schedules.hpp"

namespace edsger::plugin::store {
namespace {

using feeds::Publication;
using feeds::Record;
using Scope = Publication::Scope;

class Intake {
 public:
  Intake(const Publication& publication, const traffic::Model& model, const Entries& entries,
         Source& source, Transaction& transaction, Instant now)
      : publication_(publication),
        source_(source),
        transaction_(transaction),
        now_(now),
        interpreter_{*model.profile().feed_rules,
                     model.dataset().time_zone(),
                     source.stored.name,
                     publication.format,
                     now,
                     publication.trust,
                     feeds::holiday_test(model.dataset())},
        known_misfits_(std::exchange(source.misfits, {})) {
    if (source.stored.schedules) schedules_ = *source.stored.schedules;
    for (const auto& [id, entry] : entries) {
      const Origin& origin = entry.stored.origin;
      if (origin.source == source.stored.name) held_[origin.record].push_back(&entry.stored);
    }
    for (const Record& record : publication.records) {
      if (record.id.empty()) continue;
      const Record*& newest = listed_[record.id];
      if (newest == nullptr || (record.status != Record::Status::unreadable &&
                                !record.version.older_than(newest->version))) {
        newest = &record;
      }
    }
  }

  Outcome run(const std::function<void(const TakenRecord&)>& observe) {
    Outcome outcome{publication_.records.size()};
    for (const Record& record : publication_.records) {
      TakenRecord taken{&record};
      taken.why_skipped = valid_utf8(take(record, taken.interpretation));
      const std::vector<std::string>& warnings = taken.interpretation.warnings;
      if (!taken.why_skipped.empty()) {
        outcome.skipped.push_back({record.id, taken.why_skipped});
      } else if (!warnings.empty()) {
        outcome.warnings.push_back({record.id, fmt::format("{}", fmt::join(warnings, "; "))});
      }
      if (observe) observe(taken);
    }
    settle_the_rest();
    source_.stored.schedules = std::make_shared<const Schedules>(std::move(schedules_));
    return outcome;
  }

 private:
  using Held = std::vector<const StoredIncident*>;

  /// Returns why the record is skipped, or nothing.
  std::string take(const Record& record, feeds::Interpretation& interpretation) {
    if (record.status == Record::Status::unreadable) return record.reason;
    if (listed_.at(record.id) != &record) return "a later record has the same id";
    const auto known = held_.find(record.id);
    const Held& held = known != held_.end() ? known->second : none_;
    const auto scheduled = schedules_.by_record.find(record.id);
    const Origin* in_force = scheduled != schedules_.by_record.end() ? &scheduled->second->origin
                             : held.empty()                          ? nullptr
                                                                     : &held.front()->origin;
    if (in_force != nullptr && record.version.older_than(in_force->version)) {
      return "a later version is in force";
    }
    const auto ended = source_.stored.ended.find(record.id);
    if (ended != source_.stored.ended.end() && record.version.older_than(ended->second.version)) {
      return "a later version has ended it";
    }

    schedules_.by_record.erase(record.id);
    std::string reason = record.reason;
    if (record.status == Record::Status::current) reason = put(record, interpretation);
    if (record.status == Record::Status::ended) {
      source_.stored.ended[record.id] = {record.version, now_};
      if (held.empty()) reason = "it has ended";
    }
    for (const StoredIncident* incident : held) {
      if (!transaction_.touches(incident->id)) transaction_.end(incident->id);
    }
    return reason;
  }

  /// A record is applied if any of its places fits a road.
  std::string put(const Record& record, feeds::Interpretation& interpretation) {
    try {
      interpretation = interpreter_.interpret(record);
    } catch (const Error& error) {
      return error.what();
    }
    const Origin origin{source_.stored.name, record.id, record.situation, record.version};
    std::vector<std::string> reasons;
    bool applied = false;
    for (const traffic::IncidentReport& report : interpretation.reports) {
      const std::string reason = put(report, origin);
      applied = applied || reason.empty();
      if (!reason.empty() && std::ranges::count(reasons, reason) == 0) reasons.push_back(reason);
    }
    const auto is_kept = [&](const auto& report) { return transaction_.touches(report.id); };
    if (interpretation.schedule &&
        (interpretation.reports.empty() || std::ranges::any_of(interpretation.reports, is_kept))) {
      schedules_.by_record[record.id] = std::make_shared<const Schedules::OfRecord>(
          Schedules::OfRecord{origin, *interpretation.schedule});
    }
    if (interpretation.reports.empty()) {
      return fmt::format("none of its periods is in the next {} days; it is kept until one is",
                         feeds::Validity::horizon_days);
    }
    if (!applied) return reasons.front();
    for (const std::string& reason : reasons)
      interpretation.notes.push_back(std::string(feeds::part_left_out) + reason);
    return {};
  }

  /// Returns why it does not apply, or nothing.
  std::string put(const traffic::IncidentReport& report, const Origin& origin) {
    const std::string json = to_json(report);
    if (const auto known = known_misfits_.find(json); known != known_misfits_.end()) {
      return source_.misfits[json] = known->second;
    }
    try {
      transaction_.put(report, json, origin);
      return {};
    } catch (const Error& error) {
      if (transaction_.find(report.id) == nullptr) source_.misfits[json] = error.what();
      return error.what();
    }
  }

  /// Ends what the publication ends by name or by leaving it out, and confirms all else.
  void settle_the_rest() {
    const std::unordered_set<std::string_view> named(publication_.ended.begin(),
                                                     publication_.ended.end());
    std::unordered_set<std::string_view> situations;
    for (const Record& record : publication_.records) situations.insert(record.situation);
    // Records of which not even an id can be read do not show what is missing.
    const bool complete =
        publication_.scope == Scope::snapshot && (!listed_.empty() || publication_.records.empty());

    const auto has_ended = [&](const Origin& origin) {
      const std::string& record = origin.record;
      const bool in_situation = !origin.situation.empty();
      const bool by_name =
          named.contains(record) || (in_situation && named.contains(origin.situation));
      const bool left_out = !listed_.contains(record) &&
                            (complete || (publication_.scope == Scope::situations && in_situation &&
                                          situations.contains(origin.situation)));
      if (by_name) source_.stored.ended[record] = {{.time = publication_.published}, now_};
      return by_name || left_out;
    };
    for (const auto& [record, incidents] : held_) {
      const bool ended = has_ended(incidents.front()->origin);
      for (const StoredIncident* incident : incidents) {
        ended ? transaction_.end(incident->id) : transaction_.confirm(incident->id);
      }
    }
    std::erase_if(schedules_.by_record,
                  [&](const auto& one) { return has_ended(one.second->origin); });
    constexpr std::chrono::hours remembered(24);
    std::erase_if(source_.stored.ended, [&](const auto& ended) {
      return complete || now_ - ended.second.when > remembered;
    });
  }

  const Publication& publication_;
  Source& source_;
  Transaction& transaction_;
  Instant now_;
  feeds::Interpreter interpreter_;
  std::unordered_map<std::string, std::string> known_misfits_;
  /// By record id: the source's incidents before this publication, and the record that counts.
  std::unordered_map<std::string_view, Held> held_;
  std::unordered_map<std::string_view, const Record*> listed_;
  Held none_;
  Schedules schedules_;
};

}  // namespace

Outcome take_in(const Publication& publication, const traffic::Model& model, const Entries& entries,
                Source& source, Transaction& transaction, Instant now,
                const std::function<void(const TakenRecord&)>& observe) {
  Outcome outcome = Intake(publication, model, entries, source, transaction, now).run(observe);
  outcome.notes = publication.notes;
  outcome.is_partial = !publication.partial.empty();
  if (outcome.is_partial) outcome.notes.push_back(publication.partial);
  StoredSource& stored = source.stored;
  const bool snapshot = publication.scope == Scope::snapshot;
  stored.format = name_of(publication.format);
  // Also by a clock that stands still, it must tell one publication from the next.
  const bool same_moment = now <= stored.confirmed && stored.confirmed - now < Seconds(0.1);
  stored.confirmed = same_moment ? stored.confirmed + Seconds(1e-6) : now;
  stored.published =
      snapshot ? publication.published : std::max(stored.published, publication.published);
  if (snapshot) stored.snapshot = publication.published;
  return outcome;
}

bool is_outdated(const Publication& publication, const StoredSource& source) {
  // Deltas may overtake each other: the versions of their records sort that out.
  const auto& newest = publication.scope == Scope::snapshot ? source.published : source.snapshot;
  // One publication that is dated far ahead must not shut out all that follow.
  return publication.published && newest &&
         *publication.published < std::min(*newest, source.confirmed);
}

}  // namespace edsger::plugin::store
