#include "plugin/runtime/upkeep.hpp"

#include <fmt/core.h>

#include "plugin/journeys/journeys.hpp"
#include "plugin/journeys/rows.hpp"
#include "plugin/log/log.hpp"
#include "plugin/store/repository.hpp"
#include "plugin/system/process.hpp"

namespace edsger::plugin {
namespace {

using namespace std::chrono_literals;
using Steady = std::chrono::steady_clock;

/// Returns how long to wait before the next time.
Steady::duration move_to_history(Engine& engine) {
  try {
    engine.repository->expire(engine.clock.now());
    return 1s;
  } catch (const std::exception& error) {
    log_error(fmt::format("Could not move ended incidents to the history: {}", error.what()));
    return 60s;
  }
}

/// New bounds leave the old ones behind, and the scratch space of their customization.
void tighten(Engine& engine) {
  const auto made_at = [&] {
    const auto snapshot = engine.state.snapshot();
    return snapshot->bounds.empty() ? never : snapshot->bounds.back().from;
  };
  const Instant before = made_at();
  engine.state.expire(engine.clock.now());
  engine.state.customize(engine.clock.now());
  if (made_at() != before) return_free_memory();
}

}  // namespace

void look_after_store(const Host& host) {
  host.engine()->repository->look_after_store([&] {
    store::JourneyRows rows;
    for (const auto& journey : host.journeys->registry.all())
      add_rows(rows, nullptr, journey.get());
    return rows;
  });
}

Upkeep::Upkeep(Host& host)
    : thread_([&host](const std::stop_token& stop) {
        // The pause also gathers a burst of writes into one round of customization.
        constexpr auto pause = 100ms;
        Steady::time_point next_look;
        for (Steady::time_point due; !stop.stop_requested(); std::this_thread::sleep_for(pause)) {
          host.free_retired();
          if (Steady::now() >= next_look) {
            look_after_store(host);
            next_look = Steady::now() + 1s;
          }
          const std::shared_ptr<Engine> engine = host.engine();
          if (Steady::now() >= due) due = Steady::now() + move_to_history(*engine);
          try {
            for (const auto& each : host.fleet()) tighten(*each);
          } catch (const std::exception& error) {
            log_error(fmt::format("Could not tighten the bounds: {}", error.what()));
          }
        }
      }) {
  move_to_history(*host.engine());  // so that the first request finds all that recurs
}

}  // namespace edsger::plugin
