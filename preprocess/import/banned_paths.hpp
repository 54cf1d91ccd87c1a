#pragma once

#include "preprocess/import/restrictions.hpp"
#include "preprocess/import/tags/timetables.hpp"

namespace edsger::preprocess {

/// Rewrites the turns so that no route contains a banned path, and every other route stays.
///
/// The graph becomes the product of itself and an Aho-Corasick automaton: for each beginning of a
/// banned path there is a copy of its last edge, which stands for having come that way. So the
/// search needs to know nothing of restrictions, and they may overlap. A path that is banned only
/// at times stays, and ends on a copy with that timetable.
void ban_paths(graph::RoadArrays<graph::Owned>& roads, std::span<const Ban> bans,
               Timetables& timetables);

}  // namespace edsger::preprocess
