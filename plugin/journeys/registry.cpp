#include "plugin/journeys/registry.hpp"

#include <set>

#include "plugin/journeys/rows.hpp"
#include "plugin/journeys/traces.hpp"
#include "plugin/log/log.hpp"
#include "plugin/store/store.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger::plugin::journeys {

bool Edit::changes_anything() const {
  if (!before || !after) return true;
  const routing::Journey& was = before->journey;
  const routing::Journey& is = after->journey;
  return !news.events.empty() || was.roads != is.roads || was.log != is.log ||
         was.track != is.track;
}

void Registry::attach(std::unique_ptr<store::JourneyStore> store) {
  const std::scoped_lock lock(writing_);
  store_ = std::move(store);
  is_shared_ = store_->shared();
  events.continue_from_store();
  try {
    fetch();
  } catch (const store::Unavailable&) {  // the server starts without it, and catches up later
    if (!is_shared_) throw;
  }
}

bool Registry::catch_up(bool retry) {
  if (!is_shared_) return true;
  if (!retry && failure_.get()) return false;
  const std::scoped_lock lock(writing_);
  try {
    if (retry || !failure_.get()) fetch();
  } catch (const store::Unavailable&) {
  }
  return !failure_.get();
}

void Registry::check_store() const {
  if (const auto failure = failure_.get()) throw store::Unavailable(*failure);
}

void Registry::fetch() {
  const CancellationOverride to_the_end(nullptr);  // the store will not tell of it again
  store::JourneyUpdates updates;
  try {
    updates = store_->catch_up();
    failure_.set(nullptr);
  } catch (const store::Failure& failure) {
    failure_.set(std::make_shared<const std::string>(failure.what()));
    throw store::Unavailable(failure.what());
  }
  std::set<std::string> ids;
  for (const auto& [key, json] : updates.rows) ids.emplace(journey_of(key));
  for (const std::string& id : ids) {
    try {
      install(id, read_rows(updates.rows, id, find_as_is(id).get(), host_.fleet()));
    } catch (const Error& error) {
      log_error("A stored journey is left out", {{"journey", id}, {"error", error.what()}});
      install(id, nullptr);
    }
  }
  events.append(std::move(updates.events));
}

FollowedPointer Registry::find_as_is(std::string_view id) const {
  const std::scoped_lock lock(reading_);
  const auto found = journeys_.find(id);
  return found != journeys_.end() ? found->second : nullptr;
}

bool Registry::is_on_old_map(const Followed& journey) const {
  return journey.engine->serial < host_.engine()->serial;
}

FollowedPointer Registry::find(std::string_view id) {
  FollowedPointer old = find_as_is(id);
  if (!old || !is_on_old_map(*old)) return old;
  // It goes to the new map the way that it would through a restart.
  store::JourneyRows rows;
  add_rows(rows, nullptr, old.get());
  FollowedPointer moved;
  try {
    moved = read_rows(rows, old->id(), nullptr, host_.fleet());
  } catch (const Error& error) {
    log_error("A journey is left out of the new map", {{"journey", id}, {"error", error.what()}});
  }
  const std::scoped_lock lock(writing_);
  if (find_as_is(id) == old) install(old->id(), std::move(moved));
  return find_as_is(id);
}

std::vector<FollowedPointer> Registry::of_vehicle(std::string_view vehicle) {
  std::vector<std::string> ids;
  {
    const std::scoped_lock lock(reading_);
    if (const auto found = ids_by_vehicle_.find(vehicle); found != ids_by_vehicle_.end())
      ids = found->second;
  }
  std::vector<FollowedPointer> found;
  for (const std::string& id : ids) {
    if (FollowedPointer journey = find(id)) found.push_back(std::move(journey));
  }
  return found;
}

