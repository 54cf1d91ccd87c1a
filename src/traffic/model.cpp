#include "edsger/traffic/model.hpp"

#include "src/traffic/base_metrics.hpp"

namespace edsger::traffic {

Model::Model(const graph::Dataset& dataset, Profile profile)
    : Model(dataset, std::move(profile), RoadPaces()) {}

Model::Model(const graph::Dataset& dataset, Profile profile, RoadPaces paces)
    : dataset_(dataset),
      profile_(thinned_for_cap(std::move(profile), dataset.roads())),
      schedule_(profile_.periods, dataset.time_zone()),
      sections_(dataset, profile_),
      speeds_(std::make_shared<RoadSpeeds>(schedule_, dataset.time_zone(), std::move(paces))),
      metrics_(std::make_shared<BaseMetrics>(dataset, *speeds_)) {}

}  // namespace edsger::traffic
