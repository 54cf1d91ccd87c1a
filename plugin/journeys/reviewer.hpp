#pragma once

#include <unordered_map>

#include "plugin/journeys/registry.hpp"
#include "src/routing/journey/lookout.hpp"

namespace edsger::plugin::journeys {

/// Reviews the journeys that need it, the most urgent first. Every replica does so for all of them.
/// What has been told is part of a journey, so only the first to store an event tells it. Any
/// thread may call any function.
class Reviewer {
 public:
  using Need = routing::Lookout::Need;

  Reviewer(const Host& host, const Limits& limits, Registry& registry)
      : host_(host), limits_(limits), registry_(registry) {}

  /// Notes which journeys the traffic has changed for. Returns whether it has changed
  /// since the last work.
  bool look_at_traffic();
  /// Works for up to a quarter of a second, on needs from `least` up. Returns whether it has found
  /// any, and so may have left some. Throws Failure.
  bool work(Need least = Need::corridor);
  /// For a read, which is to show the advice for the traffic that it is priced in. Without an id it
  /// is for all journeys. A store that fails leaves them as they are.
  void bring_up_to_date(std::optional<std::string_view> id);

  bool may_meet_incidents(const Followed& journey);

 private:
  struct Watch {
    /// A journey that is replaced or goes to another map has another.
    std::shared_ptr<const routing::JourneyPlan> plan;
    routing::Lookout lookout;
    /// When it was last attended to, as a count of turns.
    std::uint64_t turn = 0;
    /// A version whose review failed, and is not tried again.
    std::weak_ptr<const Followed> failed;
  };
  struct Seen {
    std::shared_ptr<Engine> engine;
    std::shared_ptr<const traffic::Snapshot> snapshot;
  };
  struct Job {
    Need need;
    std::uint64_t turn;
    FollowedPointer journey;
  };

  /// A change of one engine's traffic. Whoever holds one can follow all that come after it.
  struct Change {
    std::uint64_t engine = 0;
    std::optional<routing::TrafficChange> where;
    std::shared_ptr<Change> next;
  };
  /// The work on one journey, which is done on copies and under no lock.
  struct Review {
    Need need;
    Edit edit;
    routing::Lookout lookout;
    std::shared_ptr<const traffic::Snapshot> snapshot;
  };

  void notice_changes();
  Watch& watch_of(const Followed& journey);
  bool has_fallen_silent(const routing::Journey& journey, Instant now) const;
  Need need_of(const FollowedPointer& journey, Instant now);
  std::vector<Job> list_jobs(Need least);
  /// Attends to the first few jobs, and returns how many.
  std::size_t attend_to(std::span<const Job> jobs, Need least);
  /// Returns false if the review has failed.
  bool carry_out(Review& review);
  void commit(std::vector<Review>& reviews);

  const Host& host_;
  const Limits& limits_;
  Registry& registry_;

  /// Set when the traffic changes, until the jobs are listed again.
  std::atomic<bool> has_news_ = false;

  std::mutex mutex_;  // guards the rest, and covers no pricing or search
  std::unordered_map<std::string, Watch> watches_;
  /// By the engine's serial: the traffic that the lookouts know of.
  std::map<std::uint64_t, Seen> seen_;
  std::shared_ptr<Change> last_change_ = std::make_shared<Change>();
  std::uint64_t turns_ = 0;
};

}  // namespace edsger::plugin::journeys
