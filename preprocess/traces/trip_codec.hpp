#pragma once

#include "preprocess/traces/matched_trips.hpp"

// The body of a trip's record in a matched file. Decoding throws Error if the bytes are wrong.

namespace edsger::preprocess {

/// The trip has its `recorded` fixes, and they are stored without loss. Its path may be empty.
std::string encode_trip(const graph::RoadGraph& roads, const MatchedTrip& trip);
/// On the roads that it was encoded for.
MatchedTrip decode_trip(const graph::RoadGraph& roads, std::string_view bytes);
/// The trip as it was before matching, which needs no roads.
RawTrip decode_raw_trip(std::string_view bytes);
/// That version lacks the recorded fixes, so their places on the path stand for them.
MatchedTrip decode_trip_of_version_1(const graph::RoadGraph& roads, std::string_view bytes);

/// The match of those fixes as a file would give it back.
graph::Match round_as_stored(const graph::RoadGraph& roads, const graph::Match& match,
                             std::span<const graph::Fix> recorded);

}  // namespace edsger::preprocess
