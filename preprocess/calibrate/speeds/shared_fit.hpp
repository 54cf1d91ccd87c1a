#pragma once

#include "preprocess/traces/trips.hpp"
#include "src/traffic/pace/variation.hpp"

namespace edsger::preprocess {

/// The share of the trip factor's variance that a vehicle's consecutive trips have in common. It is
/// the one at which the percentiles of their sums hold best, and with few of them it stays near
/// `assumed`. `means` are the times that were planned for the trips. Empty if no two are in a row.
std::optional<double> fit_shared_by_legs(std::span<const TripSummary> trips,
                                         std::span<const Seconds> means, traffic::Spread spread,
                                         double assumed);

}  // namespace edsger::preprocess
