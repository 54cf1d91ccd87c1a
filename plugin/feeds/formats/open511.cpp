#include <fmt/core.h>

#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/formats/open511_roads.hpp"
#include "plugin/feeds/formats/open511_schedule.hpp"
#include "plugin/feeds/geometry.hpp"
#include "plugin/feeds/shapes.hpp"

// Open511 events, version 1, as JSON or XML. The order of a line's points means nothing.

namespace edsger::plugin::feeds {
namespace {

std::vector<Location> read_geography(Node geography, const CoordinateSystem& system) {
  if (geography.json() != nullptr) return read_json_shape(*geography.json(), system);
  const Element shape = geography.xml()[""];
  std::vector<Location> locations;
  if (shape.name().ends_with("Polygon")) return locations;
  const std::string_view single = shape.name().ends_with("Point") ? "Point" : "LineString";
  for (const Element part : geography.xml().find_all(single)) {
    locations.push_back({place_along(read_gml_points(part, shape.attribute("srsName")))});
  }
  return locations;
}

std::vector<Location> read_open511_place(Node event, CoordinateSystem system) {
  if (event.json() != nullptr) system = system.within(*event.json());
  // 511 SF Bay's geography is a point, and an extension has the line.
  for (const char* name : {"+closure_geography", "+closure_geometry", "closure_geography",
                           "closure_geometry", "geography"}) {
    std::vector<Location> locations = read_geography(event[name], system);
    if (!locations.empty()) return locations;
  }
  return {};
}

void read_open511_types(Node event, Record& record) {
  // A state gives the rule of works or a closure. What caused it says how soon it clears.
  static const Vocabulary<std::string_view> causes{{"accident", "ACCIDENT"},
                                                   {"obstruction", "INCIDENT SPILL OBSTRUCTION"}};
  const bool in_own_words = record.id.starts_with("511.org/");
  std::string subtypes;
  for (const Node subtype : event["event_subtypes"].children()) {
    std::string word = lower_case(subtype.text());
    if (in_own_words) {
      if (word == "test message") return record.set_aside("it is a test");
      record.note("511 SF Bay's subtypes are its own words, of which only accidents are read");
      if (word.find("collision") == std::string::npos && word.find("accident") == std::string::npos)
        continue;
    }
    word = in_own_words ? "ACCIDENT" : subtype.text();
    if (record.cause != "accident") record.cause = causes.find(word).value_or(record.cause);
    subtypes += fmt::format("{}{:.100}", subtypes.empty() ? "" : " ", word);
  }
  record.types = {subtypes, event.text_of("event_type")};
  std::erase(record.types, "");
  if (record.types.empty()) throw Error("it has no event_type");
  if (record.cause.empty()) record.cause = causes.find(record.types.back()).value_or("");
}

void read_open511_event(Node event, const Document& document, const CoordinateSystem& system,
                        Record& record) {
  using Likelihood = Record::Likelihood;
  static const Vocabulary<bool> is_active{{true, "ACTIVE"}, {false, "ARCHIVED"}};
  static const Vocabulary<Likelihood> certainties{{Likelihood::certain, "OBSERVED"},
                                                  {Likelihood::likely, "LIKELY UNKNOWN"},
                                                  {Likelihood::possible, "POSSIBLE"}};
  static const WordList known =
      "id status updated headline description event_type event_subtypes certainty geography roads "
      "schedule timezone crs "
      // These do not narrow it.
      "url link jurisdiction_url created severity grouped_events detour areas attachments "
      // The extensions of DriveBC and 511 SF Bay, which have a plus in JSON.
      "+ivr_message +linear_reference_km +source_type +source_id +source_name +closure_geography "
      "+closure_geometry ivr_message linear_reference_km source_type source_id source_name "
      "closure_geography closure_geometry";
  record.id = read_record_id(event.text_of("id"));
  record.version.time = parse_feed_time(event.text_of("updated"), document.zone);
  if (!is_active.read("status", event.text_of("status"), record).value_or(true)) {
    record.status = Record::Status::ended;
    return;
  }
  record.description = event.text_of("description");
  if (record.description.empty()) record.description = event.text_of("headline");
  record.likelihood = certainties.read("certainty", event.text_of("certainty"), record)
                          .value_or(Likelihood::certain);
  read_open511_types(event, record);
  if (record.status != Record::Status::current) return;
  record.locations = read_open511_place(event, system);
  if (record.locations.empty())
    return record.set_aside("it gives no point or line, and an area does not say which roads");
  read_open511_schedule(event, document.zone, record);
  event.report_unknown(known, record);
  read_open511_roads(event, document.settings, record);
}

/// `relation` is "next" or "previous".
std::string link_to_page(Node pagination, const std::string& relation) {
  for (const Element link : pagination.xml().children("link")) {
    if (link.attribute("rel") == relation) return std::string(link.attribute("href"));
  }
  return pagination.text_of(relation + "_url");
}

Publication::Paging read_paging(Node root) {
  const Node pagination = root["pagination"];
  Publication::Paging paging{.follows_others = pagination["offset"].number(0, infinity) > 0 ||
                                               !link_to_page(pagination, "previous").empty(),
                             .next = link_to_page(pagination, "next")};
  paging.base = root.xml().attribute("base");
  return paging;
}

}  // namespace

bool is_open511(const Document& document) {
  if (document.root.xml()) return document.root.name() == "open511" && document.root["events"];
  return document.root.member("events").is_list_of([](const Value& event) {
    return event.find("event_type") != nullptr &&
           (event.find("geography") != nullptr || event.find("headline") != nullptr);
  });
}

Publication read_open511(const Document& document) {
  Publication publication{.format = Format::open511};
  const Value* json = document.root.json();
  const CoordinateSystem system =
      json != nullptr ? CoordinateSystem().within(*json) : CoordinateSystem();
  document.root["events"].for_each_child([&](Node event) {
    publication.add([&](Record& record) { read_open511_event(event, document, system, record); });
  });
  publication.paging = read_paging(document.root);
  if (publication.paging.follows_others || !publication.paging.next.empty()) {
    publication.scope = Publication::Scope::records;
    publication.partial =
        "it is partial, as one page of several; give --feed the URL of the first page, or ask for "
        "a higher 'limit'";
  }
  return publication;
}

}  // namespace edsger::plugin::feeds
