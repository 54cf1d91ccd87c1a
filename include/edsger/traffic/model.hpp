#pragma once

#include <memory>

#include "edsger/graph/dataset.hpp"
#include "edsger/traffic/cap.hpp"
#include "edsger/traffic/profile.hpp"
#include "edsger/traffic/schedule.hpp"
#include "edsger/traffic/section_tables.hpp"

namespace edsger::traffic {

// These are private to the library.
class BaseMetrics;
class RoadSpeeds;
struct RoadPaces;

/// A traffic profile laid over a dataset: all that stays the same from one request to the next.
/// Any number of threads may use it. The dataset must outlive it.
class Model {
 public:
  Model(const graph::Dataset& dataset, Profile profile);
  /// With these typical speeds in place of the profile's.
  Model(const graph::Dataset& dataset, Profile profile, RoadPaces paces);
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  const graph::Dataset& dataset() const { return dataset_; }
  const graph::RoadGraph& roads() const { return dataset_.roads(); }
  const Profile& profile() const { return profile_; }
  const Schedule& schedule() const { return schedule_; }
  const SectionTables& sections() const { return sections_; }
  const RoadSpeeds& speeds() const { return *speeds_; }
  const BaseMetrics& metrics() const { return *metrics_; }

 private:
  const graph::Dataset& dataset_;
  Profile profile_;
  Schedule schedule_;
  SectionTables sections_;
  std::shared_ptr<const RoadSpeeds> speeds_;
  std::shared_ptr<const BaseMetrics> metrics_;
};

}  // namespace edsger::traffic
