#include "edsger/traffic/model.hpp"

#include "src/traffic/bounds/base_metrics.hpp"
#include "src/traffic/typical/typical_speeds.hpp"

namespace edsger::traffic {

Model::Model(const graph::Dataset& dataset,
             Profile profile)  // NOLINT(performance-unnecessary-value-param)
    : Model(dataset, profile, profile.typical ? profile.typical->lay_over(dataset) : RoadPaces()) {}

Model::Model(const graph::Dataset& dataset, Profile profile, RoadPaces paces)
    : dataset_(dataset),
      profile_(thinned_for_cap(std::move(profile), dataset.roads())),
      schedule_(profile_.periods, dataset.time_zone()),
      sections_(dataset, profile_),
      speeds_(std::make_shared<RoadSpeeds>(dataset, schedule_, profile_.periods, std::move(paces))),
      metrics_(std::make_shared<BaseMetrics>(dataset, *speeds_)) {}

}  // namespace edsger::traffic
