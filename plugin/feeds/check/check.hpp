#pragma once

#include "edsger/traffic/incident.hpp"
#include "plugin/feeds/publication.hpp"
#include "plugin/speeds/source_speeds.hpp"
#include "plugin/store/outcome.hpp"

// What a publication would do to a server that has had no other: `edsger check-feed`.

namespace edsger::plugin::feeds {

struct CheckedRecord {
  const Record* record;
  /// Empty if it applies.
  std::string why_skipped;
  std::vector<std::shared_ptr<const traffic::Incident>> incidents;
  std::vector<std::string> warnings;
  std::vector<std::string> notes;
};

struct FeedCheck {
  /// Takes the publication in as a server would. It and the model must outlive the check.
  FeedCheck(const Publication& taken, const traffic::Model& model, const std::string& source,
            Instant time, speeds::Sites sites = nullptr);

  std::size_t applied() const;

  const Publication& publication;
  const graph::RoadGraph& roads;
  Instant now;
  /// In the order of the publication.
  std::vector<CheckedRecord> records;
  /// Of its measured speeds and sites, which are counted apart.
  store::Outcome measured;
};

/// In words, such as "closed", "80% of the usual speed" or "closed to through traffic".
std::string describe_effect(const traffic::Incident& incident);
/// Such as "1374 m of Main, heading W".
std::string describe_place(const traffic::Incident& incident, const graph::RoadGraph& roads);

/// A row for each record, and a summary.
std::string as_table(const FeedCheck& check);
/// A feature for each incident, on its roads, and for each skipped record, where it says it is.
std::string as_geojson(const FeedCheck& check);
/// A member of an open object.
void write_texts(JsonWriter& json, std::string_view key, const std::vector<std::string>& texts);

}  // namespace edsger::plugin::feeds
