#pragma once

#include <functional>
#include <string>

#include "preprocess/import/tags/condition.hpp"
#include "preprocess/import/tags/tags.hpp"
#include "preprocess/import/vehicle_profile.hpp"

namespace edsger::preprocess {

/// One value that a key has for the vehicle.
struct Clause {
  std::string_view key;  // of its tag
  std::string value;     // in lower case
  Condition when;
  bool for_destination = false;  // only for trips that start or end there
  bool names_mode = false;
};

enum class Along : std::uint8_t { forward, backward, either };

/// The part of a way that tags are read for.
struct WayPart {
  Along along = Along::either;
  /// From the left. If it is empty, tags by lane are left out.
  std::optional<std::size_t> lane;
};

/// Reads tags of the form KEY[:MODE][:lanes][:forward|backward][:conditional] for one vehicle.
class ClauseReader {
 public:
  using Complain = std::function<void(std::string_view key, std::string_view value)>;

  /// `complain` hears of each tag with a condition that cannot be read, which is then left out.
  ClauseReader(const VehicleProfile& vehicle, Complain complain);

  /// Each clause overrides those before it where it holds: a more specific mode overrides a lane,
  /// which overrides a direction, which overrides a condition.
  std::vector<Clause> read(const Tags& tags, std::string_view key, WayPart part = {}) const {
    return read(tags, key, part, modes_);
  }
  /// The access tags for the modes whose bans also bind the vehicle.
  std::vector<Clause> read_barred_with(const Tags& tags, WayPart part) const {
    return read(tags, "access", part, barred_with_);
  }
  /// The most lanes that any tag with that key lists for the vehicle.
  std::size_t count_lanes(const Tags& tags, std::string_view key, Along along) const;

  /// That a request's vehicle is over a limit, in metres or tonnes.
  Condition exceeds(graph::Measure measure, double limit) const;

 private:
  /// A class of vehicle that a key may name, and when the vehicle is of it.
  struct Mode {
    std::string name;
    Condition fits;
  };
  struct Qualifiers;

  static std::optional<Qualifiers> qualifiers_of(std::string_view tag, std::string_view key,
                                                 Along along, std::span<const Mode> modes);
  std::vector<Clause> read(const Tags& tags, std::string_view key, WayPart part,
                           std::span<const Mode> modes) const;

  // In conditional_tags.cpp.
  void add_conditional(const Clause& tag, std::string_view text, std::optional<std::size_t> lane,
                       std::vector<Clause>& clauses) const;
  std::optional<Condition> read_condition(std::string_view text, Clause& clause) const;
  std::optional<Condition> read_comparison(std::string_view text) const;

  const VehicleProfile& vehicle_;
  Complain complain_;
  std::vector<Mode> modes_;  // the most specific first
  std::vector<Mode> barred_with_;
};

/// One lane's part of a value such as "yes|no", or the whole if there is no lane. It is empty if
/// the value says nothing of that lane.
std::string_view value_for_lane(std::string_view value, std::optional<std::size_t> lane);

}  // namespace edsger::preprocess
