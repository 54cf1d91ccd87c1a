#pragma once

#include <thread>

#include "plugin/journeys/reviewer.hpp"
#include "plugin/store/outcome.hpp"

namespace edsger::plugin::journeys {

struct JourneyRequest;
struct Positions;

/// All that clients can do to journeys. A change is stored before it returns. If it throws, as
/// ApiError or Failure, nothing has changed. Any thread may call any function.
class Journeys {
 public:
  explicit Journeys(const Host& host)
      : registry(host, limits), reviewer(host, limits, registry), host_(host) {}

  /// In place of any with that id, whose links it keeps where they mean the same.
  FollowedPointer put(JourneyRequest request);
  /// With the fixes that are stored under its id. Returns false if there is no such journey; those
  /// fixes go all the same.
  bool remove(const std::string& id);
  /// Makes the better route the journey's own. With an `offer`, only if it is still that one. Null
  /// if there is no such journey.
  FollowedPointer accept(std::string_view id, std::optional<std::uint32_t> offer);
  /// With a journey's id, the fixes are all of its vehicle and go to it alone.
  store::Outcome take(Positions positions, std::optional<std::string_view> only = {});
  /// Forgets the journeys and the fixes that are too old.
  void expire();

  /// They are set before the first request.
  Limits limits;
  Registry registry;
  Reviewer reviewer;

 private:
  /// Stores the edits that `make` returns, and asks it again if another change came first.
  void change(const std::function<std::vector<Edit*>()>& make);
  /// The one to forget when the server is full. Throws ApiError if none is finished.
  FollowedPointer oldest_finished() const;

  const Host& host_;
};

/// Starts the thread that keeps journeys caught up, reviewed and expired.
std::jthread look_after(Journeys& journeys);

}  // namespace edsger::plugin::journeys
