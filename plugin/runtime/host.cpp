#include "plugin/runtime/host.hpp"

#include <algorithm>
#include <set>

#include "plugin/archive/archive.hpp"
#include "plugin/journeys/journeys.hpp"
#include "plugin/log/log.hpp"
#include "plugin/monitor/route_board.hpp"
#include "plugin/runtime/overwrite_guard.hpp"
#include "plugin/store/repository.hpp"
#include "plugin/system/process.hpp"
#include "src/graph/provenance.hpp"

namespace edsger::plugin {
namespace {

void check_profiles_are_complete(const Fleet& fleet, const TrafficChoice& traffic) {
  std::set<std::string> files;
  for (const auto& engine : fleet) {
    if (engine->profile_date) files.insert(traffic.of(engine->dataset));
  }
  std::ranges::for_each(files, check_is_complete);
}

}  // namespace

Host::Host(std::shared_ptr<Engine> engine)
    : journeys(std::make_shared<journeys::Journeys>(*this)), fleet_{std::move(engine)} {
  reloads_.set(std::make_shared<const Reloads>());
  route_board_.set(std::make_shared<const monitor::RouteBoard>());
}

std::shared_ptr<Engine> Host::engine() const {
  const std::scoped_lock lock(pointers_);
  return fleet_.front();
}

Fleet Host::fleet() const {
  const std::scoped_lock lock(pointers_);
  return fleet_;
}

void Host::add(const std::filesystem::path& dataset, const TrafficChoice& traffic,
               const Holidays& holidays) {
  const std::scoped_lock one_at_a_time(reloading_);
  Fleet larger = fleet();
  larger.push_back(std::make_shared<Engine>(dataset, traffic, *engine(), holidays));
  profile_words(larger);
  Engine& added = *larger.back();
  added.repository->share_with(added.state, added.clock.now());
  const std::scoped_lock lock(pointers_);
  fleet_ = std::move(larger);
}

void Host::settle(const TrafficChoice& traffic, std::vector<Alias> aliases) {
  check_fleet(fleet(), traffic);
  check_profiles_are_complete(fleet(), traffic);
  for (const Alias& alias : aliases) alias.check(fleet());
  aliases_ = std::move(aliases);
}

std::shared_ptr<const monitor::RouteBoard> Host::place_routes(const Fleet& fleet) const {
  if (!config_) return route_board();
  return std::make_shared<const monitor::RouteBoard>(monitor::read_named_routes(config_(), fleet));
}

void Host::name_routes(std::function<Value()> config) {
  config_ = std::move(config);
  route_board_.set(place_routes(fleet()));
}

void Host::keep_readings(std::shared_ptr<archive::Archive> archive) {
  archive_ = std::move(archive);
  engine()->repository->tell_readings(std::bind_front(&archive::Archive::add, archive_));
}

bool Host::reload(const std::filesystem::path& dataset, const TrafficChoice& traffic) {
  return reload(std::array{dataset.string()}, traffic, {});
}

bool Host::reload(std::span<const std::string> datasets, const TrafficChoice& traffic,
                  std::span<const std::string> holidays) {
  const std::scoped_lock one_at_a_time(reloading_);
  Reloads next = *reloads();
  try {
    check_profiles_are_complete(fleet(), traffic);
    Fleet successors;
    std::vector<traffic::LiveState*> states;
    for (const std::string& dataset : datasets) {
      const Holidays days = graph::read_holidays_for(dataset, holidays);
      successors.push_back(std::make_shared<Engine>(dataset, traffic, *engine(), days));
      states.push_back(&successors.back()->state);
    }
    check_fleet(successors, traffic);
    for (const Alias& alias : aliases_) alias.check(successors);
    const auto board = place_routes(successors);
    board->compare_with(*route_board());
    const std::shared_ptr<Engine>& successor = successors.front();
    const std::scoped_lock no_writes(swapping_);
    successor->repository->move_to(
        successor->state, successor->clock.now(),
        [&] {
          const std::scoped_lock lock(pointers_);
          retired_.insert(retired_.end(), fleet_.begin(), fleet_.end());
          fleet_ = successors;
          route_board_.set(board);
        },
        std::span(states).subspan(1));
    next = {next.succeeded + 1, next.failed};
  } catch (const std::exception& error) {
    ++next.failed;
    next.error = error.what();
  }
  if (next.error.empty()) {
    log_info("Reloaded",
             {{"dataset", datasets.front()}, {"traffic", engine()->model.profile().name}});
  } else {
    log_error("Could not reload; the old dataset and profile stay", {{"error", next.error}});
  }
  reloads_.set(std::make_shared<const Reloads>(next));
  return next.error.empty();
}

void Host::free_retired() {
  std::vector<std::shared_ptr<Engine>> unused;
  {
    const std::scoped_lock lock(pointers_);
    for (std::shared_ptr<Engine>& engine : retired_) {
      if (engine.use_count() <= 1) unused.push_back(std::move(engine));
    }
    std::erase(retired_, nullptr);
  }
  if (unused.empty()) return;
  unused.clear();
  return_free_memory();
}

}  // namespace edsger::plugin
