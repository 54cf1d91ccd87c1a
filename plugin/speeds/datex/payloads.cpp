#include <climits>
#include <set>

#include <fmt/format.h>

#include "plugin/feeds/fields.hpp"
#include "plugin/speeds/datex/reading.hpp"

// MeasuredDataPublication and ElaboratedDataPublication, whose values become records of sites.

namespace edsger::plugin::speeds {
namespace datex {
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

struct IndexedValue {
  Element indexed;
  Element holder;
  Element data;
};

/// `flow` is in vehicles an hour.
Quantity read_measured_value(const IndexedValue& value, std::optional<double> flow,
                             Reading& reading) {
  Quantity quantity = read_quantity(value.holder, value.data, reading);
  SiteRecord::Channel& channel = quantity.channel;
  if (const auto index =
          feeds::read_number("index", value.indexed.attribute("index"), INT_MIN, INT_MAX))
    channel.index = static_cast<int>(*index);
  if (!channel.weight && flow > 0) channel.weight = std::min(flow.value_or(0) / 60, 1e6);
  check_standstill(channel);
  if (!channel.weight && flow == 0) channel.weight = 1e-3;
  if (quantity.location) {
    const std::vector<Element> members = members_of(quantity.location);
    if (!reference_of(members.front()).empty()) {
      reading.note("a value refers to a location of its own, which is taken to be its site's");
      return quantity;
    }
    Place place = read_place(members, reading);
    extent_of_lanes(place.lanes, reading);
    if (!place.site.line.empty())
      channel.place = std::make_shared<traffic::Site>(std::move(place.site));
  }
  return quantity;
}

void read_site_measurements(Element site, const std::string& id, Reading& reading) {
  std::vector<IndexedValue> values;
  std::vector<std::optional<double>> flows;
  std::string_view lack = lack_of_speed({});
  for (const Element indexed : site.children()) {
    const Element holder = indexed[indexed.name()] ? indexed[indexed.name()] : indexed;
    const Element data = current_data(holder, reading);
    if (const Element flow = data["vehicleFlow"]) {
      flows.push_back(flow["dataError"].is_true() ? std::nullopt
                                                  : parse_number(flow["vehicleFlowRate"].text()));
    } else if (lack_of_speed(data).empty()) {
      values.push_back({indexed, holder, data});
    } else if (lack == lack_of_speed({})) {
      lack = lack_of_speed(data);
    }
  }
  if (values.empty()) throw Error(std::string(lack));

  const auto usual_time = time_of_data(site["measurementTimeDefault"], reading.document.zone);
  SiteRecord record{.site = id,
                    .version = parse_number(site["measurementSiteReference"].attribute("version"))};
  std::vector<Quantity> quantities;
  std::set<std::string> causes;
  for (std::size_t i = 0; i < values.size(); ++i) {
    try {
      // Flows and speeds list the lanes and classes in the same order.
      const std::optional<double> flow = flows.size() == values.size() ? flows[i] : std::nullopt;
      Quantity& quantity = quantities.emplace_back(read_measured_value(values[i], flow, reading));
      if (!quantity.time) quantity.time = usual_time;
      record.time = std::max(record.time, quantity.time);
    } catch (const Error& error) {
      if (causes.size() < 3) causes.insert(error.what());
    }
  }
  if (quantities.empty())
    throw Error(fmt::format("each of its values is left out: {}", fmt::join(causes, "; ")));
  // A lane that has not reported for a while must not pass for as recent as the others.
  constexpr std::chrono::minutes same_time(5);
  for (Quantity& quantity : quantities) {
    if (!quantity.time || !record.time || *record.time - *quantity.time <= same_time)
      record.channels.push_back(std::move(quantity.channel));
  }
  reading.batch.records.push_back(std::move(record));
}

/// What holds for elaborated data that does not say.
struct Defaults {
  Element forecast;
  Element period;
  Element time;
};

void read_elaborated(Element item, const Defaults& usual, std::string& id, Reading& reading) {
  const Element data = current_data(item, reading);
  const std::vector<Element> members = members_of(item.find("pertinentLocation"));
  SiteRecord record;
  Place own;
  if (std::ranges::none_of(members, &std::string_view::empty, reference_of)) {
    for (const Element member : members) record.route.push_back(read_site_id(reference_of(member)));
    id = record.route.front();
    if (members.size() == 1) record.route.clear();
  } else {
    own = read_place(members, reading);
    own.site.id = id = id_of_place(own.site);
  }
  if (const std::string_view lack = lack_of_speed(data); !lack.empty())
    throw Error(std::string(lack));
  if (!item["forecast"] && usual.forecast.is_true())
    throw Error("it is a forecast, and no measurement");
  if (!data["measurementOrCalculationPeriod"]) check_period(usual.period);
  Quantity quantity = read_quantity(item, data, reading);
  check_standstill(quantity.channel);
  const LaneValue::Extent lanes = extent_of_lanes(own.lanes, reading);
  if (quantity.channel.extent == LaneValue::Extent::lane) quantity.channel.extent = lanes;
  record.site = id;
  record.time = quantity.time ? quantity.time : time_of_data(usual.time, reading.document.zone);
  record.channels.push_back(std::move(quantity.channel));
  reading.batch.records.push_back(std::move(record));
  if (!own.site.line.empty()) reading.batch.sites.push_back(std::move(own.site));
}

void read_values(Element payload, Reading& reading) {
  std::optional<Instant>& published = reading.publication.published;
  published = std::max(published, time_of_data(payload["publicationTime"], reading.document.zone));
  feeds::Record remarks;
  Parts header(payload["headerInformation"], remarks);
  const std::string unreal = feeds::datex::why_not_real(header.take("informationStatus"));
  if (!feeds::datex::is_public(header)) {
    reading.batch.is_restricted = true;
    reading.note("its publisher restricts who may see it; its speeds count, and routes show them");
  }
  const Defaults usual{payload["forecastDefault"], payload["periodDefault"],
                       payload["timeDefault"]};
  for (const Element item : payload.children()) {
    const bool is_measured = item.name() == "siteMeasurements";
    if (!is_measured && item.name() != "elaboratedData" && item.name() != "physicalQuantity")
      continue;
    add_or_skip(reading.batch, [&](std::string& id) {
      if (is_measured) id = read_site_id(item["measurementSiteReference"].attribute("id"));
      if (!unreal.empty()) throw Error(unreal);
      if (is_measured) return read_site_measurements(item, id, reading);
      read_elaborated(item, usual, id, reading);
    });
  }
}

}  // namespace
}  // namespace datex

bool is_datex_speeds(const feeds::Document& document) {
  std::vector<feeds::Element> payloads;
  if (document.root.xml()) datex::find_speed_payloads(document.root.xml(), payloads);
  return !payloads.empty();
}

feeds::Publication read_datex_speeds(const feeds::Document& document) {
  std::vector<feeds::Element> payloads;
  datex::find_speed_payloads(document.root.xml(), payloads);
  const auto batch = std::make_shared<Batch>();
  // A site that is left out has gone silent, and its last reading fades.
  feeds::Publication publication{
      .format = feeds::Format::datex, .scope = feeds::Publication::Scope::records, .speeds = batch};
  datex::Reading reading{document, publication, *batch};
  for (const feeds::Element payload : payloads)
    (datex::lists_sites(payload) ? datex::read_sites : datex::read_values)(payload, reading);
  feeds::datex::check_version(document.root.xml(), !batch->records.empty() || !batch->sites.empty(),
                              publication);
  return publication;
}

}  // namespace edsger::plugin::speeds
