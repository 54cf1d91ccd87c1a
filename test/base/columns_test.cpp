#include <catch2/catch.hpp>

#include "src/base/columns/table_head.hpp"

namespace edsger {
namespace {

using Catch::Contains;

const TableKind& visit_table() {
  using enum Column;
  static const TableKind visits{
      "visits",
      {time, date, lon, lat, east_west, north_south, bearing, length, speed},
      "time,lon,lat",
      [](const ColumnLayout& layout) { return layout.first_missing({time}); }};
  return visits;
}

/// All that the time of the first row may mean, on the clocks of Amsterdam.
std::string first_time(const std::string& text, const ColumnNames& given = {}) {
  const NamedTable named = NamedTable::parse(text, "t.csv", visit_table(), given);
  const NamedRow row(named.layout, named.table.rows().at(0));
  std::string all;
  for (const Instant time :
       TimeReader(TimeZone("Europe/Amsterdam")).meanings(row.time(Column::time)))
    all += (all.empty() ? "" : " or ") + format_instant(time);
  return all;
}

std::optional<LonLat> position_of(std::string_view lon, std::string_view lat) {
  const auto east = WrittenDegrees::parse(lon);
  const auto north = WrittenDegrees::parse(lat);
  return east && north ? join_degrees(*east, *north) : std::nullopt;
}

}  // namespace

TEST_CASE("Degrees are read as people and loggers write them", "[columns]") {
  using Cells = std::pair<const char*, const char*>;
  for (const auto& [lon, lat] : {Cells("-0.1275", "51.51"),
                                 {"0,1275 W", "51,51° N"},
                                 {"W000.1275", "N51.51"},
                                 {"-0.1275W", "+51.51"},
                                 {"0°7'39\"W", "51°30′36″N"},
                                 {"-0:07:39", "51 30.6"},
                                 {"00007.65W", "5130.60N"},
                                 {"-7.65", "5130.6"},
                                 {"－０．１２７５", "５１．５１Ｎ"},
                                 {"51.51N", "0.1275W"}}) {
    INFO(lon << " " << lat);
    const LonLat point = position_of(lon, lat).value();
    CHECK(point.lon == Approx(-0.1275));
    CHECK(point.lat == Approx(51.51));
  }
  for (const char* lat :
       {"", "N", "51.5E", "N51S", "51 60", "51.5 30", "--51", "51.5 O", "1.2.3", "nan"}) {
    CAPTURE(lat);
    CHECK(!position_of("4", lat));
  }
  // Metres on a grid, and swapped degrees, stay what they are for the reader to refuse.
  CHECK(position_of("15500.5", "46300.5").value().lat == 46300.5);
  CHECK(position_of("37.7", "-122.4").value().lat == -122.4);
}

TEST_CASE("A time may be spread over columns, and its name may give its zone", "[columns]") {
  for (const char* text :
       {"date,time\n2026-07-24,19:30", "Day;Time\n24.07.2026;7:30 PM", "date,time\n24072026,193000",
        "date,time\n2026-07-24 00:00:00,19:30:00", "date,time\n46227,19:30",
        "date\n2026-07-24 19:30", "date,timestamp\n2020-01-01,1784914200",
        "Time (UTC)\n2026-07-24 17:30", "Time (UTC-05:00)\n2026-07-24 12:30",
        "utc_date,time\n20260724,173000.000",
        "local_date,utc_date,utc_time\n2026-07-25,2026-07-24,17:30",
        "Time (GMT)\n2026-07-24 20:30+03", "Times of today\nlon time\n5 1784914200"}) {
    CAPTURE(text);
    CHECK(first_time(text) == "2026-07-24T17:30:00Z");
  }
  CHECK(first_time("y,m,d,c\n2026,7,24,19:30", {{"time", "y+m+d+c"}}) == "2026-07-24T17:30:00Z");
  CHECK(first_time("a+b,c\n1784914200,1", {{"time", "a+b"}}) == "2026-07-24T17:30:00Z");
  for (const char* text : {"utc\n260724173000", "utc\n260724 173000", "date,utc\n260724,173000"})
    CHECK(first_time(text) == "2024-07-26T17:30:00Z or 2026-07-24T17:30:00Z");
  CHECK(first_time("time\n173000").empty());
  CHECK(first_time("date,time\n2026-07-24,93075").empty());
}

TEST_CASE("A unit comes from the cell, the user or the name", "[columns]") {
  const auto metres = [](const std::string& cells, const ColumnNames& given = {}) {
    const NamedTable named =
        NamedTable::parse("time;Length (km);L\n1;" + cells, "t.csv", visit_table(), given);
    return NamedRow(named.layout, named.table.rows().at(0)).number(Column::length, 0, 100) *
           named.layout.unit(Column::length).value();
  };
  CHECK(metres("1,5;2") == 1500);
  CHECK(metres("250 m;2") == 250);
  CHECK(metres("１．５;2") == 1500);
  CHECK(metres("1,5;2", {{"length_mi", "L"}}) == Approx(3218.688));
  CHECK_THROWS_WITH(metres("2 leagues;2"),
                    Contains("t.csv:2: Length (km): '2 leagues' is not a number"));
}

TEST_CASE("A vague name counts only if its cells bear it out", "[columns]") {
  const auto layout_of = [](const std::string& row) {
    return NamedTable::parse("time,x,y,heading\n1," + row, "t.csv", visit_table(), {}).layout;
  };
  CHECK(layout_of("5.1,52.3,NE").count() == 4);
  CHECK(layout_of("155000,463000,Lorry on fire").count() == 1);
}

TEST_CASE("A wrong name of a column is refused with its cause", "[columns]") {
  ColumnNames names;
  CHECK_THROWS_WITH(visit_table().add_name(names, "lon"), Contains("OURS=THEIRS"));
  CHECK_THROWS_WITH(visit_table().add_name(names, "baering=B"), Contains("did you mean 'bearing'"));
  CHECK_THROWS_WITH(visit_table().add_name(names, "length=L"), Contains("length_m"));
  visit_table().add_names(names, "speed_kmh=a, Speed_MPH = b,time=3");
  CHECK(names == ColumnNames{{"speed_mph", "b"}, {"time", "3"}});
  CHECK_THROWS_WITH(first_time("Title\ntime,lon\n1,2", {{"lon", "Ost"}}),
                    Contains("t.csv:2: there is no column for 'Ost' among 1 'time', 2 'lon'"));
  CHECK_THROWS_WITH(first_time("time,Time\n1,2"), Contains("two columns are named"));
}

}  // namespace edsger
