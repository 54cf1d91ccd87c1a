#pragma once

#include "edsger/base/json_writer.hpp"
#include "preprocess/backtest/speeds/whole_trips.hpp"

// Regret, error and coverage: of all trips, by length, and of those through a jam.

namespace edsger::preprocess {

std::string whole_trips_table(std::span<const WholeTrip> trips);
/// Writes the key `whole_trips`.
void write_whole_trips(JsonWriter& json, std::span<const WholeTrip> trips);
/// A row for each trip.
std::string whole_trips_csv(std::span<const WholeTrip> trips);

}  // namespace edsger::preprocess
