#include <catch2/catch.hpp>

#include "edsger/base/text.hpp"
#include "test/speeds/ladder.hpp"
#include "test/support/program.hpp"

// Fits to records as fleets have them: only the ends, with stops, shifted or filtered.

namespace edsger::test {
namespace {

using Catch::Contains;

struct LoggedFix {
  double time;
  double lon;
  double lat;
};
using LoggedTrip = std::vector<LoggedFix>;

std::vector<LoggedTrip> logged_trips(const Map& map, int count, unsigned seed = 1) {
  std::vector<LoggedTrip> trips(static_cast<std::size_t>(count));
  const std::string text = simulated_traces(map, count, seed);
  for (const std::string_view line : split(trim(text), '\n')) {
    std::vector<double> cells;
    for (const std::string_view cell : split(line, ','))
      cells.push_back(parse_number(cell).value_or(-1));
    if (cells[0] >= 0)
      trips.at(static_cast<std::size_t>(cells[0])).push_back({cells[1], cells[2], cells[3]});
  }
  return trips;
}

double duration_of(const LoggedTrip& trip) {
  return trip.back().time - trip.front().time;
}

/// Moves a trip to a time, and multiplies how long it takes.
void retime(LoggedTrip& trip, double start, double factor) {
  const double before = trip.front().time;
  for (LoggedFix& fix : trip) fix.time = start + (fix.time - before) * factor;
}

std::string as_traces(std::span<const LoggedTrip> trips) {
  std::string text = "trip,time,lon,lat\n";
  for (std::size_t i = 0; i < trips.size(); ++i) {
    for (const auto& [time, lon, lat] : trips[i])
      text += fmt::format("{},{:.2f},{:.6f},{:.6f}\n", i, time, lon, lat);
  }
  return text;
}

/// Each ten in a row are of one vehicle.
std::string as_ends(std::span<const LoggedTrip> trips) {
  std::string text = "vehicle,start_time,end_time,from_lon,from_lat,to_lon,to_lat\n";
  for (std::size_t i = 0; const LoggedTrip& trip : trips) {
    text += fmt::format("van{},{:.0f},{:.0f},{:.6f},{:.6f},{:.6f},{:.6f}\n", i++ / 10,
                        trip.front().time, trip.back().time, trip.front().lon, trip.front().lat,
                        trip.back().lon, trip.back().lat);
  }
  return text;
}

struct LadderFit {
  Outcome fit(const std::vector<std::string>& records, std::vector<std::string> more = {}) const {
    more.insert(more.begin(), {"calibrate", truth.dataset_path(), "-o", profile});
    more.emplace_back("--traces");
    for (const std::string& text : records)
      more.push_back(folder.write(fmt::format("records-{}.csv", more.size()), text));
    return run_edsger(more);
  }
  /// A figure of the fit over the true one.
  double ratio(std::string_view trip, Seconds after_noon, std::string_view name) const {
    const Map fitted =
        Map::draw(ladder_picture, ladder_ways(), {.column = 400_m, .traffic = profile});
    return figure_at(fitted, fitted, trip, after_noon, name) /
           figure_at(truth, truth, trip, after_noon, name);
  }
  void check_is_true() const {
    for (const auto& [trip, after_noon] : {std::pair("ae", 5h), {"ae", 20h}, {"fj", 20h}}) {
      CAPTURE(trip, after_noon.count());
      CHECK(ratio(trip, after_noon, "p50") == Approx(1).margin(0.1));
      CHECK(ratio(trip, after_noon, "p90") == Approx(1).margin(0.1));
    }
  }
  void check_is_stopped(const std::string& records, const std::string& cause) const {
    const Outcome stopped = fit({records});
    CHECK(stopped.status == 1);
    CHECK_THAT(stopped.err, Contains(cause) && Contains("--force"));
    CHECK_FALSE(std::filesystem::exists(profile));
    CHECK_THAT(fit({records}, {"--force"}).out, Contains("Forced, although") && Contains(cause));
  }

