#include "plugin/speeds/site_values.hpp"

#include <fmt/core.h>

#include "plugin/speeds/readers.hpp"

namespace edsger::plugin::speeds {
namespace {

/// Whether the place that a value gives for itself is its site's.
bool is_at_site(const traffic::Site& place, const traffic::Site& site) {
  constexpr Metres same_place = 100_m;
  // A point beside a line only marks it.
  if (place.is_point() && !site.is_point()) return true;
  const Degrees off =
      place.bearing && site.bearing ? graph::angle_between(*place.bearing, *site.bearing) : 0_deg;
  return off <= 135_deg && distance(place.line.front(), site.line.front()) <= same_place &&
         distance(place.line.back(), site.line.back()) <= same_place;
}

/// Returns why there are none, or nothing.
std::string pick_values(const SiteRecord& record, const traffic::Site& site,
                        std::vector<LaneValue>& values) {
  if (site.version && record.version > site.version) {
    return fmt::format(
        "it is for version {} of the site, whose indexes may mean other lanes than in version {}; "
        "send the current site table",
        record.version.value_or(0), *site.version);
  }
  bool is_elsewhere = false;
  for (const SiteRecord::Channel& channel : record.channels) {
    if (channel.index && !site.channels.empty() &&
        std::ranges::count(site.channels, *channel.index) == 0)
      continue;
    if (channel.place && !is_at_site(*channel.place, site)) {
      is_elsewhere = true;
    } else {
      values.push_back(channel);
    }
  }
  if (!values.empty() || !record.state.empty()) return {};
  return is_elsewhere ? "its values are for another place than their site"
                      : "by the site table, none of its values is of cars on a driving lane";
}

/// One time for several lines gives them all one speed.
std::vector<SiteValues> values_along_route(const SiteRecord& record, const SiteIntake& intake,
                                           std::string& misfit) {
  std::vector<SiteValues> parts;
  LaneValue value = record.channels.front();
  const Seconds* time = std::get_if<Seconds>(&value.value);
  Metres length;
  for (const std::string& id : record.route) {
    FoundSite found = find_site(id, intake);
    if (time != nullptr && !found.length) {
      misfit = fmt::format("the length of its itinerary is not known, since '{}' is {}", id,
                           found.site != nullptr ? "a point" : "an unknown site");
      return {};
    }
    length += found.length.value_or(0_m);
    misfit = found.misfit;
    if (!found.on.empty()) parts.push_back({std::move(found)});
  }
  if (time != nullptr) value.value = length / *time;
  value.extent = LaneValue::Extent::longer_route;
  for (SiteValues& part : parts) part.values = {value};
  return parts;
}

}  // namespace

FoundSite find_site(const std::string& id, const SiteIntake& intake) {
  FoundSite found;
  for (const auto& [model, sites] : intake.maps) {
    const SiteIndex::Entry* entry = sites->find(id);
    if (entry == nullptr) continue;
    if (found.on.empty()) found.site = &entry->site;
    found.length = std::max(found.length, timed_length(entry->site, entry->placed));
    if (entry->placed.misfit.empty()) found.on.push_back({model, entry});
    if (found.misfit.empty()) found.misfit = entry->placed.misfit;
  }
  if (found.site == nullptr)
    found.misfit = "the site is unknown: it is in neither the profile, --sites nor a site table";
  return found;
}

std::vector<SiteValues> values_by_site(const SiteRecord& record, const SiteIntake& intake,
                                       std::string& misfit) {
  if (!record.route.empty()) return values_along_route(record, intake, misfit);
  const bool has_indexes = !record.channels.empty() && record.channels.front().index;
  std::vector<SiteValues> sides;
  for (std::size_t side = 0; side == 0 || has_indexes; ++side) {
    SiteValues one{find_site(id_of_side(record.site, side), intake)};
    const traffic::Site* site = one.found.site;
    if (side > 0 && (site == nullptr || site->channels.empty())) break;
    std::string why = site == nullptr || one.found.on.empty()
                          ? one.found.misfit
                          : pick_values(record, *site, one.values);
    if (why.empty()) sides.push_back(std::move(one));
    if (misfit.empty()) misfit = std::move(why);
  }
  return sides;
}

}  // namespace edsger::plugin::speeds
