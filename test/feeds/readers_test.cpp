#include <random>

#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "plugin/feeds/interpret.hpp"
#include "plugin/feeds/read.hpp"
#include "plugin/feeds/shapes.hpp"
#include "plugin/speeds/batch.hpp"
#include "test/support/files.hpp"

namespace edsger::test {
namespace {

using namespace plugin::feeds;
using namespace std::chrono_literals;
using Catch::Contains;
using Lines = std::vector<std::string>;

constexpr Instant now(Seconds(1773144000));  // Tuesday 2026-03-10T12:00:00Z

const traffic::FeedRules& rules() {
  static const auto loaded = traffic::Profile::load("none").feed_rules;
  return *loaded;
}

std::string seed(const std::string& name) {
  return read_bytes(project_file("fuzz/seeds/" + name));
}

/// Each report as JSON, with ' for " and without the usual radius; or else "id: reason".
Lines read(std::string_view bytes, const traffic::FeedRules& by = rules()) {
  const TimeZone zone("Europe/Amsterdam");
  const Publication publication = read_publication(bytes, default_size_limit, {}, zone);
  Lines lines;
  for (const Record& record : publication.records) {
    try {
      if (record.status == Record::Status::ended) throw Error("ended");
      if (record.status != Record::Status::current) throw Error(record.reason);
      auto reports = Interpreter{by, zone, "s", publication.format, now}.interpret(record).reports;
      for (auto& report : reports) {
        if (report.radius == by.radius) report.radius.reset();
        std::string json = to_json(report);
        std::ranges::replace(json, '"', '\'');
        lines.push_back(json.substr(1, json.size() - 2));
      }
    } catch (const Error& error) {
      lines.push_back(fmt::format("{}: {}", record.id, error.what()));
    }
  }
  return lines;
}

std::string datex_record(std::string_view type, std::string_view content,
                         std::string_view header = "") {
  return fmt::format(
      "<payload><publicationTime/><situation><headerInformation>{}</headerInformation>"
      "<situationRecord id='r' xsi:type='x:{}'>{}<locationReference><gmlLineString><posList>"
      "52 5 52 5.01</posList></gmlLineString></locationReference></situationRecord></situation>"
      "</payload>",
      header, type, content);
}

std::string tag(std::string_view name, std::string_view content) {
  return fmt::format("<{0}>{1}</{0}>", name, content);
}

}  // namespace

TEST_CASE("DATEX II version 2", "[feeds]") {
  CHECK(read(seed("datex/version-2.xml")) ==
        Lines{"'id':'s:crash-1','kind':'accident','location':[5.01,52.1],'bearing':90,"
              "'delay_s':600,'spillback':false",
              "'id':'s:crash-2','kind':'roadworks','geometry':[[5,52.1],[5.01,52.1]],"
              "'speed_kmh':50",
              "'id':'s:crash-3','kind':'accident','geometry':[[5.01,52.1],[5.02,52.11]],"
              "'direction':'both','carriageway':'slip','speed_factor':0.2",
              "crash-4: ended"});
  CHECK(read_publication(seed("datex/version-2.xml")).published == now - 1min);
  CHECK(read_publication(seed("datex/version-2.xml")).scope == Publication::Scope::snapshot);
}

TEST_CASE("DATEX II version 3", "[feeds]") {
  const auto night = [](std::string_view start, std::string_view end) {
    return fmt::format(
        "'id':'s:lanes@{0}','kind':'roadworks','geometry':[[5,52.1],[5.01,52.1],[5.02,52.1]],"
        "'carriageway':'main','speed_factor':0.7,'start':'{0}','end':'{1}',"
        "'description':'Resurfacing & marking'",
        start, end);
  };
  CHECK(read(seed("datex/version-3.xml")) ==
        Lines{night("2026-03-10T21:00:00Z", "2026-03-11T04:00:00Z"),
              night("2026-03-11T23:00:00Z", "2026-03-12T04:00:00Z")});

  const Publication delta = read_publication(seed("datex/version-3-delta.xml"));
  CHECK(delta.scope == Publication::Scope::situations);
  CHECK(delta.ended == Lines{"works"});
  CHECK_THAT(read(seed("datex/version-3-delta.xml")).at(0),
             Contains("'kind':'congestion','location':[5.387") &&
                 Contains("'length_m':2500,'delay_s':1200") && !Contains("'end'"));
}

TEST_CASE("What a DATEX II record says decides its effect", "[feeds]") {
  const auto lanes = [](int closed, int open) {
    return tag("impact", tag("numberOfLanesRestricted", std::to_string(closed)) +
                             tag("numberOfOperationalLanes", std::to_string(open)));
  };
  const std::string management = "RoadOrCarriagewayOrLaneManagement";
  const auto measure = [](auto type) { return tag("roadOrCarriagewayOrLaneManagementType", type); };
  const auto valid = [](const std::string& times) {
    return tag("validity",
               tag("validityStatus", "active") + tag("validityTimeSpecification", times));
  };
  for (const auto& [xml, expected] : std::vector<std::pair<std::string, std::string>>{
           {datex_record("Accident", lanes(1, 2)), "'speed_factor':0.3"},
           {datex_record("Accident", lanes(2, 1)), "'speed_factor':0.1"},
           {datex_record("Accident", lanes(2, 0)), "'speed_kmh':0"},
           {datex_record(management, measure("roadClosed")), "'kind':'closure'"},
           {datex_record(management, measure("roadClosed") + lanes(1, 1)), "'speed_factor':0.7"},
           {datex_record(management, measure("hardShoulderRunningInOperation")), "does not slow"},
           {datex_record(management, measure("roadClosed") + tag("forVehiclesWithCharacteristicsOf",
                                                                 tag("vehicleType", "lorry"))),
            "'vehicles':[{'types':['truck']}]"},
           {datex_record("ReroutingManagement", ""), "does not slow"},
           {datex_record("Novelty", ""), "no rule for its type: Novelty"},
           {datex_record("Accident", "", tag("informationStatus", "test")), "not real"},
           {datex_record("Accident", tag("validity", tag("validityStatus", "suspended"))),
            "suspended"},
           {datex_record("Accident", valid(tag("overallEndTime", "2026-03-10T11:00:00Z"))),
            "it ended"},
           {datex_record("Accident", valid(tag("overallStartTime", "2026-03-10T11:00:00"))),
            "'start':'2026-03-10T10:00:00Z'"},
           {datex_record("Accident", tag("queueLength", "long")), "queueLength 'long'"},
           {datex_record("Accident", tag("groupOfLocations", "") + tag("locationReference", "")),
            "no point or line"}}) {
    CAPTURE(xml);
    CHECK_THAT(read(xml).at(0), Contains(expected));
  }
}

TEST_CASE("A traffic profile overrides single feed rules", "[feeds]") {
  const TemporaryFolder folder;
  const auto load = [&](const std::string& toml) {
    return traffic::Profile::load(folder.write("own.toml", "format_version = 1\n" + toml));
  };
  const auto own = load("[feed.datex]\nAccident = false\nMaintenanceWorks = {speed_kmh = 33}");
  CHECK_THAT(read(datex_record("Accident", ""), *own.feed_rules).at(0), Contains("does not slow"));
  CHECK_THAT(read(datex_record("MaintenanceWorks", ""), *own.feed_rules).at(0),
             Contains("roadworks") && Contains("'speed_kmh':33") && !Contains("factor"));
  CHECK_THROWS_WITH(load("[feed.cifs]\nJAM = {knd = 1}"), Contains("did you mean 'kind'"));
}

TEST_CASE("CIFS", "[feeds]") {
  const auto market = [](std::string_view start, std::string_view end) {
    return fmt::format(
        "'id':'s:market@2026-03-14T{0}:00Z','kind':'closure','geometry':[[5,52.1],[5.01,52.1]],"
        "'direction':'both','speed_kmh':0,'start':'2026-03-14T{0}:00Z','end':'2026-03-14T{1}:00Z',"
        "'description':'Market <day>'",
        start, end);
  };
  CHECK(read(seed("cifs/closure.xml")) ==
        Lines{market("05:00", "11:00"), market("13:00", "16:30"),
              "'id':'s:7','kind':'roadworks','location':[5.02,52.1],'speed_factor':0.8"});
  const Lines json = read(seed("cifs/incidents.json"));
  REQUIRE(json.size() == 3);
  CHECK(json[0] ==
        "'id':'s:a','kind':'congestion','geometry':[[5,52.1],[5.01,52.1]],'speed_kmh':8");
  CHECK(
      json[1] ==
      "'id':'s:2','kind':'accident','geometry':[[5,52.1],[5,52.2]],'start':'2026-03-10T11:00:00Z'");
  CHECK_THAT(json[2], Contains("'start':'2026-03-10T21:00:00Z','end':'2026-03-11T04:00:00Z'"));
}

TEST_CASE("WZDx", "[feeds]") {
  CHECK(read(seed("wzdx/version-4.json")) ==
        Lines{"'id':'s:lanes','kind':'roadworks','geometry':[[5,52.1],[5.01,52.1]],"
              "'speed_kmh':88.514,'speed_factor':0.8,'start':'2026-03-10T06:00:00Z',"
              "'end':'2026-03-11T06:00:00Z','description':'Paving'",
              "'id':'s:contrary','kind':'closure','geometry':[[5,52.1],[5.01,52.1]],"
              "'speed_kmh':0"});
  CHECK(read(seed("wzdx/version-3.json")) ==
        Lines{"'id':'s:mph','kind':'roadworks','location':[5,52.1],'bearing':0,'speed_kmh':40.2336",
              "round: its type does not slow traffic: detour", "done: ended"});
}

TEST_CASE("Segment speeds", "[feeds]") {
  const auto batch = [](const std::string& text) {
    return *plugin::feeds::read_publication(text).speeds;
  };
  const std::vector<plugin::speeds::SegmentSpeed> plain = batch(seed("speeds/plain.csv")).segments;
  CHECK(plain == batch(seed("speeds/plain.csv.gz")).segments);
  CHECK(plain.at(0).id() == "1-2");
  CHECK(plain.at(0).speed.count() == Approx(30 / 3.6));
  CHECK_THAT(read(seed("speeds/plain.csv")).at(0), Contains("closure"));
  CHECK(in_kmh(batch(seed("speeds/spreadsheet.csv")).segments.at(0).speed) == Approx(30.5));
  CHECK_THAT(batch("1,2,30\n1.2E+09,3,9\n").skipped.at(0).reason,
             Contains("line 2: expected two OSM node ids"));
  CHECK(batch("1.0,2.0,30.0\n").segments == batch("1,2,30").segments);
  CHECK(batch("from,to,speed\n").size() == 0);
}

TEST_CASE("Coordinate systems", "[feeds]") {
  const auto near = [](std::string_view system, std::array<double, 2> numbers) {
    // The tower in Amersfoort on which the Dutch grid is based.
    const auto tower = graph::Coordinate::parse("5.38720621,52.15517440").value();
    return graph::distance(to_wgs84(system, numbers).at(0), tower) < 2_m;
  };
  CHECK(near("EPSG:28992", {155000, 463000}));
  CHECK(near("http://www.opengis.net/def/crs/EPSG/0/28992", {155000, 463000}));
  CHECK(near("ETRS89-LatLonh", {52.1551744, 5.3872062}));
  CHECK(near("urn:ogc:def:crs:OGC:1.3:CRS84", {5.3872062, 52.1551744}));
  CHECK_THROWS_WITH(near("EPSG:1", {0, 0}), Contains("unknown coordinate system"));
  CHECK_THROWS_WITH(near("+proj=merc", {0, 0}), Contains("unknown coordinate system"));
}

TEST_CASE("Windows of validity agree with a look at every half hour", "[feeds]") {
  namespace chrono = std::chrono;
  std::mt19937 random(GENERATE(range(0U, 40U)));
  const auto half_hours = [&](unsigned count) {
    return Seconds(1800.0 * double(random() % count));
  };
  const auto period = [&] {
    Period made{{now - 48h + half_hours(200), now + half_hours(600)}};
    if (random() % 2 == 0) made.days = random() % 128;
    if (random() % 2 == 0) made.hours.push_back({{half_hours(48)}, {half_hours(48)}});
    return made;
  };
  const Validity validity{
      {now - 24h + half_hours(90), now + half_hours(600)}, {period(), period()}, {period()}};
  const auto holds = [](const Period& in, Instant time) {
    const Instant local = time + 1h;
    const auto today = chrono::floor<chrono::days>(local);
    const auto on = [&](chrono::sys_days day) {
      return in.days.none() || in.days[chrono::weekday(day).iso_encoding() - 1];
    };
    if (time < in.window.start || time >= in.window.end) return false;
    if (in.hours.empty()) return on(today);
    const bool begun = local - today >= in.hours[0].start.since_midnight;
    const bool unfinished = local - today < in.hours[0].end.since_midnight;
    if (in.hours[0].start.since_midnight < in.hours[0].end.since_midnight) {
      return on(today) && begun && unfinished;
    }
    return (on(today) && begun) || (on(today - chrono::days(1)) && unfinished);
  };
  const std::vector<Window> windows = validity.windows(TimeZone("Europe/Amsterdam"), now);
  int wrong = 0;
  for (Instant time = now; time < now + 320h; time += 30min) {
    const bool expected = holds({validity.overall}, time) && !holds(validity.exceptions[0], time) &&
                          (holds(validity.periods[0], time) || holds(validity.periods[1], time));
    const auto inside = [&](Window window) { return holds({window}, time); };
    wrong += std::ranges::count_if(windows, inside) == (expected ? 1 : 0) ? 0 : 1;
  }
  CHECK(wrong == 0);
}

TEST_CASE("Recurring hours follow daylight saving", "[feeds]") {
  const Instant saturday = parse_instant("2026-03-28T00:00:00Z").value();
  const Validity nights{.periods = {{.hours = {{{22h}, {5h}}}}}};
  const Window window = nights.windows(TimeZone("Europe/Amsterdam"), saturday + 12h).at(0);
  CHECK(window.start == saturday + 21h);
  CHECK(window.end == saturday + 27h);
}

TEST_CASE("What is no whole publication is refused", "[feeds]") {
  for (const auto& [bytes, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "empty"},
           {"site,speed_kmhA1,45A6,30", "use --data-binary"},
           {"site;time;speed_kmhA1;2026-03-10T12:00Z;45", "use --data-binary"},
           {"from,to,speed1,2,503,4,60", "use --data-binary"},
           {"Service Unavailable", "not DATEX II, CIFS"},
           {"503 Service Unavailable\nretry, later, please\n", "not DATEX II, CIFS"},
           {"<!DOCTYPE html><html><body>502<br></body></html>", "web page"},
           {"<Error><Code>AccessDenied</Code></Error>", "none of the formats"},
           {"<d2LogicalModel/>", "holds no DATEX II publication"},
           {"<s:Envelope><s:Body><s:Fault><faultstring>Busy</faultstring></s:Fault></s:Body>"
            "</s:Envelope>",
            "Busy"},
           {"<payload type='VmsPublication'><publicationTime/></payload>", "no situations"},
           {"<incidents/><incidents/>", "one root"},
           {"<!DOCTYPE incidents [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]><incidents>&b;</incidents>",
            "entities"},
           {R"({"error": "quota"})", "none of the formats"},
           {R"({"type": "FeatureCollection", "features": []})", "needs a mapping"},
           {"1,2,30\n2,3", "cut short"}}) {
    CAPTURE(bytes);
    CHECK_THROWS_WITH(read_publication(bytes), Contains(message));
  }
  for (const char* name :
       {"datex/version-2.xml", "cifs/closure.xml", "wzdx/version-3.json", "speeds/plain.csv.gz"}) {
    const std::string whole(trim(seed(name)));
    int accepted = 0;
    for (std::size_t size = 0; size < whole.size(); size += 3) {
      try {
        read_publication(whole.substr(0, size));
        ++accepted;
      } catch (const Error&) {
      }
    }
    CHECK(accepted == 0);
  }
}

