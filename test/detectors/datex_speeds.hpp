#pragma once

#include "test/detectors/two_way_road.hpp"

// Publications of one site, "s", in DATEX II 2 or 3.

namespace edsger::test {

/// "a/b" and "x" give <a><b>x</b></a>. A name may be followed by attributes.
inline std::string nest(std::string_view path, std::string inner = {}) {
  std::vector<std::string_view> tags = split(path, '/');
  std::ranges::reverse(tags);
  for (const std::string_view tag : tags)
    inner = fmt::format("<{}>{}</{}>", tag, inner, tag.substr(0, tag.find(' ')));
  return inner;
}

struct DatexSpeeds : TwoWayRoad {
  explicit DatexSpeeds(int of_datex) : version(of_datex) {}

  std::string pick(const char* in_2, const char* in_3) const { return version == 2 ? in_2 : in_3; }
  std::string payload(std::string_view type, const std::string& body) const {
    return nest(
        fmt::format("{} xsi:type='{}Publication'",
                    pick("d2LogicalModel/payloadPublication", "payload"), type),
        nest("publicationTime", format_instant(noon)) + nest("headerInformation", header) + body);
  }

  std::string degrees(char point) const {
    return fmt::format("<latitude>{}</latitude><longitude>{}</longitude>", at(point).lat(),
                       at(point).lon());
  }
  std::string point(std::string_view bearing = "90", char name = 'm') const {
    return nest("pointByCoordinates",
                nest("bearing", std::string(bearing)) + nest("pointCoordinates", degrees(name)));
  }
  std::string gml(std::string_view points) const {
    std::string numbers;
    for (const char name : points) numbers += fmt::format("{} {} ", at(name).lat(), at(name).lon());
    return nest("gmlLineString/posList", numbers);
  }
  std::string lane(std::string_view element, const std::string& use) const {
    return nest(std::string(element) + pick("", "/laneUsage"), use);
  }
  std::string described(const std::string& carriageway, const std::string& lanes = {}) const {
    return nest(
        "supplementaryPositionalDescription/" + pick("affectedCarriagewayAndLanes", "carriageway"),
        nest("carriageway", carriageway) + lanes);
  }

  static std::string index(int number, const std::string& more = {}) {
    return nest(
        fmt::format(
            "measurementSpecificCharacteristics index='{}'/measurementSpecificCharacteristics",
            number),
        nest("specificMeasurementValueType", "trafficSpeed") + more);
  }
  Answer send_site(const std::string& indexes, const std::string& location) const {
    return put(
        *this, "sites",
        payload("MeasurementSiteTable",
                nest("measurementSiteTable/" + pick("measurementSiteRecord", "measurementSite") +
                         " id='s' version='4'",
                     indexes + nest("measurementSiteLocation", location))));
  }

  static std::string speed(int value, const std::string& more = {},
                           std::string_view attributes = "numberOfInputValuesUsed='10'") {
    return nest("basicData", more + nest(fmt::format("averageVehicleSpeed {}/speed", attributes),
                                         std::to_string(value)));
  }
  static std::string travel_time(int seconds, const std::string& more = {}) {
    return nest("basicData", more + nest("travelTime/duration", std::to_string(seconds)));
  }
  std::string time(std::string_view element, Seconds age) const {
    return nest(std::string(element) + pick("", "/timeValue"), format_instant(noon - age));
  }
  Answer send_values(const std::map<int, std::string>& values, int site_version = 4) const {
    std::string body =
        fmt::format("<measurementSiteReference id='s' version='{}'/>", site_version) +
        time("measurementTimeDefault", 0s);
    for (const auto& [number, value] : values)
      body += nest(
          fmt::format("{0} index='{1}'/{0}", pick("measuredValue", "physicalQuantity"), number),
          value);
    return put(*this, "s?mode=snapshot", payload("MeasuredData", nest("siteMeasurements", body)));
  }
  /// The location stands within the data in version 2, and before it in version 3.
  std::string elaborated(const std::string& location, std::string data) const {
    data.insert(data.find("<basicData>") + (version == 2 ? 11 : 0),
                nest("pertinentLocation", location));
    return nest(pick("elaboratedData", "physicalQuantity"), data);
  }
  Answer send_elaborated(const std::string& items) const {
    return put(*this, "s?mode=snapshot", payload("ElaboratedData", items));
  }

  int version;
  std::string header;
};

}  // namespace edsger::test
