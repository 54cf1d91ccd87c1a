#include <fmt/core.h>

#include "plugin/archive/archive.hpp"
#include "plugin/feeds/answers.hpp"
#include "plugin/services/all.hpp"
#include "plugin/store/replica.hpp"

namespace edsger::plugin {
namespace {

void write_reloads(JsonWriter& json, const Reloads& reloads) {
  json.begin_object().key("succeeded").integer(reloads.succeeded);
  json.key("failed").integer(reloads.failed);
  json.key("loaded").string(format_instant(reloads.loaded));
  if (!reloads.error.empty()) json.key("error").string(reloads.error);
  json.end_object();
}

void write_traffic_profiles(JsonWriter& json, const Fleet& fleet, Instant now) {
  json.begin_array();
  for (std::size_t i = 0; i < fleet.size(); ++i) {
    json.begin_object().key("profile").string(profile_word(fleet, i));
    json.key("name").string(fleet[i]->model.profile().name);
    if (const std::optional<ProfileDate>& date = fleet[i]->profile_date) {
      json.key("age_s").number(date->age(now).count(), 0);
      json.key("dated").string(format_instant(date->time)).key("dated_by").string(date->basis());
    } else {
      json.key("age_s").null();
    }
    json.end_object();
  }
  json.end_array();
}

void write_aliases(JsonWriter& json, const Fleet& fleet, std::span<const Alias> aliases,
                   Instant now) {
  json.begin_array();
  for (const Alias& alias : aliases) {
    const std::size_t position = meaning_of(alias.name(), fleet, aliases).position;
    json.begin_object().key("name").string(alias.name());
    json.key("profile").string(profile_word(fleet, position));
    if (const auto departure = alias.departure(*fleet[position], now))
      json.key("depart_at").string(format_instant(*departure));
    if (const auto confidence = alias.confidence()) json.key("confidence").number(*confidence);
    json.end_object();
  }
  json.end_array();
}

void write_archive_status(JsonWriter& json, const archive::Archive::Status& status) {
  json.begin_object();
  for (const auto& [key, count] : {std::pair("bytes", status.bytes),
                                   {"limit_bytes", status.limit_bytes},
                                   {"written", status.written},
                                   {"waiting", status.waiting},
                                   {"lost", status.lost}})
    json.key(key).integer(static_cast<std::int64_t>(count));
  if (!status.warning.empty()) json.key("warning").string(status.warning);
  json.end_object();
}

/// All that an operator should look at, but for feeds.
void write_warnings(JsonWriter& json, const Call& call, const std::string& store_trouble,
                    std::size_t unplaced) {
  const auto warn = [&](std::string_view code, const std::string& message) {
    if (message.empty()) return;
    json.begin_object()
        .key("code")
        .string(code)
        .key("message")
        .string(valid_utf8(message))
        .end_object();
  };
  json.begin_array();
  warn("NotStored", store_trouble);
  if (unplaced > 0) {
    warn("UnplacedIncidents",
         fmt::format("{} no road of the map, and {} left out of routes; /incidents/v1 says why",
                     unplaced == 1 ? "1 incident fits" : fmt::format("{} incidents fit", unplaced),
                     unplaced == 1 ? "is" : "are"));
  }
  warn("NotReloaded", call.host.reloads()->error);
  if (const auto archive = call.host.archive()) warn("NotArchived", archive->status().warning);
  json.end_array();
}

Response answer_health(Call& call) {
  call.allow_methods({"GET"});
  if (!call.url.rest.empty()) throw ApiError(codes::invalid_url, "The path is /health");
  call.url.options.refuse_the_rest();
  const graph::Provenance& provenance = call.engine.dataset.provenance();
  const bool ready = !call.host.draining;
  Response response{.status = ready ? 200 : codes::draining.status,
                    .headers = {{"Cache-Control", "no-store"}}};
  JsonWriter json(response.body);
  json.begin_object().key("code").string(ready ? "Ok" : codes::draining.name);
  if (!ready) json.key("message").string("The server is about to stop");
  const std::string store_trouble = call.engine.repository->store_trouble();
  const std::size_t unplaced = call.engine.repository->unplaced()->size();
  json.key("status").string(!ready ? "draining" : store_trouble.empty() ? "ok" : "degraded");
  write_warnings(json.key("warnings"), call, store_trouble, unplaced);
  json.key("ready").boolean(ready);
  json.key("version").string(EDSGER_VERSION);
  json.key("now").string(format_instant(call.now));
  json.key("source").string(provenance.source);
  json.key("profile").string(provenance.vehicle);
  const Fleet fleet = call.host.fleet();
  json.key("profiles").string(profile_words(fleet));
  write_aliases(json.key("aliases"), fleet, call.host.aliases(), call.now);
  json.key("timezone").string(provenance.time_zone);
  json.key("traffic").string(call.engine.model.profile().name);
  write_traffic_profiles(json.key("traffic_profiles"), fleet, call.now);
  json.key("incidents").integer(std::ssize(call.snapshot.incidents->all()));
  json.key("unplaced_incidents").integer(static_cast<std::int64_t>(unplaced));
  json.key("bounds_current").boolean(call.snapshot.bounds_are_current);
  feeds::write_feeds(json, *call.engine.repository, call.now);
  store::write_sharing(json, *call.engine.repository, call.now);
  if (const auto archive = call.host.archive())
    write_archive_status(json.key("archive"), archive->status());
  write_reloads(json.key("reloads"), *call.host.reloads());
  json.end_object();
  return response;
}

}  // namespace

Service health_service() {
  return {"health", "", answer_health, always_quick};
}

}  // namespace edsger::plugin
