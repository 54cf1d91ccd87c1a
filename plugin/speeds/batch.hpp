#pragma once

#include "edsger/traffic/incident_report.hpp"
#include "edsger/traffic/live_state.hpp"
#include "src/base/columns/lanes.hpp"
#include "src/traffic/measured/sites.hpp"

namespace edsger::plugin::speeds {

/// From one OSM node to the next.
struct SegmentSpeed {
  std::pair<graph::OsmNodeId, graph::OsmNodeId> nodes() const { return {from, to}; }
  /// As that of a closure of the same segment.
  std::string id() const {
    return std::to_string(static_cast<std::int64_t>(from)) + "-" +
           std::to_string(static_cast<std::int64_t>(to));
  }
  bool operator==(const SegmentSpeed&) const = default;

  graph::OsmNodeId from;
  graph::OsmNodeId to;
  Speed speed;
  /// A reader leaves it out.
  Instant time;
  /// Unless it is empty, the name of a state that was seen, in place of the speed.
  std::string state;
  /// A reader leaves it out too.
  traffic::EarlierSpeeds earlier;
};

/// What a publication says of one site at one time.
struct SiteRecord {
  /// One lane or class of vehicles.
  struct Channel : LaneValue {
    /// In DATEX II's table of sites.
    std::optional<int> index;
    /// Null unless it names a place of its own.
    std::shared_ptr<const traffic::Site> place;
  };

  std::string site;
  /// Empty for the time of the publication.
  std::optional<Instant> time;
  /// Without those that the publisher marks as faulty or empty.
  std::vector<Channel> channels;
  /// What else the written time may mean: with the month first, or in the second pass of an hour
  /// that the clocks repeat. The one that is recent counts.
  std::vector<Instant> other_times;
  /// Unless it is empty, the name of a state that was seen, in place of any channels.
  std::string state;
  /// Of the site's record in a DATEX II table.
  std::optional<double> version;
  /// Unless it is empty, its one channel is for all these sites together.
  std::vector<std::string> route;
};

/// The measured speeds and the sites of one publication. It refers to no dataset.
struct Batch {
  std::size_t size() const {
    return segments.size() + records.size() + skipped.size() + (is_site_table ? sites.size() : 0);
  }

  /// Lists every record as skipped.
  void skip_all(const std::string& reason, std::vector<traffic::Skipped>& list) const {
    list.insert(list.end(), skipped.begin(), skipped.end());
    for (const SegmentSpeed& segment : segments) list.push_back({segment.id(), reason});
    for (const SiteRecord& record : records) list.push_back({record.site, reason});
    for (std::size_t i = 0; is_site_table && i < sites.size(); ++i)
      list.push_back({sites[i].id, reason});
  }

  std::vector<SegmentSpeed> segments;
  std::vector<SiteRecord> records;
  /// A table replaces the source's last. Other sites are those that the records place themselves.
  std::vector<traffic::Site> sites;
  bool is_site_table = false;
  /// The records that cannot be read.
  std::vector<traffic::Skipped> skipped;
  /// The publisher limits who may see it.
  bool is_restricted = false;
};

}  // namespace edsger::plugin::speeds
