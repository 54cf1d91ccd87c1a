#include <fmt/core.h>

#include "plugin/answers/geojson.hpp"
#include "plugin/answers/map_view.hpp"
#include "plugin/services/all.hpp"
#include "plugin/speeds/known_sites.hpp"
#include "plugin/store/repository.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger::plugin {
namespace {

using speeds::KnownSites;
using speeds::SiteIndex;
using speeds::SiteStatus;

/// A site as it lies on one dataset of the fleet.
struct ShownSite {
  const SiteIndex::Listed* listed;
  std::size_t position;
};

/// Null if there is none.
const SiteIndex::Listed* find_listed(const KnownSites& known, const std::string& id) {
  const auto id_of = [](const SiteIndex::Listed& one) -> const std::string& {
    return one.entry->site.id;
  };
  const auto found = std::ranges::lower_bound(*known.sites, id, {}, id_of);
  return found != known.sites->end() && id_of(*found) == id ? &*found : nullptr;
}

/// On the first dataset that has a road for it, or else on the first of all.
ShownSite on_first_road(std::span<const KnownSites> maps, const SiteIndex::Listed& listed) {
  for (std::size_t i = 1; i < maps.size() && listed.entry->placed.road.empty(); ++i) {
    const SiteIndex::Listed* other = find_listed(maps[i], listed.entry->site.id);
    if (other != nullptr && !other->entry->placed.road.empty()) return {other, i};
  }
  return {&listed, 0};
}

void write_text_or_null(JsonWriter& json, std::string_view key, std::string_view text) {
  json.key(key);
  if (text.empty()) {
    json.null();
  } else {
    json.string(text);
  }
}

/// Every site has every property, so that a table of them has the same columns at all times.
void write_site(JsonWriter& json, const graph::RoadGraph& roads, const SiteIndex::Listed& listed,
                const SiteStatus& status, Instant now) {
  constexpr double none = std::numeric_limits<double>::quiet_NaN();  // it is written as null
  const auto& [site, placed] = *listed.entry;
  const auto* reading = status.reading;
  json.key("id").string(site.id);
  json.key("origin").string(SiteIndex::origin_names.at(static_cast<std::size_t>(listed.origin)));
  write_text_or_null(json, "source", status.source);
  json.key("status").string(SiteStatus::kind_names.at(static_cast<std::size_t>(status.kind)));
  json.key("counts").boolean(status.kind == SiteStatus::Kind::live);
  write_text_or_null(json, "reason", status.reason);
  const bool has_speed = reading != nullptr && reading->state.empty() && !status.is_restricted;
  json.key("speed_kmh").number(has_speed ? in_kmh(reading->speed) : none, 1);
  write_text_or_null(json, "state", reading != nullptr ? std::string_view(reading->state) : "");
  write_text_or_null(json, "time", reading != nullptr ? format_instant(reading->time) : "");
  json.key("age_s").number(reading != nullptr ? std::max(0.0, (now - reading->time).count()) : none,
                           0);
  json.key("typical_kmh").number(status.typical ? in_kmh(*status.typical) : none, 1);
  json.key("free_flow_kmh").number(status.free_flow ? in_kmh(*status.free_flow) : none, 1);
  const bool has_road = !placed.road.empty();
  write_text_or_null(json, "road",
                     has_road ? road_label(roads, placed.road[placed.road.size() / 2]) : "");
  json.key("length_m").number(has_road ? placed.link.length.count() : none, 1);
  json.key("bearing").number(site.bearing ? std::fmod(site.bearing->count() + 360, 360) : none, 1);
}

/// All of them, or the one that the path names.
Response answer_sites(Call& call) {
  constexpr auto shapes = std::to_array<std::string_view>({"place", "road"});
  call.allow_methods({"GET"});
  const MapView view = MapView::take(call);
  const bool as_roads = call.url.options.take_word("geometry", shapes) == 1;
  call.url.options.refuse_the_rest();

  auto no_reload = call.host.hold_engine();  // the sites must be those of these datasets
  const Fleet fleet = call.host.fleet();
  const auto maps = call.engine.repository->known_sites();
  no_reload.unlock();
  std::span<const SiteIndex::Listed> wanted = *maps->front().sites;
  if (!call.url.rest.empty()) {
    const SiteIndex::Listed* one = find_listed(maps->front(), call.url.rest);
    if (one == nullptr)
      throw ApiError(codes::not_found, fmt::format("There is no site '{}'", call.url.rest));
    wanted = {one, 1};
  }
  std::vector<std::string> words;
  for (std::size_t i = 0; i < fleet.size(); ++i) words.push_back(profile_word(fleet, i));

  return view.answer("sites", call.now, [&](JsonWriter& json) {
    for (const SiteIndex::Listed& first : wanted) {
      cancellation_point();
      const auto [listed, position] = on_first_road(*maps, first);
      const traffic::Model& model = fleet[position]->model;
      const auto& [site, placed] = *listed->entry;
      std::vector<graph::Coordinate> road;
      for (std::size_t i = 0; as_roads && i < placed.road.size(); ++i)
        model.roads().append_shape(placed.road[i], road);
      const std::vector<graph::Coordinate>& shape = road.empty() ? site.line : road;
      if (!view.shows(shape)) continue;
      view.begin_item(json, site.id);
      write_site(json, model.roads(), *listed,
                 SiteStatus((*maps)[position], *listed, model, call.now), call.now);
      json.key("profile").string(words[position]);
      write_place(view.geometry(json), shape);
      json.end_object();
    }
  });
}

}  // namespace

Service sites_service() {
  return {"sites", "v1", answer_sites};
}

}  // namespace edsger::plugin
