#include <catch2/catch.hpp>

#include "plugin/feeds/source_settings.hpp"
#include "test/feed_meanings/road.hpp"
#include "test/support/http_client.hpp"
#include "test/support/program.hpp"

// The settings of a source, and `edsger check-feed`.

namespace edsger::test::road {
namespace {

using Catch::Contains;
using plugin::feeds::SettingsBySource;

/// Gives the source `case` these settings, with paths from the project's folder.
void configure(const Road& map, std::string settings) {
  for (std::size_t at = 0; (at = settings.find('$')) != std::string::npos;)
    settings.replace(at, 1, project_file("").string());
  const TemporaryFolder folder;
  map.engine().source_settings = std::make_shared<const SettingsBySource>(
      SettingsBySource::from_config(folder.write("edsger.toml", "[sources.case]\n" + settings)));
}

std::string coded(std::string_view direction, std::string_view role, int code, int offset = 0) {
  return xml("alertCDirection", direction) +
         xml(fmt::format("alertCMethod4{}PointLocation", role),
             xml("alertCLocation/specificLocation", std::to_string(code)) +
                 xml("offsetDistance/offsetDistance", std::to_string(offset)));
}

}  // namespace

TEST_CASE("A source's settings say how it is read", "[meanings]") {
  const Road map;
  const std::string past_but_active = closure(
      xml("validity", xml("validityStatus", "active") +
                          xml("validityTimeSpecification/overallEndTime", "2026-06-20T00:00:00Z")));
  struct Row {
    std::string settings;
    std::string body;
    std::string without;
    std::string with;
  };
  for (const Row& row : std::vector<Row>{
           {"timezone = 'Europe/London'",
            closure(times(xml("overallEndTime", "2026-06-22T11:30:00"))), "open open",
            "closed open"},
           {"timezone = 'America/Toronto'", cifs(xml("schedule/everyday", "05:00-07:00")),
            "open open", "closed open"},
           {"trust = 'full'", past_but_active, "open open", "closed open"},
           {"trust = 'full'", closure(xml("operatorActionStatus", "requested")), "closed open",
            "open open"},
           {"trust = 'none'", closure(xml("probabilityOfOccurrence", "riskOf")), "open open",
            "closed open"},
           {"harmless = ['novel']", closure(xml("novel", "1")), "slower open", "closed open"},
           {"skip_descriptions = 'no impact'", cifs(xml("description", "No impact on traffic")),
            "closed open", "open open"},
           {"format = 'wzdx'", cifs(""), "closed open",
            "the XML element <incidents> is not in the format wzdx, which is set for this "
            "source"}}) {
    CAPTURE(row.settings);
    configure(map, "");
    CHECK(map.after(row.body) == row.without);
    configure(map, row.settings);
    CHECK(map.after(row.body) == row.with);
  }
  CHECK_THROWS_WITH(configure(map, "mod = 'delta'"), Contains("did you mean 'mode'"));
  CHECK_THROWS_WITH(configure(map, "timezone = 'Mars/Olympus'"),
                    Contains("timezone") && Contains("Mars"));
  CHECK_THROWS_WITH(configure(map, "location_table = '$LICENSE'"), Contains("zip"));
  CHECK_THROWS_WITH(configure(map, "format = 'mapped'"), Contains("mapping"));
}

TEST_CASE("A followed feed can be told that it sends deltas", "[meanings]") {
  const Road map;
  const TemporaryFolder folder;
  folder.write("feed.xml", cifs(""));
  const auto config =
      folder.write("edsger.toml", "feed = ['city=feed.xml']\n[sources.city]\nmode = 'delta'\n");
  const Program server({"serve", map.dataset_path(), "--port=0", "--config", config});
  HttpClient client(server.port());
  CHECK_THAT(client.send({"PUT", "/feeds/v1/city", "<incidents/>"}).body,
             Contains(R"("mode":"delta")"));
  CHECK_THAT(client.send({.target = "/incidents/v1"}).body, Contains("city:r"));
}

TEST_CASE("ALERT-C codes are placed by a location table", "[meanings]") {
  const Road map;
  const std::string positive = xml("alertCDirectionCoded", "positive");
  const std::string negative = xml("alertCDirectionCoded", "negative");
  const auto stretch = [](const std::string& direction, int from, int to,
                          std::string_view more = "") {
    return closure("", xml("alertCLinear", coded(direction, "Secondary", from, 200) +
                                               coded("", "Primary", to, 100) + std::string(more)));
  };
  CHECK_THAT(
      map.publish(stretch(positive, 12, 13)).json.at("skipped").items()[0].at("reason").string(),
      Contains("location_table"));
  configure(map, "location_table = '$fuzz/location-table'");
  const auto ends = [&] {
    const Answer list = map.get("/incidents/v1");
    const auto points =
        list.json.at("incidents").items()[0].at("state").at("lines").items()[0].items();
    return fmt::format("{:.4f} {:.4f}", points.front().items()[0].number(),
                       points.back().items()[0].number());
  };
  CHECK(map.after(stretch(positive, 12, 13)) == "closed open");
  CHECK(ends() == "5.0229 5.0385");
  CHECK(map.after(stretch(negative, 13, 12)) == "open closed");
  CHECK(ends() == "5.0371 5.0215");
  CHECK(map.after(stretch(positive, 13, 12)) == "closed open");
  CHECK(map.after(stretch(positive + xml("alertCAffectedDirection", "opposite"), 12, 13)) ==
        "open closed");
  CHECK(map.after(stretch(xml("alertCDirectionCoded", "both"), 12, 13)) == "closed closed");
  CHECK(map.after(closure("", xml("alertCPoint", coded(positive, "Primary", 13, 500)))) ==
        "closed open");
  CHECK(ends() == "5.0326 5.0327");
  for (const std::string& body :
       {stretch(positive, 12, 21), stretch(positive, 12, 99),
        stretch(positive, 12, 13, xml("alertCLocationTableNumber", "8")),
        stretch(positive, 12, 13, xml("alertCLocationCountryCode", "F"))}) {
    CHECK(map.after(body) == "open open");
  }
}

TEST_CASE("A mapping reads a publisher's own JSON", "[meanings]") {
  const Road map;
  configure(map, "mapping = '$test/released/mapping-1/mapping.toml'");
  const auto item = [](std::string_view members) {
    return json(
        fmt::format("{{'data': {{'items': [{{'key': 1, 'shape': {}, {}}}]}}}}", geojson, members));
  };
  CHECK(map.after(item("'tags': 'Closed'")) == "closed open");
  CHECK(map.after(item("'tags': ['closed', 'both']")) == "closed closed");
  CHECK(map.after(item("'tags': ['closed', 'heavy']")) == "open open");
  CHECK(map.after(item("'tags': ['closed', 'nightly']")) == "slower open");
  CHECK(map.after(item("'tags': ['closed', 'advert']")) == "open open");
  CHECK(map.after(item("'tags': 'works', 'heading': 'W'")) == "open slower");
  CHECK(map.after(item("'tags': 'closed', 'shut': 1, 'lanes': 2")) == "slower open");
  CHECK(map.after(item("'tags': 'closed', 'times': ['22.06.2026 11:00', '22/06/2026']")) ==
        "closed open");
  CHECK(map.after(item("'tags': 'closed', 'times': ['22 Jun 2026 11:00 +0000']")) == "open open");
  CHECK_THAT(map.after("{}"), Contains("no JSON list at 'data.items'"));
}

TEST_CASE("check-feed says what each record would do, and why", "[meanings]") {
  const Road map;
  const TemporaryFolder folder;
  const std::string body =
      "<incidents timestamp='2026-06-22T10:00:00Z'>"
      "<incident id='shut'><type>ROAD_CLOSED</type><polyline>52 5.04 52 "
      "5.02</polyline><description>Fair&#27;[2J</description></incident>"
      "<incident id='odd'><type>ROAD_CLOSED</type><polyline>52 5.02 52 "
      "5.04</polyline><novel/></incident>"
      "<incident id='far'><type>ACCIDENT</type><polyline>48 2</polyline></incident></incidents>";
  std::vector<std::string> command{"check-feed", map.dataset_path(),
                                   folder.write("feed.xml", body)};
  const Outcome table = run_edsger(command);
  CHECK(table.status == 0);
  CHECK_THAT(
      table.out,
      Contains("1374 m of Main, heading W") && Contains("why: by the rule for ROAD_CLOSED") &&
          Contains("warning: the element 'novel' is not understood") &&
          Contains("why not: no road within") && !Contains("\x1b") &&
          Contains("as of 2026-06-22T10:00:00Z: 3 records, 2 applied, 1 skipped, 1 with warnings"));
  command.emplace_back("--geojson");
  const Value collection = Value::parse_json(run_edsger(command).out, "the output");
  const auto features = collection.at("features").items();
  REQUIRE(features.size() == 3);
  CHECK(features[0].at("properties").at("effect").string() == "closed");
  CHECK(features[0].at("geometry").at("type").string() == "MultiLineString");
  CHECK_FALSE(features[2].at("properties").at("applied").boolean());
  CHECK(features[2].at("geometry").at("coordinates").items()[0].items()[0].number() == 2);
  command.emplace_back("--format=open511");
  CHECK(run_edsger(command).status == 1);

  const Outcome speeds = run_edsger(
      {"check-feed", map.dataset_path(), folder.write("speeds.csv", "900001,900002,30\n")});
  CHECK_THAT(speeds.out, !Contains("RECORD") && Contains("1 records, 0 applied") &&
                             Contains("nothing of it applies"));
}

}  // namespace edsger::test::road
