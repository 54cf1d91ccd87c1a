#include "plugin/journeys/traces.hpp"

#include <fmt/core.h>

#include "plugin/journeys/rows.hpp"
#include "plugin/store/history.hpp"

namespace edsger::plugin::journeys {

store::StoredTrace to_stored(const Booking& booking, const routing::TracePart& part) {
  store::StoredTrace stored{booking.id, part.fixes.front().time};
  JsonWriter json(stored.json);
  json.begin_object().key("vehicle").string(booking.vehicle);
  json.key("start").number(part.start.time_since_epoch().count(), 3);
  json.key("is_last").boolean(part.is_last);
  write_fixes(json.key("fixes"), part.fixes);
  json.end_object();
  return stored;
}

void export_traces(store::JourneyStore& store, Instant since,
                   const std::function<void(std::string_view)>& write) {
  write("trip,vehicle,time,lon,lat\n");
  std::string trip;
  std::vector<graph::Fix> fixes;
  store.read_traces([&](const store::StoredTrace& stored) {
    const Value part = Value::parse_json(stored.json, "a trace");
    const Instant start(Seconds(part.at("start").number()));
    const std::string name = fmt::format("{} {}", stored.journey, format_instant(start));
    if (std::exchange(trip, name) != name) fixes.clear();
    std::ranges::copy(read_fixes(part.at("fixes")), std::back_inserter(fixes));
    // A leg whose first fixes have been forgotten is no whole trip.
    if (!part.at("is_last").boolean() || start < since || fixes.size() < 2 ||
        fixes.front().time > start + Seconds(1))
      return;
    const std::string names =
        store::csv_cell(trip) + ',' + store::csv_cell(part.at("vehicle").string());
    std::string rows;
    for (const auto& [point, time] : std::exchange(fixes, {})) {
      rows += fmt::format("{},{:.13g},{:.6f},{:.6f}\n", names, time.time_since_epoch().count(),
                          point.lon(), point.lat());
    }
    write(rows);
  });
}

}  // namespace edsger::plugin::journeys
