#pragma once

#include <unordered_map>

#include "edsger/traffic/snapshot.hpp"
#include "plugin/feeds/publication.hpp"

namespace edsger::plugin::feeds {
struct CheckedRecord;
}

namespace edsger::plugin::dry_run {

struct IncidentFile {
  std::string path;
  feeds::Publication publication;
};

/// What became of one record of those files.
struct Notice {
  bool applies() const { return first != nullptr; }

  /// The record's, after the name of its file if there are several.
  std::string id;
  std::string file;
  std::string description;
  /// Of a record that never applied.
  std::string why_skipped;
  /// What was not understood, and the parts that fit no road.
  std::vector<std::string> warnings;
  bool recurs = false;
  /// The earliest incident that it made, and the roads of all that start with that.
  std::shared_ptr<const traffic::Incident> first;
  std::vector<feeds::Report::Line> lines;
};

/// The incidents of some files, as a server has them that is given the files at any time.
class Timeline {
 public:
  /// Both must outlive it.
  Timeline(std::span<const IncidentFile> files, const traffic::Model& model);

  /// When the first incident begins, of those that state a start. Empty if none does.
  std::optional<Instant> first_start() const;

  /// Takes the files in at a time. Returns until when that serves: a server lays periods that recur
  /// out for only some days, so later trips need another call.
  Instant take_in(Instant now);
  /// For a time between those two. Any thread may call it.
  std::shared_ptr<const traffic::Snapshot> snapshot_at(Instant now) const;

  /// One for each record, in the order of the files.
  const std::vector<Notice>& notices() const { return notices_; }
  /// The position among those, for an incident of such a snapshot.
  std::size_t notice_of(const traffic::Incident& incident) const {
    return notice_by_id_.at(incident.report.id);
  }

 private:
  void note(const feeds::CheckedRecord& checked, Notice& notice) const;

  std::span<const IncidentFile> files_;
  const traffic::Model& model_;
  std::vector<Notice> notices_;
  std::vector<std::shared_ptr<const traffic::Incident>> incidents_;
  std::unordered_map<std::string, std::size_t> notice_by_id_;
};

}  // namespace edsger::plugin::dry_run
