#include "plugin/journeys/reviewer.hpp"

#include "plugin/log/log.hpp"
#include "plugin/store/repository.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger::plugin::journeys {

using routing::Journey;
using routing::Lookout;

std::unique_lock<std::mutex> Reviewer::take_turn() {
  const std::scoped_lock next_in_line(waiting_);
  return std::unique_lock(reviewing_);
}

bool Reviewer::look_at_traffic() {
  const auto lock = take_turn();
  return notice_changes();
}

bool Reviewer::notice_changes() {
  const Fleet fleet = host_.fleet();
  seen_.erase(seen_.begin(), seen_.lower_bound(fleet.front()->serial));
  bool any = false;
  for (const std::shared_ptr<Engine>& engine : fleet) {
    const auto snapshot = engine->state.snapshot();
    const Seen before = std::exchange(seen_[engine->serial], {engine, snapshot});
    if (!before.snapshot || before.snapshot == snapshot || watches_.empty()) continue;
    const routing::TrafficChange change(engine->model, *before.snapshot, *snapshot);
    if (change.empty()) continue;
    any = true;
    for (const FollowedPointer& journey : registry_.all()) {
      if (journey->engine == engine) watch_of(*journey).lookout.notice(change, journey->journey);
    }
  }
  return any;
}

Reviewer::Watch& Reviewer::watch_of(const Followed& journey) {
  Watch& watch = watches_[journey.id()];
  if (watch.plan != journey.journey.plan) watch = {journey.journey.plan};
  return watch;
}

bool Reviewer::has_fallen_silent(const Journey& journey, Instant now) const {
  return !journey.log.silent && now > journey.due_to_report() + limits_.silent_after &&
         journey.next_stop();
}

Reviewer::Need Reviewer::need_of(const FollowedPointer& journey, Instant now) {
  const Watch& watch = watch_of(*journey);
  if (watch.failed.lock() == journey) return Need::nothing;
  // Looking it up lays it on the new map.
  if (!seen_.contains(journey->engine->serial)) return Need::advice;
  return std::max(watch.lookout.need(journey->journey, now),
                  has_fallen_silent(journey->journey, now) ? Need::odds : Need::nothing);
}

std::vector<Reviewer::Job> Reviewer::list_jobs(Need least) {
  const auto lock = take_turn();
  notice_changes();
  const Instant now = host_.engine()->clock.now();
  const std::vector<FollowedPointer> all = registry_.all();
  std::vector<Job> jobs;
  for (const FollowedPointer& journey : all) {
    if (const Need need = need_of(journey, now); need >= least)
      jobs.push_back({need, watch_of(*journey).turn, journey});
  }
  if (watches_.size() > all.size()) {
    std::erase_if(watches_, [&](const auto& watch) {
      return !std::ranges::binary_search(all, watch.first, {}, &Followed::id);
    });
  }
  std::ranges::stable_sort(jobs, [](const Job& a, const Job& b) {
    return std::tie(b.need, a.turn) < std::tie(a.need, b.turn);
  });
  return jobs;
}

bool Reviewer::work(Need least) {
  using Steady = std::chrono::steady_clock;
  const Steady::time_point end = Steady::now() + std::chrono::milliseconds(250);
  const std::vector<Job> jobs = list_jobs(least);
  for (std::span<const Job> left = jobs; !left.empty() && Steady::now() < end;) {
    // Each batch is one write to the store, and takes some milliseconds.
    const Need need = left.front().need;
    const std::size_t most = need == Need::corridor ? 1 : need == Need::alert ? 48 : 16;
    const std::span<const Job> batch = left.first(std::min(most, left.size()));
    left = left.subspan(batch.size());
    // Alerts come before any advice, also the advice that they lead to.
    if (attend_to(batch, least) ||
        (need == Need::alert && !left.empty() && left.front().need < need))
      break;
  }
  return !jobs.empty();
}

void Reviewer::bring_up_to_date(std::optional<std::string_view> id) {
  // An alert leaves the need for advice, and a fix may come between either and its write.
  constexpr int most_rounds = 4;
  constexpr int most_rounds_for_all = 20;
  if (!registry_.catch_up()) return;
  const auto attend_to_one = [&] {
    const FollowedPointer journey = registry_.find(*id);
    if (!journey) return false;
    {
      const auto lock = take_turn();
      notice_changes();
      if (need_of(journey, journey->engine->clock.now()) < Need::odds) return false;
    }
    attend_to(std::array{Job{.journey = journey}}, Need::odds);
    return true;
  };
  try {
    for (int round = 0; round < (id ? most_rounds : most_rounds_for_all); ++round) {
      if (!(id ? attend_to_one() : work(Need::odds))) return;
    }
  } catch (const store::Failure&) {
  }
}

bool Reviewer::may_meet_incidents(const Followed& journey) {
  const auto lock = take_turn();
  return watch_of(journey).lookout.may_meet_incidents();
}

bool Reviewer::attend_to(std::span<const Job> jobs, Need least) {
  if (!registry_.catch_up()) throw store::Unavailable("the journeys' store cannot be used");
  std::vector<FollowedPointer> journeys;
  for (const Job& job : jobs) {
    if (auto journey = registry_.find(job.journey->id())) journeys.push_back(std::move(journey));
  }
  // Another replica may have told them of an incident that this one is yet to read. So the traffic
  // is read after the journeys, or this one would tell them that it has cleared.
  if (registry_.is_shared()) host_.engine()->repository->catch_up(host_.engine()->clock.now());
  const auto lock = take_turn();
  const bool traffic_has_changed = notice_changes();

  std::vector<std::pair<Edit, Lookout>> reviews;
  for (const FollowedPointer& journey : journeys) {
    cancellation_point();
    const auto seen = seen_.find(journey->engine->serial);
    if (seen == seen_.end()) continue;
    const LiveNavigator navigator(*journey->engine, seen->second.snapshot);
    const Need need = need_of(journey, navigator->now);
    if (need < least) continue;
    Watch& watch = watch_of(*journey);
    watch.turn = ++turns_;
    auto& [edit, lookout] = reviews.emplace_back(Edit::of(journey), watch.lookout);
    Journey& next = edit.after->journey;
    if (has_fallen_silent(next, navigator->now)) {
      next.log.silent = true;
      edit.news.events.push_back({routing::JourneyEvent::Type::silent, navigator->now});
    }
    Tally& tally = registry_.tally;
    ++(need == Need::corridor                            ? tally.corridors
       : need == Need::advice || need == Need::way_round ? tally.searches
                                                         : tally.pricings);
    try {
      lookout.attend(*navigator, next, need, edit.news);
    } catch (const Error& error) {
      log_error("A journey could not be reviewed",
                {{"journey", journey->id()}, {"error", error.what()}});
      watch.failed = journey;
      reviews.pop_back();
    }
  }

  // A journey that has changed meanwhile keeps its need.
  for (std::vector<Edit*> edits;; edits.clear()) {
    std::erase_if(reviews, [&](const auto& review) {
      return review.first.changes_anything() && !registry_.is_current(review.first);
    });
    for (auto& [edit, lookout] : reviews) {
      if (edit.changes_anything()) edits.push_back(&edit);
    }
    if (registry_.commit(edits)) break;
  }
  for (auto& [edit, lookout] : reviews) watch_of(*edit.before).lookout = std::move(lookout);
  return traffic_has_changed;
}

}  // namespace edsger::plugin::journeys