std::optional<Registry::Link> Registry::open(std::string_view secret) {
  std::string id;
  {
    const std::scoped_lock lock(reading_);
    const auto found = links_.find(std::hash<std::string_view>()(secret));
    if (found == links_.end()) return std::nullopt;
    id = found->second->id;
  }
  const FollowedPointer journey = find(id);
  if (!journey) return std::nullopt;
  const std::vector<std::string>& links = journey->booking->links;
  const auto link = std::ranges::find(links, secret);
  if (link == links.end()) return std::nullopt;
  return Link{journey, static_cast<std::size_t>(link - links.begin())};
}

std::vector<FollowedPointer> Registry::all() const {
  const std::scoped_lock lock(reading_);
  std::vector<FollowedPointer> found;
  found.reserve(journeys_.size());
  for (const auto& [id, journey] : journeys_) found.push_back(journey);
  return found;
}

std::size_t Registry::size() const {
  const std::scoped_lock lock(reading_);
  return journeys_.size();
}

bool Registry::is_current(const Edit& edit) const {
  if (!edit.before && !edit.after) return !find_as_is(edit.erases_traces);
  return find_as_is(edit.before ? edit.before->id() : edit.after->id()) == edit.before;
}

bool Registry::commit(std::span<Edit* const> edits) {
  if (edits.empty()) return true;
  store::JourneyChange change;
  for (const Edit* edit : edits) {
    if (!edit->erases_traces.empty()) change.erased_traces.push_back(edit->erases_traces);
    if (!edit->before && !edit->after) continue;
    add_rows(change.rows, edit->before.get(), edit->after.get());
    const Booking& booking = edit->after ? *edit->after->booking : *edit->before->booking;
    for (const auto& event : edit->news.events) change.events.push_back(to_json(booking, event));
    for (const auto& part : edit->news.traces) {
      if (limits_.fix_retention > Seconds(0)) change.traces.push_back(to_stored(booking, part));
    }
  }
  check_store();
  const std::scoped_lock lock(writing_);
  const auto are_current = [&] {
    return std::ranges::all_of(edits, [&](const Edit* edit) { return is_current(*edit); });
  };
  if (!write(change, are_current)) return false;
  for (Edit* edit : edits) {
    for (const auto& event : edit->news.events) tally.count(event);
    if (edit->after) edit->after->stored_roads = edit->after->journey.roads;
    if (edit->before || edit->after)
      install(edit->before ? edit->before->id() : edit->after->id(), edit->after);
  }
  try {
    if (!change.events.empty()) fetch();
  } catch (const store::Unavailable&) {  // it has them, and the next catch_up brings them
  }
  return true;
}

void Registry::prune() {
  const std::scoped_lock lock(writing_);
  write({.traces_from = host_.engine()->clock.now() - limits_.fix_retention}, [] { return true; });
  events.append({});
}

bool Registry::write(const store::JourneyChange& change, const std::function<bool()>& is_wanted) {
  constexpr int most_attempts = 32;
  for (int attempt = 1; is_wanted(); ++attempt) {
    try {
      store_->commit(change);
      return true;
    } catch (const store::Conflict&) {
      if (attempt == most_attempts) throw;
    }
    fetch();
  }
  return false;
}

void Registry::install(const std::string& id, FollowedPointer journey) {
  const FollowedPointer old = find_as_is(id);  // it is freed after the lock is released
  const std::scoped_lock lock(reading_);
  const std::hash<std::string_view> hash;
  const bool same_booking = old && journey && old->booking == journey->booking;
  if (old && !same_booking) {
    for (const std::string& secret : old->booking->links) links_.erase(hash(secret));
    const auto ids = ids_by_vehicle_.find(old->booking->vehicle);
    std::erase(ids->second, id);
    if (ids->second.empty()) ids_by_vehicle_.erase(ids);
  }
  if (journey && !same_booking) {
    for (const std::string& secret : journey->booking->links)
      links_[hash(secret)] = journey->booking.get();
    ids_by_vehicle_[journey->booking->vehicle].push_back(id);
  }
  if (journey) {
    journeys_[id] = std::move(journey);
  } else {
    journeys_.erase(id);
  }
}

}  // namespace edsger::plugin::journeys
