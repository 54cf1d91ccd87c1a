#include "plugin/journeys/reviewer.hpp"

#include "plugin/log/log.hpp"
#include "plugin/store/repository.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger::plugin::journeys {

using routing::Journey;
using Steady = std::chrono::steady_clock;

bool Reviewer::look_at_traffic() {
  const std::scoped_lock lock(mutex_);
  notice_changes();
  return has_news_;
}

void Reviewer::notice_changes() {
  const Fleet fleet = host_.fleet();
  seen_.erase(seen_.begin(), seen_.lower_bound(fleet.front()->serial));
  for (const std::shared_ptr<Engine>& engine : fleet) {
    const auto snapshot = engine->state.snapshot();
    const Seen before = std::exchange(seen_[engine->serial], {engine, snapshot});
    if (!before.snapshot || before.snapshot == snapshot || watches_.empty()) continue;
    routing::TrafficChange change(engine->model, *before.snapshot, *snapshot);
    if (change.empty()) continue;
    for (const FollowedPointer& journey : registry_.all()) {
      if (journey->engine == engine) watch_of(*journey).lookout.notice(change, journey->journey);
    }
    last_change_ = last_change_->next =
        std::make_shared<Change>(Change{engine->serial, std::move(change)});
    has_news_ = true;
  }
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
  const std::scoped_lock lock(mutex_);
  notice_changes();
  has_news_ = false;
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
  const Steady::time_point end = Steady::now() + std::chrono::milliseconds(250);
  const std::vector<Job> jobs = list_jobs(least);
  for (std::span<const Job> left = jobs; !left.empty() && Steady::now() < end;) {
    const Need need = left.front().need;
    left = left.subspan(attend_to(left, least));
    // What is more urgent comes first, also the ways round that alerts lead to.
    if (has_news_ || (need == Need::alert && !left.empty() && left.front().need < need)) break;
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
      const std::scoped_lock lock(mutex_);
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
  const std::scoped_lock lock(mutex_);
  return watch_of(journey).lookout.may_meet_incidents();
}

std::size_t Reviewer::attend_to(std::span<const Job> jobs, Need least) {
  // They make one write to the store, which their events wait for.
  constexpr std::size_t most_jobs = 48;
  constexpr std::chrono::milliseconds longest(20);
  if (!registry_.catch_up()) throw store::Unavailable("the journeys' store cannot be used");
  std::vector<FollowedPointer> journeys;
  for (const Job& job : jobs.first(std::min(most_jobs, jobs.size())))
    journeys.push_back(registry_.find(job.journey->id()));
  // Another replica may have told them of an incident that this one is yet to read. So the traffic
  // is read after the journeys, or this one would tell them that it has cleared.
  if (registry_.is_shared()) host_.engine()->repository->catch_up(host_.engine()->clock.now());

  std::unique_lock lock(mutex_);
  notice_changes();
  const std::shared_ptr<const Change> known = last_change_;
  const Steady::time_point end = Steady::now() + longest;
  std::vector<Review> reviews;
  std::size_t done = 0;
  for (; done < journeys.size() && (done == 0 || Steady::now() < end); ++done) {
    const FollowedPointer& journey = journeys[done];
    if (!journey || !seen_.contains(journey->engine->serial)) continue;
    const Need need = need_of(journey, journey->engine->clock.now());
    if (need < least) continue;
    Watch& watch = watch_of(*journey);
    watch.turn = ++turns_;
    Review review{need, Edit::of(journey), watch.lookout,
                  seen_.at(journey->engine->serial).snapshot};
    lock.unlock();
    const bool succeeded = carry_out(review);
    lock.lock();
    if (succeeded) {
      reviews.push_back(std::move(review));
    } else {
      watch_of(*journey).failed = journey;
    }
  }
  lock.unlock();
  commit(reviews);
  lock.lock();
  for (Review& review : reviews) {
    const Followed& journey = *review.edit.after;
    for (const Change* change = known->next.get(); change != nullptr; change = change->next.get()) {
      if (change->engine == journey.engine->serial)
        review.lookout.notice(*change->where, journey.journey);
    }
    watch_of(journey).lookout = std::move(review.lookout);
  }
  return done;
}

bool Reviewer::carry_out(Review& review) {
  auto& [need, edit, lookout, snapshot] = review;
  cancellation_point();
  const LiveNavigator navigator(*edit.after->engine, snapshot);
  Journey& journey = edit.after->journey;
  if (has_fallen_silent(journey, navigator->now)) {
    journey.log.silent = true;
    edit.news.events.push_back({routing::JourneyEvent::Type::silent, navigator->now});
  }
  Tally& tally = registry_.tally;
  const bool searches = need == Need::advice || need == Need::way_round;
  ++(need == Need::corridor ? tally.corridors : searches ? tally.searches : tally.pricings);
  try {
    lookout.attend(*navigator, journey, need, edit.news);
    return true;
  } catch (const Error& error) {
    log_error("A journey could not be reviewed",
              {{"journey", edit.after->id()}, {"error", error.what()}});
    return false;
  }
}

/// Drops those whose journeys have changed meanwhile, which thus keep their needs.
void Reviewer::commit(std::vector<Review>& reviews) {
  for (std::vector<Edit*> edits;; edits.clear()) {
    std::erase_if(reviews, [&](const Review& review) {
      return review.edit.changes_anything() && !registry_.is_current(review.edit);
    });
    for (Review& review : reviews) {
      if (review.edit.changes_anything()) edits.push_back(&review.edit);
    }
    if (registry_.commit(edits)) return;
  }
}

}  // namespace edsger::plugin::journeys
