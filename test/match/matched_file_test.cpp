#include "preprocess/traces/matched_file.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/gzip.hpp"
#include "preprocess/traces/trip_codec.hpp"
#include "test/match/driving.hpp"
#include "test/support/program.hpp"

namespace edsger::test {
namespace {

using preprocess::MatchedTrip;

struct MatchedTrips {
  std::vector<MatchedTrip> trips;
  preprocess::TraceCounts counts;

  MatchedTrips(const graph::Dataset& dataset, const std::vector<std::string>& files)
      : counts(preprocess::for_each_matched_trip(
            dataset, files, {.keeps_recorded = true},
            [&](const MatchedTrip& trip) { trips.push_back(trip); })) {}
  MatchedTrips(const Served& map, const std::vector<std::string>& files)
      : MatchedTrips(map.engine().dataset, files) {}
};

std::string noisy_trips(const Map& map, unsigned seed) {
  Dice dice(seed);
  std::string text = "trip,time,lon,lat\n";
  for (int trip = 0; trip < 60; ++trip) {
    const auto ways = std::to_array({"abcdhl", "ef2fe", "1fjkg3", "ejzkh"});
    for (const graph::Fix& fix : drive_through(map, ways.at(trip % 4), 10s, noon + trip * 1min)) {
      const graph::Coordinate point = with_noise(fix.point, 8_m, dice);
      text +=
          fmt::format("{},{},{},{}\n", trip, format_instant(fix.time), point.lon(), point.lat());
    }
  }
  return text;
}

}  // namespace

TEST_CASE("edsger match writes what matching the traces gives", "[match][traces]") {
  const Map map = draw_blocks();
  const TemporaryFolder folder;
  const std::string may = folder.write("may.csv", noisy_trips(map, 1));
  const std::string june = folder.write("june.csv", noisy_trips(map, 2));
  const auto match = [&](const std::string& traces, const std::string& threads) {
    std::string output = traces + threads + ".matched";
    const Outcome outcome = run_edsger(
        {"match", map.dataset_path(), "--traces", traces, "-o", output, "--threads", threads});
    CHECK_THAT(outcome.out, Catch::StartsWith("60 of 60 trips are used, 15 of them plain"));
    return output;
  };
  const std::string matched = match(may, "1");
  const std::string bytes = read_bytes(matched);
  CHECK(bytes == read_bytes(match(may, "3")));

  const MatchedTrips raw(map, {may, june});
  const MatchedTrips stored(map,
                            {matched, folder.write("june.gz", gzip(read_bytes(match(june, "2"))))});
  CHECK(raw.trips == stored.trips);
  CHECK(raw.counts.fixes == stored.counts.fixes);
  CHECK(raw.counts.doubts.at("trips that are matched only in part").count ==
        stored.counts.doubts.at("trips that are matched only in part").count);
  CHECK(std::ranges::count(raw.trips, true, &MatchedTrip::whole) == 90);
  for (const MatchedTrip& trip : raw.trips) {
    if (trip.plain) CHECK_THAT(points_passed(map, trip), Catch::Contains("bcdh"));
  }
  const MatchedTrips twice(map, {matched, may});
  CHECK(twice.trips.size() == 60);
  CHECK(twice.counts.left_out.at("trips that an earlier file has too").count == 60);

  CHECK(MatchedTrips(draw_blocks(), {matched}).trips.size() == 60);  // a new import of the same
  for (std::size_t at = 20; at < bytes.size(); at += bytes.size() / 20) {
    std::string damaged = bytes;
    damaged[at] ^= 4;
    for (const std::string& wrong : {damaged, bytes.substr(0, at)}) {
      CHECK_THROWS_WITH(MatchedTrips(map, {folder.write("wrong", wrong)}),
                        Catch::Contains("wrong: the file is damaged"));
    }
  }

  const Outcome refused = run_edsger(
      {"match", map.dataset_path(), "--traces", folder.write("empty.csv", ""), "-o", matched});
  CHECK(refused.status == 1);
  CHECK(read_bytes(matched) == bytes);
  CHECK(run_edsger({"match", map.dataset_path(), "--traces", may, "-o", may}).status == 2);
}

TEST_CASE("A matched file gives on another map what its traces would", "[match][traces]") {
  const Map blocks = draw_blocks();
  // The same points, with only the northern street. Some trips follow no road of it.
  const Map north = Map::draw(blocks_picture, {{"abcd", "highway=primary"}}, {.column = 100_m});
  const TemporaryFolder folder;
  const std::string traces = folder.write("may.csv", noisy_trips(blocks, 1));
  const std::string matched = folder / "may.matched";
  for (const auto& [before, after] : {std::pair(&blocks, &north), std::pair(&north, &blocks)}) {
    REQUIRE(
        run_edsger({"match", before->dataset_path(), "--traces", traces, "-o", matched}).status ==
        0);
    const MatchedTrips raw(*after, {traces});
    const MatchedTrips stored(*after, {matched});
    CHECK(raw.trips.size() != MatchedTrips(*before, {matched}).trips.size());
    CHECK(stored.trips == raw.trips);
    CHECK(stored.counts.left_out.size() == raw.counts.left_out.size());
    for (const auto& [cause, remark] : raw.counts.left_out)
      CHECK(stored.counts.left_out.at(cause).count == remark.count);
    const std::string again = "trips that were matched on other roads, and now again";
    CHECK(stored.counts.doubts.at(again).count == 60);
    CHECK_FALSE(MatchedTrips(*before, {matched}).counts.doubts.contains(again));
  }
}

TEST_CASE("A trip of two ends is stored with its vehicle", "[match][traces]") {
  const Map map = draw_blocks();
  const graph::Fix first{{-1'799'999'999, 0}, noon + 1ms};
  const graph::Fix last{{1'799'999'998, 0}, noon + 10min};
  MatchedTrip trip{{.first = first, .last = last, .vehicle = UINT64_MAX, .ends_only = true}};
  trip.recorded = {first, last};
  const std::string bytes = encode_trip(map.roads(), trip);
  CHECK(preprocess::decode_trip(map.roads(), bytes) == trip);
  for (std::size_t size = 0; size < bytes.size(); ++size)
    CHECK_THROWS_AS(preprocess::decode_trip(map.roads(), bytes.substr(0, size)), Error);
}

TEST_CASE("Version 1 of the matched trips", "[released]") {
  const std::string map = project_file("test/released/2/dataset.bin");
  const TemporaryFolder folder;
  const std::string other = folder / "later.edsger";
  run_edsger({"import", folder.write("later.osm", later_example_map()), "-o", other});
  const std::string old = project_file("test/released/matched-1/trips.matched");
  const std::string converted = folder / "trips.matched";
  CHECK_THAT(run_edsger({"match", other, "--traces", old, "-o", converted}).err,
             Catch::Contains("of version 1 and was matched on another dataset"));
  REQUIRE(run_edsger({"match", map, "--traces", old, "-o", converted}).status == 0);
  for (const auto& [dataset, file] : {std::pair(map, old), {other, converted}}) {
    const auto [trips, counts] = MatchedTrips(graph::Dataset(dataset), {file});
    CHECK(counts.fixes == 39);
    // It holds the first rows of the example traces.
    const MatchedTrip& first =
        *std::ranges::min_element(trips, {}, [](const auto& trip) { return trip.first.time; });
    CHECK(first.whole);
    CHECK(first.last.time == Instant(Seconds(1772429418)));
    CHECK(first.fixes.size() == 4);
    Metres length;
    for (const graph::PathEdge& step : first.path) length += step.length();
    CHECK(length.count() == Approx(6525).margin(15));
  }
}

TEST_CASE("Version 2 of the matched trips", "[released]") {
  // It holds three of the example's trips, one at sea by another vehicle, and one of two ends.
  const std::string path = project_file("test/released/matched-2/trips.matched");
  const graph::Dataset dataset(project_file("test/released/2/dataset.bin"));
  std::vector<MatchedTrip> trips;
  preprocess::InputStream file(path);
  const preprocess::TraceCounts counts =
      preprocess::MatchedFileReader(dataset.roads())
          .read(file, {.matched = [&](MatchedTrip&& trip) { trips.push_back(std::move(trip)); }});
  CHECK(counts.fixes == 25);
  REQUIRE(trips.size() == 5);
  std::ranges::sort(trips, {}, [](const MatchedTrip& trip) { return trip.first.time; });
  CHECK((trips[0].whole && trips[0].plain && !trips[0].ends_only));
  REQUIRE(trips[0].recorded.size() == 5);
  CHECK(trips[0].recorded[1] == graph::Fix{{44644500, 521143900}, Instant(Seconds(1772429008))});
  CHECK(trips[0].fixes.at(1).time == trips[0].recorded[1].time);
  CHECK((trips[3].path.empty() && trips[3].last.point.x == 35100001));
  CHECK((trips[4].ends_only && trips[4].path.empty() && trips[4].duration() == 30min));
  CHECK(trips[4].vehicle == trips[0].vehicle);
  CHECK(trips[3].vehicle != trips[0].vehicle);

  const TemporaryFolder folder;
  const Served later(folder.write("later.osm", later_example_map()), {});
  CHECK(std::ranges::count(MatchedTrips(later, {path}).trips, true, &MatchedTrip::whole) == 3);
}

TEST_CASE("The example traces lie on the example map", "[match][traces]") {
  const Served map(project_file("examples/amsterdam-almere.osm"), {});
  const MatchedTrips read(map, {project_file("examples/amsterdam-almere-traces.csv")});
  CHECK(read.trips.size() == read.counts.trips);
  CHECK(std::ranges::all_of(read.trips, &MatchedTrip::whole));
}

TEST_CASE("Real taxi trips in Porto are matched", "[match][traces]") {
  const auto extract = shared_file("data/maps/porto.osm.pbf");
  const auto traces = shared_file("data/trips/porto.csv.gz");
  if (!extract || !traces) return;
  const MatchedTrips read(Served(*extract, {}), {*traces});
  const auto whole_and_plain = [](const MatchedTrip& trip) { return trip.whole && trip.plain; };
  CHECK(static_cast<double>(read.counts.plain_trips) == Approx(1300).margin(3));
  CHECK(std::ranges::count_if(read.trips, whole_and_plain) > 1300 * 9 / 10);  // roads change
}

}  // namespace edsger::test
