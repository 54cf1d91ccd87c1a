#pragma once

#include <catch2/catch.hpp>

#include "test/feeds/town.hpp"
#include "test/support/program.hpp"

// A map and files for `edsger dry-run`.

namespace edsger::test {

/// A main road with a way round bc, and no other way to g.
inline Map ring_road(MapOptions options = {}) {
  options.column = 250_m;
  return Map::draw(R"(
      a---b-p-q-c---f---g
          |     |
          d-----e
  )",
                   {{"abpqcf", "highway=primary, ref=N1"},
                    {"bde", "highway=secondary, name=Mill Lane"},
                    {"ec", "highway=secondary, name=Bank Street"},
                    {"fg", "highway=secondary, name=Quay"}},
                   std::move(options));
}

inline constexpr const char* trip_header = "id,from_lon,from_lat,to_lon,to_lat";

/// Such as "af,LON,LAT,LON,LAT".
inline std::string trip_cells(const Map& map, std::string_view ends) {
  return fmt::format("{},{},{}", ends, map.coordinates(ends.substr(0, 1)),
                     map.coordinates(ends.substr(1)));
}

inline std::string trips_between(const Map& map, const Words& all_ends) {
  std::string table = fmt::format("{}\n", trip_header);
  for (const std::string& ends : all_ends) table += trip_cells(map, ends) + '\n';
  return table;
}

inline Words texts_of(const Value& items) {
  Words texts;
  for (const Value& item : items.items()) texts.push_back(item.string());
  return texts;
}

struct DryRunFiles {
  DryRunFiles(const Served& served, std::string_view incidents_text, std::string_view trips_text)
      : map(served),
        incidents(folder.write("incidents.txt", incidents_text)),
        trips(folder.write("trips.csv", trips_text)) {}

  Outcome run(const Words& more) const {
    Words words{"dry-run",     map.dataset_path(), "--traffic", map.traffic_profile(),
                "--incidents", incidents,          "--trips",   trips};
    words.insert(words.end(), more.begin(), more.end());
    return run_edsger(words);
  }

  Value json(Words more = {"--depart-at", format_instant(noon)}) const {
    more.emplace_back("--json");
    const Outcome outcome = run(more);
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    return Value::parse_json(outcome.out, "the report");
  }

  const Served& map;
  TemporaryFolder folder;
  std::string incidents;
  std::string trips;
};

/// One text of each trip of a report.
inline Words of_trips(const Value& report, std::string_view key = "status") {
  Words texts;
  for (const Value& trip : report.at("trips").items()) texts.push_back(trip.at(key).string());
  return texts;
}

inline std::string warnings_in(const Value& report) {
  return fmt::format("{}", fmt::join(texts_of(report.at("warnings")), "\n"));
}

}  // namespace edsger::test