TEST_CASE("Times are read as publishers write them, and damaged ones are refused", "[feeds]") {
  for (const char* text : {"2026-03-10T12:00:00.000000000Z", "2026-03-10T07:00:00-0500",
                           "2026-03-10 17:30+05:30", "20260310T130000+01", "2026-3-10t12:00z"}) {
    CHECK(parse_instant(text) == now);
  }
  CHECK(parse_instant("2026-03-10T12:00:00,25Z") == now + 250ms);
  for (const char* text :
       {"2026-03-10T12:00:x0Z", "2026-03-10T12:00:.Z", "2026-03-10T12:00:00-x",
        "2026-02-30T12:00:00Z", "2026-03-10T12:00:00+01:", "2026-03-10T12Z", "2026-03-10T12:60:00Z",
        "2026-03-10T12:00:00Z+", "2026-03-10T12:00:00"}) {
    CAPTURE(text);
    CHECK_FALSE(parse_instant(text));
  }
  std::mt19937 random(1);
  int wrong = 0;
  for (int round = 0; round < 1000; ++round) {
    const Instant time(Seconds(static_cast<double>(random())));
    wrong += parse_instant(format_instant(time)) == time ? 0 : 1;
  }
  CHECK(wrong == 0);
}

TEST_CASE("XML is read in the encoding that it declares", "[feeds]") {
  CHECK_THAT(
      read("<?xml version='1.0' encoding='windows-1252'?><incidents><incident id='\x80\xE9'/>"
           "</incidents>")
          .at(0),
      Contains("€é"));
}

