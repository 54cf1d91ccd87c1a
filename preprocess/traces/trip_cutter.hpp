#pragma once

#include "preprocess/traces/fix_sorter.hpp"
#include "preprocess/traces/lost_steps.hpp"

namespace edsger::preprocess {

/// After a longer silence, the way that a vehicle took is a guess.
inline constexpr Seconds longest_matched_gap = std::chrono::minutes(5);

/// Makes trips of sorted fixes: drops repeats and jumps, and cuts a vehicle's day at its stops.
class TripCutter {
 public:
  TripCutter(const TraceOptions& options, const std::string& file, TraceCounts& counts,
             const std::function<void(RawTrip&&)>& visit)
      : stop_time_(options.stop_time), file_(file), counts_(counts), visit_(visit) {}

  void add(const KeyedFix& fix);
  /// Call it after the last fix of the file.
  void finish();

 private:
  /// Ends the trip or the day whose fixes were added last.
  void flush();
  void cut_day();
  void emit_ends();
  void emit(std::span<const graph::Fix> fixes);
  void leave_out(const std::string& cause, const graph::Fix& example, std::size_t count = 1);

  Seconds stop_time_;
  const std::string& file_;
  TraceCounts& counts_;
  const std::function<void(RawTrip&&)>& visit_;
  std::uint64_t key_ = 0;
  std::uint64_t vehicle_ = 0;
  std::vector<graph::Fix> fixes_;
  LostSteps lost_steps_;
};

/// The trips between the stops inside one that has these fixes. Empty if it has no stop.
std::optional<std::vector<RawTrip>> cut_at_stops(const TripSummary& trip,
                                                 std::span<const graph::Fix> fixes,
                                                 Seconds stop_time);

/// A file and the time and place of a fix, by which a user can find it.
std::string describe_fix(std::string_view file, const graph::Fix& fix);

}  // namespace edsger::preprocess
