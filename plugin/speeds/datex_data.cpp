#include <unordered_map>

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/feeds/fields.hpp"
#include "plugin/speeds/readers.hpp"

// DATEX II's MeasuredDataPublication and ElaboratedDataPublication, versions 2 and 3. Both hold
// <basicData>, of which speeds and travel times count. Speeds are in km/h and times in seconds.

namespace edsger::plugin::speeds {

using feeds::Element;

namespace {

bool lists_sites(Element payload) {
  return payload.type() == "MeasurementSiteTablePublication" ||
         payload.type() == "PredefinedLocationsPublication";
}

/// A payload lies at most this deep: Envelope, Body, operation, container, payload.
void find_speed_payloads(Element element, std::vector<Element>& found, int levels = 4) {
  const std::string_view type = element.type();
  if (type == "MeasuredDataPublication" || type == "ElaboratedDataPublication" ||
      lists_sites(element))
    found.push_back(element);
  if (levels == 0 || type.ends_with("Publication")) return;
  for (const Element child : element.children()) find_speed_payloads(child, found, levels - 1);
}

/// Version 3 wraps a time in <timeValue>.
std::optional<Instant> time_of_data(Element element, const TimeZone& zone) {
  const std::string_view text = (element["timeValue"] ? element["timeValue"] : element).text();
  const std::optional<Instant> time = feeds::parse_feed_time(text, zone);
  if (!time && !text.empty()) throw Error(fmt::format("'{:.40}' is no time", text));
  return time;
}

/// Publishers mark a lane with no result by <dataError>, by -1, or by a count of 0 vehicles.
std::optional<SiteRecord::Channel> channel_of_data(Element data, int index,
                                                   std::optional<double> flow) {
  const Element speed = data["averageVehicleSpeed"];
  const Element holder = speed ? speed : data["travelTime"];
  const std::optional<double> value = parse_number(holder[speed ? "speed" : "duration"].text());
  const std::optional<double> count = parse_number(holder.attribute("numberOfInputValuesUsed"));
  if (!value || *value < 0 || count == 0 || holder["dataError"].is_true()) return std::nullopt;
  if (speed ? kmh(*value) > traffic::fastest_reading : *value == 0) return std::nullopt;
  // With no vehicles to show for it, a speed of 0 is an empty road and no standstill.
  const double vehicles = count.value_or(flow.value_or(0) / 60);
  if (*value == 0 && vehicles <= 0) return std::nullopt;
  const double weight = vehicles > 0 ? std::min(vehicles, 1e6) : 1;
  return speed ? SiteRecord::Channel{index, kmh(*value), weight}
               : SiteRecord::Channel{index, Seconds(*value), weight};
}

void read_site_measurements(Element site, const TimeZone& zone, std::string& id, Batch& batch) {
  id = read_site_id(site["measurementSiteReference"].attribute("id"));
  SiteRecord record{id, time_of_data(site["measurementTimeDefault"], zone)};
  std::vector<std::pair<int, Element>> values;
  std::vector<std::optional<double>> flows;
  for (const Element indexed : site.children()) {
    const Element data = indexed.find("basicData");
    if (const Element flow = data["vehicleFlow"]) {
      flows.push_back(parse_number(flow["vehicleFlowRate"].text()));
    } else if (data["averageVehicleSpeed"] || data["travelTime"]) {
      values.emplace_back(
          std::clamp(parse_number(indexed.attribute("index")).value_or(0), 0.0, 1e6), data);
    }
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    // Flows and speeds list the lanes and classes in the same order.
    const auto channel = channel_of_data(values[i].second, values[i].first,
                                         flows.size() == values.size() ? flows[i] : std::nullopt);
    if (!channel) continue;
    record.channels.push_back(*channel);
    if (const Element own = values[i].second["measurementOrCalculationTime"])
      record.time = time_of_data(own, zone);
  }
  if (record.channels.empty()) {
    throw Error(values.empty() ? "it gives no speed and no travel time"
                               : "each of its values is an error, impossible, or of no vehicles");
  }
  batch.records.push_back(std::move(record));
}

/// `earlier` has the last record of each site, whose channels count for the next of the same time.
void read_elaborated(Element item, Element usual_forecast, std::optional<Instant> usual_time,
                     const TimeZone& zone, std::string& id,
                     std::unordered_map<std::string, std::size_t>& earlier, Batch& batch) {
  constexpr std::size_t most_channels = 64;
  const Element data = item["basicData"];
  const Element location = item.find("pertinentLocation");
  const Element reference = location.find("predefinedLocationReference");
  traffic::Site own = reference ? traffic::Site() : read_datex_place(location);
  own.id = id = reference ? read_site_id(reference.attribute("id")) : id_of_place(own);
  if ((item["forecast"] ? item["forecast"] : usual_forecast).is_true())
    throw Error("it is a forecast, and no measurement");
  const std::string_view vehicles = data.find("vehicleType").text();
  if (!vehicles.empty() && vehicles != "anyVehicle" && vehicles != "car")
    throw Error(fmt::format("it is only for the vehicle type {:.40}", vehicles));
  const auto channel = channel_of_data(data, 0, std::nullopt);
  if (!channel) throw Error("it gives no usable speed or travel time");
  const std::optional<Instant> time = time_of_data(data["measurementOrCalculationTime"], zone);
  SiteRecord record{id, time ? time : usual_time};
  if (const auto before = earlier.find(id); before != earlier.end()) {
    const SiteRecord& other = batch.records[before->second];
    if (other.time == record.time && other.channels.size() < most_channels)
      record.channels = other.channels;
  }
  record.channels.push_back(*channel);
  earlier[id] = batch.records.size();
  batch.records.push_back(std::move(record));
  if (!reference) batch.sites.push_back(std::move(own));
}

}  // namespace

bool is_datex_speeds(const feeds::Document& document) {
  std::vector<Element> payloads;
  if (document.root.xml()) find_speed_payloads(document.root.xml(), payloads);
  return !payloads.empty();
}

feeds::Publication read_datex_speeds(const feeds::Document& document) {
  std::vector<Element> payloads;
  find_speed_payloads(document.root.xml(), payloads);
  const auto batch = std::make_shared<Batch>();
  // A site that is left out has gone silent, and its last reading fades.
  feeds::Publication publication{
      .format = feeds::Format::datex, .scope = feeds::Publication::Scope::records, .speeds = batch};
  std::unordered_map<std::string, std::size_t> earlier;
  for (const Element payload : payloads) {
    if (lists_sites(payload)) {
      read_datex_sites(payload, *batch);
      continue;
    }
    publication.published =
        std::max(publication.published, time_of_data(payload["publicationTime"], document.zone));
    const std::optional<Instant> usual_time = time_of_data(payload["timeDefault"], document.zone);
    const Element forecast = payload["forecastDefault"];
    for (const Element item : payload.children()) {
      if (item.name() == "siteMeasurements") {
        add_or_skip(*batch, [&](std::string& id) {
          read_site_measurements(item, document.zone, id, *batch);
        });
      } else if (item.name() == "elaboratedData" || item.name() == "physicalQuantity") {
        add_or_skip(*batch, [&](std::string& id) {
          read_elaborated(item, forecast, usual_time, document.zone, id, earlier, *batch);
        });
      }
    }
  }
  return publication;
}

}  // namespace edsger::plugin::speeds
