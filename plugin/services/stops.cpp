#include <fmt/core.h>

#include "plugin/services/all.hpp"
#include "plugin/stop_list/stop_list.hpp"

namespace edsger::plugin {
namespace {

std::string as_wall_clock(std::optional<std::chrono::minutes> clock) {
  return clock ? fmt::format("{:02}:{:02}", clock->count() / 60, clock->count() % 60) : "";
}

void write_listed_stop(JsonWriter& json, const stop_list::Stop& stop) {
  json.begin_object().key("row").integer(stop.row);
  json.key("name").string(stop.name).key("address").string(stop.address).key("location");
  if (stop.location) {
    traffic::write_coordinate(json, *stop.location);
  } else {
    json.null();
  }
  json.key("service_time");
  stop.service_time ? json.integer(std::lround(stop.service_time->count())) : json.null();
  json.key("opens").string(as_wall_clock(stop.window.opens));
  json.key("closes").string(as_wall_clock(stop.window.closes));
  json.key("role").string(stop_list::role_names.at(static_cast<std::size_t>(stop.role)));
  json.end_object();
}

Response answer_stops(Call& call) {
  call.allow_methods({"POST"});
  if (call.url.take_segment().empty() || !call.url.rest.empty())
    throw ApiError(codes::invalid_url, "Expected /stops/v1/{profile}");
  call.url.options.refuse_the_rest();

  const graph::Dataset& dataset = call.engine.dataset;
  const stop_list::StopList list =
      stop_list::read_stop_list(call.body_in_utf8("The file", stop_list::most_bytes),
                                {dataset.snap_index().bounds(), dataset.time_zone(), call.now});
  return ok([&](JsonWriter& json) {
    json.key("stops").begin_array();
    for (const stop_list::Stop& stop : list.stops) write_listed_stop(json, stop);
    json.end_array().key("date");
    list.date ? json.string(stop_list::iso_date(*list.date)) : json.null();
    json.key("skipped").begin_array();
    for (const auto& [row, reason] : list.skipped)
      json.begin_object().key("row").integer(row).key("reason").string(reason).end_object();
    json.end_array().key("notes").begin_array();
    for (const std::string& note : list.notes.sentences()) json.string(note);
    json.end_array();
  });
}

}  // namespace

Service stops_service() {
  return {"stops", "v1", answer_stops};
}

}  // namespace edsger::plugin