  Map truth = true_ladder();
  TemporaryFolder folder;
  std::string profile = folder / "fitted.toml";
};

Value backtest_of(const std::string& dataset, const std::string& profile,
                  const std::string& trips) {
  const Outcome scored =
      run_edsger({"backtest", dataset, "--traffic", profile, "--json", "--traces", trips});
  REQUIRE(scored.status == 0);
  return Value::parse_json(scored.out, "scores");
}

}  // namespace

TEST_CASE_METHOD(LadderFit, "Trips with only their ends give a fit, alone or with traces",
                 "[speeds][calibrate]") {
  const auto trips = logged_trips(truth, 3000);
  const bool with_traces = GENERATE(false, true);
  std::vector records{as_ends(std::span(trips).subspan(300))};
  if (with_traces) records.push_back(as_traces(std::span(trips).first(300)));
  const Outcome fitted = fit(records);
  REQUIRE(fitted.status == 0);
  CHECK_THAT(fitted.out, Contains("with the ends known"));
  CHECK((fitted.out.find("with the path known") != std::string::npos) == with_traces);
  check_is_true();
}

TEST_CASE_METHOD(LadderFit, "Stops inside trips are cut out of a fit", "[speeds][calibrate]") {
  auto trips = logged_trips(truth, 2000);
  const bool is_silent = GENERATE(false, true);
  Dice dice(4);
  for (LoggedTrip& trip : std::span(trips).first(600)) {
    const auto at = static_cast<std::ptrdiff_t>(dice.between(1, 11));
    const LoggedFix stop = trip[static_cast<std::size_t>(at)];
    for (auto fix = trip.begin() + at + 1; fix != trip.end(); ++fix) fix->time += 600;
    for (int minute = 10; minute > 0 && !is_silent; --minute) {
      trip.insert(trip.begin() + at + 1,
                  {stop.time + 60 * minute, stop.lon + dice.between(-1e-4, 1e-4), stop.lat});
    }
  }
  const Outcome fitted = fit({as_traces(trips)});
  REQUIRE(fitted.status == 0);
  CHECK_THAT(fitted.out, Contains("600 trips with a stop inside"));
  check_is_true();
}

TEST_CASE_METHOD(LadderFit, "Records that would spoil a fit stop it, with the cause",
                 "[speeds][calibrate]") {
  auto trips = logged_trips(truth, 1000);
  Dice dice(5);
  SECTION("Only the trips up to some duration") {
    std::erase_if(trips, [](const LoggedTrip& trip) { return duration_of(trip) > 480; });
    check_is_stopped(GENERATE(false, true) ? as_ends(trips) : as_traces(trips),
                     "kept only the quick trips");
  }
  SECTION("A logger that reports by distance, so that slow driving leaves long gaps") {
    for (LoggedTrip& trip : trips) {
      trip = {trip[0], trip[6], trip[12]};
      retime(trip, trip[0].time, 1.2);
    }
    check_is_stopped(as_traces(trips), "only the quick driving is left");
  }
  SECTION("Trips that are no guide to the plain ones") {
    // Those that are not plain crawl along the first half of each road, and the plain ones do not.
    const Map usual =
        Map::draw(ladder_picture, ladder_ways(), {.column = 400_m, .traffic = "default"});
    trips = logged_trips(usual, 3000);
    for (LoggedTrip& trip : std::span(trips).subspan(300)) {
      trip.resize(3);
      const bool is_night = std::fmod(trip[0].time, 86400) < 43200;
      retime(trip, trip[0].time, is_night ? 6 : 1);
    }
    check_is_stopped(as_traces(trips), "worse than the default profile");
  }
}

TEST_CASE("Shifted coordinates stop a fit, which says by how much", "[speeds][calibrate]") {
  Dice dice(6);
  const RandomGrid grid(dice, {.column = 150_m});
  const Map map = grid.draw();
  const auto [east, north, words] =
      GENERATE(table<double, double, std::string>({{0, 0, ""},
                                                   {70, -250, "70 m west and 250 m north"},
                                                   {-60, 50, "60 m east and 50 m south"}}));
  std::vector<LoggedTrip> trips;
  while (trips.size() < 300) {
    const auto route = map.plan(std::string{dice.pick(grid.nodes), dice.pick(grid.nodes)});
    if (!route || route->distance() < 500_m) continue;
    const auto shape = route->shape(map.roads());
    LoggedTrip& trip = trips.emplace_back();
    double time = 1.7731e9 + 1000 * static_cast<double>(trips.size());
    for (std::size_t i = 1; i < shape.size(); ++i) {
      const graph::Coordinate point = interpolate(shape[i - 1], shape[i], dice.between(0, 1));
      trip.push_back({time += dice.between(30, 60),
                      point.lon() + east / 111'320 / std::cos(point.lat() / 57.296),
                      point.lat() + north / 111'000});
    }
  }
  const TemporaryFolder folder;
  std::string records = folder.write("traces.csv", as_traces(trips));
  if (words.empty() || GENERATE(false, true)) {
    const Outcome matched =
        run_edsger({"match", map.dataset_path(), "--traces", records, "-o", folder / "matched"});
    CHECK((matched.out.find("shifted") == std::string::npos) == words.empty());
    records = folder / "matched";
  }
  if (words.empty()) return;
  const Outcome fitted =
      run_edsger({"calibrate", map.dataset_path(), "--traces", records, "-o", folder / "p.toml"});
  CHECK(fitted.status == 1);
  CHECK_THAT(fitted.err, Contains("shifted against the map") && Contains(words));
}

TEST_CASE_METHOD(LadderFit, "With a half-life, a fit follows the recent weeks",
                 "[speeds][calibrate]") {
  auto trips = logged_trips(truth, 3000);
  for (LoggedTrip& trip : std::span(trips).first(1500))
    retime(trip, trip[0].time - 20 * 7 * 86400, 1.6);
  REQUIRE(fit({as_traces(trips)}).status == 0);
  CHECK(ratio("fj", 20h, "mean") > 1.2);
  REQUIRE(fit({as_traces(trips)}, {"--half-life-days", "21"}).status == 0);
  check_is_true();
}

TEST_CASE_METHOD(LadderFit, "A fit finds how much a vehicle's consecutive trips share",
                 "[speeds][calibrate]") {
  // The trips' own deviation is 0.15, and each van gets one of 0 or about 0.15 on top of it.
  const double by_van = GENERATE(0.0, 0.15);
  const auto shifts = [&](unsigned seed) {
    auto trips = logged_trips(truth, 6000, seed);
    // On the lower road the speeds are the same at all times, so its trips can be moved.
    std::erase_if(trips, [&](const LoggedTrip& trip) {
      return trip[0].lat > interpolate(truth.at('a'), truth.at('f'), 0.5).lat();
    });
    Dice dice(seed);
    double normal = 0;
    for (std::size_t i = 0; i < trips.size(); ++i) {
      if (i % 10 == 0) {
        normal = -6;
        for (int draw = 0; draw < 12; ++draw) normal += dice.between(0, 1);
      }
      retime(trips[i], 1.7731e9 + 1200 * static_cast<double>(i), std::exp(by_van * normal));
    }
    return as_ends(trips);
  };
  REQUIRE(fit({shifts(1)}).status == 0);
  const Value written = Value::parse_toml(read_bytes(profile), profile);
  // Trips of one length cannot tell the trip factor from the local one, but what they share shows.
  const Value& variation = written.at("measured").at("variation");
  CHECK(variation.at("shared_by_legs").number() *
            std::pow(variation.at("planned").at("trip").number(), 2) ==
        Approx(by_van * by_van).margin(0.007));
  const Value rounds =
      backtest_of(truth.dataset_path(), profile, folder.write("later.csv", shifts(2))).at("rounds");
  CHECK(rounds.at("edsger").at("trips").integer() > 200);
  CHECK(rounds.at("edsger").at("coverage").at("p90").number() == Approx(0.9).margin(0.07));
}

TEST_CASE("Real records: Manhattan's ends give a true fit, and Chengdu's shift is found",
          "[speeds][real]") {
  const auto manhattan = shared_file("data/trips/manhattan.osm.pbf");
  if (!manhattan) return;
  const auto beside = [&](const char* name) {
    return std::filesystem::path(*manhattan).replace_filename(name).string();
  };
  const TemporaryFolder folder;
  const std::string profile = folder / "fitted.toml";
  const Served map(*manhattan, {.traffic = "none", .time_zone = "America/New_York"});
  REQUIRE(run_edsger({"calibrate", map.dataset_path(), "--traces", beside("manhattan-fit.csv.gz"),
                      "-o", profile})
              .status == 0);
  const Value scores = backtest_of(map.dataset_path(), profile, beside("manhattan-test.csv.gz"));
  const Value& own = scores.at("known_ends").at("methods").at("edsger");
  CHECK(own.at("trips").integer() > 1600);
  CHECK(own.at("error_share").number() <= 0.215);
  CHECK(own.at("coverage").at("p90").number() == Approx(0.89).margin(0.04));

  const Served chengdu(std::filesystem::path(beside("chengdu.osm.pbf")),
                       {.traffic = "none", .time_zone = "Asia/Shanghai"});
  const Outcome shifted = run_edsger({"calibrate", chengdu.dataset_path(), "--traces",
                                      beside("chengdu-shifted.csv.gz"), "-o", folder / "no.toml"});
  CHECK(shifted.status == 1);
  CHECK_THAT(shifted.err, Contains("361 m off") && Contains("GCJ-02"));
  const Value unfitted =
      backtest_of(chengdu.dataset_path(), "default", beside("chengdu-test.csv.gz"));
  CHECK(unfitted.at("known_ends").at("methods").at("edsger").at("coverage").at("p90").number() ==
        Approx(0.885).margin(0.065));
}

}  // namespace edsger::test
