#pragma once

#include <cstdio>

#include "edsger/traffic/model.hpp"
#include "edsger/traffic/typical.hpp"
#include "src/graph/match/match.hpp"

namespace edsger::preprocess {

/// The fit sees the week in half hours, from Monday 00:00 by the local clock.
inline constexpr std::size_t half_hours_per_week = 7 * 48;

/// One of the things on which a vehicle spent the time of an observation.
struct Term {
  enum Kind : std::uint32_t { road, turn, start, end };

  Kind kind : 2;
  /// Of the heading, or of the turn among all the dataset's.
  std::uint32_t index : 30;
  /// For a road, its seconds at free flow. For the others, the share of the delay that counts.
  float amount;
};

/// A time that a vehicle took between two known points of its path.
struct Observation {
  float seconds;
  /// What the vehicle profile gives its turns, which is not fitted.
  float fixed_s;
  /// That of its trip.
  std::uint32_t hash;
  Instant time;
  std::uint16_t half_hour;
  /// It is a whole trip along the route that would have been planned, since its own is not known.
  bool is_planned = false;
};

/// Turns a part of a path into terms.
class TermMaker {
 public:
  /// The model must outlive it.
  TermMaker(const traffic::Model& model, std::size_t threads);

  std::uint16_t half_hour(Instant time) const;
  /// Appends the terms from an offset on the first edge to one on the last. Returns the fixed time.
  float add_path(std::span<const graph::PathEdge> path, Metres from, Metres to, Instant time,
                 std::vector<Term>& terms) const;
  Term terminal(Term::Kind kind, graph::EdgeId edge, Metres driven) const;

 private:
  const traffic::Model& model_;
  std::optional<traffic::TypicalDelays> queues_;  // empty if the profile has no chains
};

/// Observations in a temporary file with no name, so that any number can be read many times in
/// little memory. Throws Error if the file cannot be written.
class ObservationLog {
 public:
  using Visit = std::function<void(const Observation&, std::span<const Term>)>;

  ObservationLog();

  void add(const Observation& observation, std::span<const Term> terms);
  /// Nothing may be added afterwards.
  void for_each(const Visit& visit) const;

 private:
  void flush() const;

  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  // The block that is being filled.
  mutable std::vector<Observation> observations_;
  mutable graph::Lists<Id<Observation>, Term> terms_;
};

}  // namespace edsger::preprocess
