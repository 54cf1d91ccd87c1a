#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "edsger/base/progress.hpp"
#include "edsger/base/time.hpp"
#include "edsger/graph/block_file.hpp"
#include "edsger/graph/hierarchy.hpp"
#include "edsger/graph/road_graph.hpp"
#include "edsger/graph/shortcuts.hpp"
#include "edsger/graph/snap_index.hpp"
#include "edsger/graph/vehicle.hpp"

namespace edsger::graph {

/// How many things of each kind were left out, and why: tally["ways"]["access=no"].
using Tally = std::map<std::string, std::map<std::string, std::int64_t>>;

/// Some roads to which the import gave the speed limits of one country, for one reason.
struct CountryFinding {
  std::string code;    // of ISO 3166, as "DE" or "GB-SCT"; empty if none was found
  std::string source;  // what told the country; docs/dataset.md lists the words
  std::int64_t ways = 0;
  std::string note;  // why those roads have no legal limits, if they have none
};

/// Where a dataset came from.
struct Provenance {
  std::string source;  // the extract's file name
  std::string vehicle;
  std::string time_zone = "UTC";
  std::int64_t turn_restrictions = 0;
  Tally dropped;
  /// Where a way does not say otherwise.
  bool drives_on_left = false;
  /// What the search adds for entering a road that is for destination traffic only.
  Seconds restricted_penalty{0};
  /// Empty before format 3.
  std::optional<Vehicle> vehicle_facts;
  Holidays holidays;
  /// With the most ways first. Empty if the import did not look for countries.
  std::vector<CountryFinding> countries;
};

class Details;

/// Adds the snapping index and the order of the hierarchy to a road graph, and writes all to
/// `file`.
void write_dataset(AtomicFile& file, const RoadGraph& roads, const Provenance& provenance,
                   const Progress& progress = no_progress);

/// An imported map, mapped read-only, and the hierarchy that follows from it. Any number of threads
/// may use it.
class Dataset {
 public:
  /// Throws Error if the file is missing, damaged, or of a newer version.
  explicit Dataset(const std::filesystem::path& path);
  /// The same, with holidays besides those that the import was given.
  Dataset(const std::filesystem::path& path, const Holidays& more_holidays);
  Dataset(const Dataset&) = delete;
  Dataset& operator=(const Dataset&) = delete;

  const BlockFile& file() const { return file_; }
  const Provenance& provenance() const { return provenance_; }
  const TimeZone& time_zone() const { return time_zone_; }
  const Holidays& holidays() const { return time_zone_.holidays(); }
  const RoadGraph& roads() const { return roads_; }
  /// What only the library itself reads.
  const Details& details() const { return *details_; }
  const SnapIndex& snap_index() const { return snap_index_; }
  const Hierarchy& hierarchy() const { return hierarchy_; }
  const Metric& free_flow_metric() const { return free_flow_; }
  /// Built on first use.
  const Shortcuts& shortcuts() const;

  /// Sizes, bounds and provenance, as JSON.
  std::string describe() const;

 private:
  BlockFile file_;
  Provenance provenance_;
  TimeZone time_zone_;
  RoadGraph roads_;
  std::shared_ptr<const Details> details_;
  SnapIndex snap_index_;
  HierarchyArrays<Owned> contracted_;
  MetricArrays<Owned> customized_;
  Hierarchy hierarchy_;
  Metric free_flow_;
  mutable std::once_flag unpacked_;
  mutable std::optional<Shortcuts> shortcuts_;
};

}  // namespace edsger::graph
