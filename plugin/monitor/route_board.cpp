#include "plugin/monitor/route_board.hpp"

#include <condition_variable>

#include "plugin/answers/reliability.hpp"
#include "plugin/api/exposition.hpp"
#include "plugin/log/log.hpp"
#include "plugin/monitor/route_times.hpp"
#include "plugin/runtime/host.hpp"

namespace edsger::plugin::monitor {
namespace {

/// As in the answers, so that both show the same figure.
double in_tenths(double figure) {
  return std::round(10 * figure) / 10;
}

}  // namespace

struct RouteBoard::Gauges {
  /// The times' encounters may be counted, but their incidents have gone with this.
  std::weak_ptr<const traffic::Snapshot> snapshot;
  Instant as_of;
  RouteTimes times;
};

const NamedRoute* RouteBoard::find(std::string_view name) const {
  const auto found = std::ranges::find(routes_, name, &NamedRoute::name);
  return found != routes_.end() ? &*found : nullptr;
}

void RouteBoard::compare_with(const RouteBoard& before) const {
  constexpr double redrawn = 0.01;  // mappers move roads by less
  for (const NamedRoute& route : routes_) {
    const NamedRoute* old = before.find(route.name);
    if (old == nullptr || std::abs(route.length / old->length - 1) <= redrawn) continue;
    log_warning("A named route has other roads than before",
                {{"route", route.name},
                 {"metres", std::lround(route.length.count())},
                 {"before", std::lround(old->length.count())}});
  }
}

bool RouteBoard::refresh(std::size_t position, routing::Router& router) const {
  constexpr Seconds recent(15);
  const NamedRoute& route = routes_[position];
  const auto snapshot = route.engine->state.snapshot();
  const Instant now = route.engine->clock.now();
  const auto last = gauges_[position].get();
  if (last && last->snapshot.lock() == snapshot && std::chrono::abs(now - last->as_of) < recent)
    return false;
  RouteTimes times(route, *snapshot, now, router);
  gauges_[position].set(std::make_shared<const Gauges>(Gauges{snapshot, now, std::move(times)}));
  return true;
}

void RouteBoard::write_gauges(Exposition& out, routing::Router& router) const {
  if (routes_.empty()) return;
  Metres allowance = 200_km;
  std::vector<std::shared_ptr<const Gauges>> all;
  std::vector<std::string> labels;
  out.gauge("edsger_route_info", "The named routes.");
  for (std::size_t i = 0; i < routes_.size(); ++i) {
    const NamedRoute& route = routes_[i];
    // The work goes with the length, but no route is free.
    const Metres cost = std::max(route.length, 10_km);
    if (cost <= allowance && refresh(i, router)) allowance -= cost;
    all.push_back(gauges_[i].get());
    labels.push_back(label("route", route.name));
    out.sample(
        1, labels[i] + "," + label("title", route.title) + "," + label("profile", route.profile));
  }
  out.gauge("edsger_route_length_meters", "A named route's length.");
  for (std::size_t i = 0; i < routes_.size(); ++i)
    out.sample(in_tenths(routes_[i].length.count()), labels[i]);

  using Figure = std::function<double(const RouteTimes&)>;
  const auto gauge = [&](std::string_view name, std::string_view help, const Figure& figure) {
    out.gauge(name, help);
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (all[i]) out.sample(in_tenths(figure(all[i]->times)), labels[i]);
    }
  };
  gauge("edsger_route_duration_seconds", "Its expected time. +Inf if a closure on it has no end.",
        [](const RouteTimes& times) { return times.outlook.mean.count(); });
  gauge("edsger_route_usual_seconds", "The same with no incident or measurement.",
        [](const RouteTimes& times) { return times.usual.count(); });
  gauge("edsger_route_free_flow_seconds", "Its time with no traffic.",
        [](const RouteTimes& times) { return times.outlook.free_flow.count(); });
  gauge("edsger_route_in_an_hour_seconds", "Its expected time for one who leaves in an hour.",
        [](const RouteTimes& times) { return times.in_an_hour.count(); });
  gauge("edsger_route_closed", "1 if one who leaves now will probably find it closed.",
        [](const RouteTimes& times) { return times.closed ? 1.0 : 0.0; });
  gauge("edsger_route_incidents", "The reported incidents on it.", [](const RouteTimes& times) {
    return static_cast<double>(times.outlook.encounters.size());
  });
  out.gauge("edsger_route_percentile_seconds", "The time that is enough with some probability.");
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (!all[i]) continue;
    for (const auto& [name, probability] : percentiles) {
      out.sample(in_tenths(all[i]->times.outlook.travel_time.quantile(probability).count()),
                 labels[i] + "," + label("percentile", name));
    }
  }
  out.gauge("edsger_route_age_seconds", "Since its figures were worked out.");
  const Instant now = routes_.front().engine->clock.now();
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (all[i]) out.sample(in_tenths(std::max(0.0, (now - all[i]->as_of).count())), labels[i]);
  }
}

std::jthread keep_fresh(const Host& host) {
  return std::jthread([&host](const std::stop_token& stop) {
    using Steady = std::chrono::steady_clock;
    std::mutex unshared;
    std::unique_lock lock(unshared);
    std::condition_variable_any stopping;
    while (!stop.stop_requested()) {
      const Steady::time_point start = Steady::now();
      try {
        const auto board = host.route_board();
        routing::Router router;
        for (std::size_t i = 0; i < board->routes().size() && !stop.stop_requested(); ++i)
          board->refresh(i, router);
      } catch (const std::exception& error) {
        log_error("Could not time the named routes", {{"error", error.what()}});
      }
      const auto rest =
          std::max<Steady::duration>(9 * (Steady::now() - start), std::chrono::seconds(1));
      stopping.wait_for(lock, stop, rest, [] { return false; });
    }
  });
}

}  // namespace edsger::plugin::monitor
