#pragma once

#include <optional>

#include "edsger/routing/plan.hpp"
#include "plugin/service.hpp"

namespace edsger::plugin {

/// What an answer says about the spread of a trip's duration. docs/reliability.md describes it.
struct Reliability {
  /// For the routes of a plan. `distribution` is the option of that name.
  static Reliability of(const routing::Plan& plan, const routing::PlanOptions& options,
                        bool distribution);

  /// Writes what to expect of a route, into its open object.
  void write(JsonWriter& json, const routing::Outlook& outlook) const;

  bool distribution = false;
  std::optional<Seconds> budget;
  /// The departure that `arrive_by` gave, and the probability that it was to keep.
  std::optional<Instant> departure;
  double confidence = 0;
  bool has_windows = false;
};

inline constexpr auto percentiles = std::to_array<std::pair<std::string_view, double>>(
    {{"p50", 0.5}, {"p80", 0.8}, {"p90", 0.9}, {"p95", 0.95}});

/// Writes `p50` to `p95` into an open object, each with the time `before` it added.
void write_percentiles(JsonWriter& json, const routing::TravelTime& time,
                       Seconds before = Seconds(0));

}  // namespace edsger::plugin
