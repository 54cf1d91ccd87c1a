#include <fmt/format.h>

#include "plugin/api/exposition.hpp"
#include "plugin/archive/archive.hpp"
#include "plugin/journeys/journeys.hpp"
#include "plugin/monitor/route_board.hpp"
#include "plugin/services/all.hpp"
#include "plugin/store/repository.hpp"
#include "plugin/system/process.hpp"

namespace edsger::plugin {
namespace {

const Instant started = Clock().now();

void write_requests(Exposition& out, const RequestMetrics& metrics) {
  constexpr auto& buckets = RequestMetrics::buckets;
  std::vector<std::pair<std::string, std::int64_t>> totals;
  out.metric("histogram", "edsger_request_duration_seconds",
             "From a complete request to its answer, with any wait in a queue.");
  for (const auto& [service, histograms] : metrics.services()) {
    for (std::size_t i = 0; i < histograms.size(); ++i) {
      const RequestMetrics::Histogram& histogram = histograms.at(i);
      const int status = RequestMetrics::statuses.at(i);
      if (histogram.nanoseconds == 0) continue;
      const std::string labels = label("service", service) + "," +
                                 label("status", status == 0 ? "other" : std::to_string(status));
      std::int64_t count = 0;
      for (std::size_t b = 0; b <= buckets.size(); ++b) {
        count += histogram.counts.at(b);
        const std::string bound = b < buckets.size() ? fmt::format("{}", buckets.at(b)) : "+Inf";
        out.sample(count, labels + "," + label("le", bound), "_bucket");
      }
      out.sample(static_cast<double>(histogram.nanoseconds) / 1e9, labels, "_sum");
      out.sample(count, labels, "_count");
      totals.emplace_back(labels, count);
    }
  }
  out.counter("edsger_requests_total", "Requests that were answered.");
  for (const auto& [labels, count] : totals) out.sample(count, labels);
}

void write_server(Exposition& out, const ServerCounters& server) {
  out.counter("edsger_requests_shed_total", "Requests that got a 503 for lack of room.")
      .sample(server.shed_queue_full, label("reason", "queue_full"))
      .sample(server.shed_queue_timeout, label("reason", "queue_timeout"))
      .sample(server.shed_memory, label("reason", "memory"))
      .sample(server.shed_connections, label("reason", "connections"));
  out.counter("edsger_requests_stopped_total", "Requests whose work was stopped.")
      .sample(server.stopped_at_deadline, label("reason", "deadline"))
      .sample(server.stopped_client_left, label("reason", "client_left"))
      .sample(server.stopped_for_drain, label("reason", "drain"));
  out.counter("edsger_requests_moved_total", "Quick reads that were slow, and went to a worker.")
      .sample(server.moved_to_worker);
  out.gauge("edsger_requests_queued", "Requests that wait for a worker.").sample(server.queued);
  out.gauge("edsger_workers", "Threads for heavy reads and for writes.").sample(server.workers);
  out.gauge("edsger_buffered_bytes", "Large bodies on their way in or out.")
      .sample(server.buffered_bytes);
  out.gauge("edsger_connections", "Open connections.").sample(server.connections);
  out.gauge("edsger_connections_max", "The cap on them.").sample(server.connection_cap);
  out.counter("edsger_connections_accepted_total", "Connections that were opened.")
      .sample(server.accepted);
  out.counter("edsger_connections_dismissed_total", "Connections that the server gave up.")
      .sample(server.closed_idle, label("reason", "idle"))
      .sample(server.closed_slow, label("reason", "slow"))
      .sample(server.closed_for_room, label("reason", "cap"));
}

void write_feeds(Exposition& out, const store::FeedStatuses& feeds, Instant now) {
  out.gauge("edsger_feed_age_seconds", "Since a feed last confirmed its incidents.");
  for (const auto& [name, feed] : feeds) {
    if (!feed.source) continue;
    out.sample(std::max(0.0, (now - feed.source->confirmed).count()), label("source", name));
  }
  out.gauge("edsger_feed_failures", "Attempts that have failed since a feed's last success.");
  for (const auto& [name, feed] : feeds) out.sample(feed.failures, label("source", name));
  out.gauge("edsger_feed_incidents", "A feed's incidents on the map.");
  for (const auto& [name, feed] : feeds) out.sample(feed.incidents, label("source", name));
}

void write_profile_ages(Exposition& out, const Fleet& fleet, Instant now) {
  out.gauge("edsger_traffic_profile_age_seconds",
            "Since its records end, or its file was changed.");
  for (std::size_t i = 0; i < fleet.size(); ++i) {
    const std::optional<ProfileDate>& date = fleet[i]->profile_date;
    if (!date) continue;
    out.sample(std::round(date->age(now).count()),
               fmt::format("{},{},{}", label("profile", profile_word(fleet, i)),
                           label("traffic", fleet[i]->model.profile().name),
                           label("dated_by", date->basis())));
  }
}

void write_engine(Exposition& out, const Call& call) {
  const graph::Dataset& dataset = call.engine.dataset;
  out.gauge("edsger_info", "What is in service.")
      .sample(1, fmt::format("{},{},{},{}", label("version", EDSGER_VERSION),
                             label("source", dataset.provenance().source),
                             label("profile", dataset.provenance().vehicle),
                             label("traffic", call.engine.model.profile().name)));
  out.gauge("edsger_ready", "0 while the server drains.").sample(!call.host.draining);
  out.gauge("edsger_dataset_bytes", "The dataset's size.").sample(dataset.file().size());
  out.gauge("edsger_incidents", "Incidents on the map.")
      .sample(call.snapshot.incidents->all().size());
  out.gauge("edsger_incidents_unplaced", "Stored incidents that fit no road of any dataset.")
      .sample(call.engine.repository->unplaced()->size());
  out.gauge("edsger_state_ok", "0 while writes cannot be stored.")
      .sample(call.engine.repository->store_trouble().empty());
  out.gauge("edsger_bounds_current", "0 while routes are slower, after a write.")
      .sample(call.snapshot.bounds_are_current);
  if (const auto sharing = call.engine.repository->sharing()) {
    out.gauge("edsger_state_connected", "0 while Redis cannot be used, and writes are refused.")
        .sample(sharing->error.empty());
  }
  const auto reloads = call.host.reloads();
  out.counter("edsger_reloads_total", "Attempts to load the dataset and the profile again.")
      .sample(reloads->succeeded, label("result", "succeeded"))
      .sample(reloads->failed, label("result", "failed"));
  out.gauge("edsger_last_reload_successful", "0 if the files on disk could not be loaded.")
      .sample(reloads->error.empty());
  out.gauge("edsger_loaded_timestamp_seconds", "When the dataset in service was loaded.")
      .sample(reloads->loaded.time_since_epoch().count());
}

void write_journeys(Exposition& out, const journeys::Registry& registry) {
  const journeys::Tally& tally = registry.tally;
  std::array<std::size_t, routing::journey_status_names.size()> by_status{};
  for (const auto& one : registry.all())
    ++by_status.at(static_cast<std::size_t>(one->journey.status()));
  out.gauge("edsger_journeys", "Journeys that are held.");
  for (std::size_t i = 0; i < by_status.size(); ++i)
    out.sample(by_status[i], label("status", routing::journey_status_names[i]));
  out.counter("edsger_fixes_total", "Fixes that were posted.")
      .sample(tally.fixes_applied, label("result", "applied"))
      .sample(tally.fixes_skipped, label("result", "skipped"));
  out.counter("edsger_journey_reviews_total", "Work that traffic or time has caused for journeys.")
      .sample(tally.pricings, label("kind", "odds"))
      .sample(tally.searches, label("kind", "advice"))
      .sample(tally.corridors, label("kind", "corridor"));
  out.counter("edsger_journey_events_total", "Events that this server has stored.");
  for (std::size_t i = 0; i < tally.events.size(); ++i)
    out.sample(tally.events[i], label("type", routing::journey_event_names[i]));
  out.gauge("edsger_event_listeners", "Open streams of events.").sample(tally.listeners);
}

void write_promises(Exposition& out, const journeys::Tally& tally) {
  const auto legs = static_cast<double>(tally.legs);
  const auto for_each_level = [&](double over) {
    for (std::size_t i = 0; over > 0 && i < tally.legs_within.size(); ++i) {
      out.sample(static_cast<double>(tally.legs_within[i]) / over,
                 label("percentile", fmt::format("p{}", routing::Promise::levels[i])));
    }
  };
  out.counter("edsger_journey_legs_total", "Finished legs that were scored against their promise.")
      .sample(legs);
  out.counter("edsger_journey_legs_within_total", "Those that took no longer than a percentile.");
  for_each_level(1);
  out.counter("edsger_journey_leg_seconds_total", "The time that they took.").sample(tally.taken_s);
  out.counter("edsger_journey_leg_error_seconds_total", "How far their p50 was off.")
      .sample(tally.error_s);
  out.gauge("edsger_journey_coverage", "The share of them within a percentile, since the start.");
  for_each_level(legs);
  out.gauge("edsger_journey_error_seconds", "How far p50 was off on average, since the start.");
  if (legs > 0) out.sample(tally.error_s / legs);
}

void write_archive(Exposition& out, const archive::Archive::Status& status) {
  out.gauge("edsger_archive_ok", "0 while readings cannot be archived.")
      .sample(status.warning.empty());
  out.gauge("edsger_archive_bytes", "The archive's size.").sample(status.bytes);
  out.gauge("edsger_archive_waiting", "Readings that wait to be written.").sample(status.waiting);
  out.counter("edsger_archive_readings_total", "Readings that were archived, or found no room.")
      .sample(status.written, label("result", "written"))
      .sample(status.lost, label("result", "lost"));
}

void write_process(Exposition& out) {
  const ProcessUsage usage = process_usage();
  out.gauge("process_resident_memory_bytes", "Resident memory, with the mapped dataset.")
      .sample(usage.resident_bytes);
  out.gauge("process_virtual_memory_bytes", "Address space.").sample(usage.virtual_bytes);
  out.counter("process_cpu_seconds_total", "User and system time.").sample(usage.cpu.count());
  out.gauge("process_start_time_seconds", "When the server started.")
      .sample(started.time_since_epoch().count());
}

Response answer_metrics(Call& call) {
  call.allow_methods({"GET"});
  if (!call.url.rest.empty()) throw ApiError(codes::invalid_url, "The path is /metrics");
  call.url.options.refuse_the_rest();
  Response response{.content_type = "text/plain; version=0.0.4; charset=utf-8"};
  Exposition out(response.body);
  write_requests(out, call.host.requests);
  write_server(out, call.host.server);
  write_engine(out, call);
  write_profile_ages(out, call.host.fleet(), call.now);
  write_feeds(out, *call.engine.repository->feeds(), call.now);
  write_journeys(out, call.host.journeys->registry);
  write_promises(out, call.host.journeys->registry.tally);
  call.host.route_board()->write_gauges(out, call.router);
  if (const auto archive = call.host.archive()) write_archive(out, archive->status());
  write_process(out);
  return response;
}

}  // namespace

Service metrics_service() {
  return {"metrics", "", answer_metrics, always_quick};
}

}  // namespace edsger::plugin
