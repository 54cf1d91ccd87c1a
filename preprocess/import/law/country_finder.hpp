#pragma once

#include <set>

#include "edsger/graph/dataset.hpp"
#include "preprocess/import/law/boundaries.hpp"
#include "preprocess/import/law/speed_laws.hpp"

namespace edsger::preprocess {

/// What tells where a map lies, apart from the map.
struct CountryHints {
  std::optional<Territory> given;
  std::string time_zone;
};

/// Finds whose law holds on each road; docs/dataset.md gives the order of the evidence. It hears of
/// all objects first, and its boundaries are then given their ways and nodes.
class CountryFinder {
 public:
  /// The laws must outlive it.
  CountryFinder(const SpeedLaws& laws, CountryHints hints)
      : laws_(laws), hints_(std::move(hints)) {}

  /// Takes those of any node or way.
  void add_tags(const Tags& tags);
  /// Takes any relation, or a closed way as its own member.
  void add_outline(const Tags& tags, std::span<const OsmFile::Member> members);
  Boundaries& boundaries() { return boundaries_; }
  void end_objects();

  /// For a road with those tags at that place. Each call is counted in the findings.
  const SpeedLaw& law_of(const Tags& tags, graph::Coordinate place);
  std::vector<graph::CountryFinding> findings() const;

 private:
  struct Finding {
    std::optional<Territory> territory;
    std::string_view source = "none";

    auto operator<=>(const Finding&) const = default;
  };
  using Votes = std::map<Territory, std::int64_t>;

  std::optional<Territory> named_by_limit(const Tags& tags) const;
  std::optional<Territory> named_by_address(const Tags& tags) const;
  std::optional<Territory> region_by_votes(const Territory& country) const;
  std::string note_on(const std::optional<Territory>& territory) const;

  const SpeedLaws& laws_;
  CountryHints hints_;
  Boundaries boundaries_;
  std::set<Territory> bordering_;  // those of which the map has any boundary
  Votes votes_;
  std::map<std::string, std::int64_t> state_votes_;  // by a code without its country
  Finding of_the_rest_;                              // for places in no complete boundary
  std::map<Finding, std::int64_t> ways_;
};

}  // namespace edsger::preprocess