TEST_CASE("Real publications", "[feeds]") {
  for (const auto& [name, records] :
       std::vector<std::pair<std::string, std::size_t>>{{"datex3-ndw-2026.xml.gz", 853},
                                                        {"datex3-flanders.xml", 4},
                                                        {"datex3-luxembourg.xml", 7},
                                                        {"datex2-france.xml", 8},
                                                        {"datex2-ndw-incidents-2020.xml.gz", 48},
                                                        {"datex2-ndw-safety-2023.xml", 72},
                                                        {"datex2-finland-alertc-only.xml", 3},
                                                        {"cifs-london-ontario.xml", 44},
                                                        {"wzdx4-missouri.json", 2},
                                                        {"wzdx3-quebec.json", 2},
                                                        {"wzdx4-example-multipoint.geojson", 5}}) {
    const auto path = shared_file("data/feeds/" + name);
    if (!path) return;
    CAPTURE(name);
    const std::string bytes = read_bytes(*path);
    const Publication publication = read_publication(bytes);
    CHECK(publication.records.size() == records);
    CHECK(publication.published);
    CHECK(std::ranges::count(publication.records, Record::Status::unreadable, &Record::status) ==
          0);
    if (name.ends_with(".gz")) {
      CHECK_THROWS_WITH(read_publication(bytes, 2 * bytes.size()), Contains("limit"));
    }
    if (name == "datex3-flanders.xml") {
      const auto& place = publication.records[0].locations.at(0).place;
      const auto antwerp = graph::Coordinate::parse("4.42,51.24").value();
      CHECK(graph::distance(std::get<traffic::IncidentReport::Line>(place)[0], antwerp) < 1_km);
    }
  }
}

}  // namespace edsger::test
