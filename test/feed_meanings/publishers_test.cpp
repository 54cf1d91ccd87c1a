#include <catch2/catch.hpp>

#include "plugin/feeds/datex/location_table.hpp"
#include "plugin/feeds/formats/mapping.hpp"
#include "plugin/feeds/interpret.hpp"
#include "plugin/feeds/read.hpp"
#include "test/feed_meanings/road.hpp"

// Real publications. For each, one record is held against what its own description says.

namespace edsger::test::road {

TEST_CASE("Real publications are understood, and mean what their descriptions say", "[meanings]") {
  namespace feeds = plugin::feeds;
  struct Sample {
    std::string file;
    std::size_t records;
    std::string zone;
    /// If it has no time of its own.
    std::string now;
    /// A part of the record's id, and of its reports as JSON.
    std::string id;
    std::string expected;
    std::string mapping;
  };
  const auto table = shared_file("data/more-feeds/finland-location-table.zip");
  if (!table) return;
  feeds::SourceSettings settings{
      .location_tables = {std::make_shared<const feeds::LocationTable>(*table)}};
  const auto rules = traffic::Profile::load("none").feed_rules;
  for (const Sample& one : std::vector<Sample>{
           // From Pirkkala to Rajaniemi, towards Vaasa. The last record has no place of its own.
           {"feeds/datex2-finland-alertc-only.xml", 3, "UTC", "", "7703",
            "[[23.639985,61.451572],[23.604263,61.46506]]"},
           {"feeds/datex2-france.xml", 8, "UTC", "", "230814-001797",
            "'types':['truck'],'weight_t':{'above':48}"},
           {"feeds/datex3-flanders.xml", 4, "UTC", "", "RCD", "'speed_kmh':0"},
           {"feeds/datex3-luxembourg.xml", 7, "UTC", "", "234859-1", "'speed_kmh':0"},
           {"feeds/datex3-ndw-2026.xml.gz", 853, "UTC", "", "", "'height_m':{'above':4.6}"},
           {"feeds/cifs-london-ontario.xml", 44, "UTC", "", "17945", "'speed_kmh':0"},
           {"feeds/wzdx3-quebec.json", 2, "UTC", "", "JFP", "'probability':0.8"},
           {"more-feeds/de-bw-1.xml", 4, "UTC", "", "gegen-sperrung",
            "'speed_kmh':0,'probability':0.8"},
           {"more-feeds/de-bw-2.xml", 22, "UTC", "", "",
            "'weight_t':{'above':3.5}"},  // "Lkw-Verbot"
           {"more-feeds/fr-dialog-cifs.xml", 7, "Europe/Paris", "2023-06-05T12:00Z", "f7f34af31312",
            "'start':'2023-06-05T16:00:00Z','end':'2023-06-05T20:00:00Z'"},
           {"more-feeds/nl-bridges.xml.gz", 1257, "UTC", "", "57161861", "'probability':0.4"},
           // "Starting Sun Aug 2 at 8:00 PM PDT"
           {"more-feeds/drivebc-open511.json", 4, "America/Vancouver", "2026-06-16T12:00Z", "90606",
            "'start':'2026-08-03T03:00:00Z'"},
           {"more-feeds/waze-jakarta.json.gz", 285, "UTC", "", "5b09877d",
            "'kind':'closure','geometry':[[106.646218,-6.344934]"},
           // "Reisezeitverlust: 18 Minuten"
           {"more-feeds/autobahn-warning.json", 3, "Europe/Berlin", "2026-06-22T18:30Z", "INRIX",
            "'delay_s':1080", "autobahn"},
           // "in beiden Richtungen", "Vollsperrung"
           {"more-feeds/berlin.geojson", 6, "Europe/Berlin", "2026-06-24T12:00Z", "17/2025",
            "'direction':'both','radius_m':30,'speed_kmh':0", "berlin"}}) {
    CAPTURE(one.file);
    settings.mapping = one.mapping.empty()
                           ? nullptr
                           : std::make_shared<const feeds::Mapping>(feeds::Mapping::load(
                                 project_file("examples/feeds") / (one.mapping + ".toml")));
    const TimeZone zone(one.zone);
    const feeds::Publication publication =
        feeds::read_publication(read_bytes(shared_file("data/" + one.file).value()),
                                feeds::default_size_limit, settings, zone);
    CHECK(publication.records.size() == one.records);
    const Instant now = (one.now.empty() ? publication.published : parse_instant(one.now)).value();
    std::string reports;
    std::vector<std::string> not_understood;
    for (const feeds::Record& record : publication.records) {
      if (record.status == feeds::Record::Status::unreadable)
        not_understood.push_back(record.reason);
      for (const feeds::Doubt& doubt : record.doubts) {
        if (!doubt.word.empty()) not_understood.push_back(doubt.reason);
      }
      if (record.status != feeds::Record::Status::current ||
          record.id.find(one.id) == std::string::npos)
        continue;
      try {
        const auto meaning =
            feeds::Interpreter{*rules, zone, "s", publication.format, now}.interpret(record);
        for (const auto& report : meaning.reports) reports += to_json(report);
      } catch (const Error&) {  // it has ended, or slows no traffic
      }
    }
    CHECK(not_understood == std::vector<std::string>());
    CHECK(reports.find(json(one.expected)) != std::string::npos);
  }
}

}  // namespace edsger::test::road
