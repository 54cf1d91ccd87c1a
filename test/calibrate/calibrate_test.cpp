#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/markov/dense.hpp"
#include "edsger/routing/simulate.hpp"
#include "edsger/traffic/busyness.hpp"
#include "edsger/traffic/typical.hpp"
#include "test/support/map.hpp"
#include "test/support/program.hpp"

namespace edsger::preprocess {
namespace {

using namespace std::chrono_literals;
using Catch::Contains;
using markov::PhaseType;
using test::Map;
using test::noon;

constexpr Instant monday = noon - 36h;

/// A road of 60 km. With `recut`, side roads make its sections end in other places.
Map road(const std::string& traffic = "default", bool recut = false, Instant now = noon) {
  std::vector<test::DrawnWay> ways{{"apbqcrd", test::motorway_100}};
  if (recut)
    ways.insert(
        ways.end(),
        {{"ps", test::motorway_100}, {"qt", test::motorway_100}, {"ru", test::motorway_100}});
  return Map::draw(R"(
      a------p-------------b---q----c-------------r---------------d
             s                 t                  u
  )",
                   ways, {.column = 1_km, .traffic = traffic, .now = now});
}

/// The process that makes the history. It shares nothing with the fit.
struct Truth {
  static constexpr double per_km_hour = 0.02;
  static constexpr double rush = 6;  // on workdays from 07:00 to 09:00
  static constexpr double hot = 5;   // on workdays from 05:00 to 10:00, from km 21 to 30
  static constexpr std::array busy{0.5, 2.0};
  static constexpr std::array hours_in_state{24.0, 12.0};
  static constexpr double share_of_accidents = 0.2;
  static constexpr double length_m = 1000;

  PhaseType accident = PhaseType::erlang(3, 2400);
  PhaseType congestion = PhaseType::mixture({{0.7, 1, 300}, {0.3, 1, 2400}});
  double mean_seconds = 0.2 * 2400 + 0.8 * 930;

  /// Forty weeks, of which the eleventh to the twentieth are missing.
  std::string history(const Map& map, bool busy_days) const {
    markov::Random random(7);
    std::string text = "start,end,kind,lon,lat,bearing,length_m\n";
    std::size_t state = 0;
    double next_switch = 0;
    for (double hour = 0; hour < 40 * 168;) {
      hour += markov::draw_wait(60 * per_km_hour * rush * hot * busy[1], random);
      while (next_switch < hour) {
        state = 1 - state;
        next_switch += markov::draw_wait(1 / hours_in_state.at(state), random);
      }
      const double km = 1 + 59 * markov::draw_uniform(random);
      const auto during = [&](double from, double to) {
        return std::fmod(hour, 168) < 120 && std::fmod(hour, 24) >= from &&
               std::fmod(hour, 24) < to;
      };
      const double factor = (during(7, 9) ? rush : 1) *
                            (during(5, 10) && km > 21.5 && km < 30.5 ? hot : 1) *
                            (busy_days ? busy.at(state) : 1);
      if (markov::draw_uniform(random) * rush * hot * busy[1] * 60 / 59 > factor) continue;
      if (hour > 10 * 168 && hour < 20 * 168) continue;
      const bool crash = markov::draw_uniform(random) < share_of_accidents;
      const Instant start = monday + hour * 1h;
      const Seconds duration(1 + markov::draw_duration(crash ? accident : congestion, random));
      const graph::Coordinate head = graph::interpolate(map.at('a'), map.at('d'), km / 60);
      text += fmt::format("{},{},{},{:.6f},{:.6f},90,{}\n", format_instant(start),
                          format_instant(start + duration), crash ? "accident" : "congestion",
                          head.lon(), head.lat(), length_m);
    }
    return text;
  }
};

/// The profile that `edsger calibrate` writes.
std::string calibrated(bool busy_days) {
  const Map map = road();
  const test::TemporaryFolder folder;
  const auto history = folder.write("<i>.csv", Truth().history(map, busy_days) + "no row\n");
  const auto outcome = test::run_edsger({"calibrate", map.dataset_path(), "--history", history,
                                         "-o", folder / "fit.toml", "--durations-by-length"});
  REQUIRE(outcome.status == 0);
  CHECK_THAT(outcome.out, Contains("Gap: 70."));
  CHECK_THAT(test::read_bytes(folder / "fit.html"), Contains("<svg") && Contains("&lt;i>.csv"));
  return test::read_bytes(folder / "fit.toml");
}

const std::string& busy_profile() {
  static const std::string text = calibrated(true);
  return text;
}

/// The share of the time that a point between two kilometres would lie in a queue in the long run.
double density(const Map& map, double from_km, double to_km, Instant time) {
  const traffic::Model& model = map.engine().model;
  const traffic::Profile& profile = model.profile();
  const std::vector<double> shares = markov::limiting_law(profile.global, 0);
  double queue_per_exposure = 0;
  for (std::size_t global = 0; global < shares.size(); ++global) {
    const std::vector<double> odds = traffic::odds_per_metre(profile.chains[0], global);
    for (std::size_t state = 1; state < odds.size(); ++state) {
      queue_per_exposure += shares[global] * odds[state] *
                            profile.chains[0].regimes[global].speeds[state][0].queue.count();
    }
  }
  Metres along;
  Metres length;
  Metres exposure;
  for (const graph::SectionId id : map.roads().sections.ids()) {
    const Metres own = map.roads().sections[id].length();
    const double km = ((along += own) - own / 2) / 1_km;
    if (km < from_km || km > to_km) continue;
    length += own;
    exposure += model.sections().exposure(id, *model.schedule().at(time).period);
  }
  return queue_per_exposure * (exposure / length);
}

TEST_CASE("calibration recovers the parameters of a simulated history", "[calibrate]") {
  const bool busy_days = GENERATE(true, false);
  const Truth truth;
  const Map map = road(busy_days ? busy_profile() : calibrated(false));
  const traffic::Profile& profile = map.engine().model.profile();

  for (const auto& [kind, law] : {std::pair(traffic::IncidentKind::accident, truth.accident),
                                  {traffic::IncidentKind::congestion, truth.congestion}}) {
    const traffic::IncidentDefaults& fitted = profile.defaults(kind);
    CHECK(fitted.length.major.count() == Truth::length_m);
    REQUIRE(fitted.durations_by_length.size() == 1);
    CHECK(fitted.durations_by_length[0].second.mean() == Approx(law.mean()).epsilon(0.05));
    for (const double seconds : {120, 600, 1800, 3600, 7200}) {
      CHECK(fitted.durations_by_length[0].second.survival(seconds) ==
            Approx(law.survival(seconds)).margin(0.02));
    }
  }

  const auto mean_density = [&](double from_km, double to_km, int first_slot, int slots) {
    double sum = 0;
    for (int i = 0; i < 5 * slots; ++i) {
      sum +=
          density(map, from_km, to_km, monday + i / slots * 24h + (first_slot + i % slots) * 30min);
    }
    return sum / (5 * slots);
  };
  const double usual = Truth::per_km_hour * truth.mean_seconds / 3600;
  CHECK(mean_density(3, 60, 22, 26) == Approx(usual).epsilon(0.1));
  CHECK(mean_density(33, 60, 14, 4) == Approx(usual * Truth::rush).epsilon(0.2));
  CHECK(mean_density(21, 30, 14, 4) == Approx(usual * Truth::rush * Truth::hot).epsilon(0.15));
  CHECK(density(map, 3, 60, monday + 5 * 24h + 8h) < 2 * usual);
  // Pooling leaves no section of a uniform road far from the others.
  for (double km = 3; km < 60; km += 3) {
    CHECK(mean_density(km, km + 3, 22, 26) == Approx(usual).epsilon(0.2));
  }
  for (const auto hour : {7h, 8h, 9h}) {
    CHECK(map.engine().model.schedule().at(monday + hour).period->remaining_factor ==
          Approx(1).margin(0.2));
  }

  REQUIRE(profile.global.size() == (busy_days ? 2 : 1));
  for (std::size_t state = 0; busy_days && state < 2; ++state) {
    CHECK(profile.busyness->factors[state] == Approx(Truth::busy.at(state)).epsilon(0.15));
    CHECK(1 / profile.global.exit_rate(state) / 3600 ==
          Approx(Truth::hours_in_state.at(state)).epsilon(0.3));
  }
}

TEST_CASE("a fitted profile means the same on a map that is cut differently", "[calibrate]") {
  const auto delay = [](const Map& map, const char* trip) {
    const routing::Outlook outlook = map.plan(trip, 20h)->outlook;  // at 08:00
    return (outlook.mean - outlook.free_flow).count();
  };
  const Map same = road(busy_profile());
  const Map recut = road(busy_profile(), true);
  CHECK(delay(same, "bc") > 1.5 * delay(same, "pb"));
  CHECK(delay(recut, "ad") == Approx(delay(same, "ad")).epsilon(0.05));
  CHECK(delay(recut, "bc") == Approx(delay(same, "bc")).epsilon(0.15));
}

TEST_CASE("the router, the simulator and typical speeds agree on a fitted profile", "[calibrate]") {
  const Instant departure = monday + 7h + 15min;
  const Map map = road("typical = false\n" + busy_profile(), false, departure);
  const traffic::Model& model = map.engine().model;
  const auto simulated = [&](routing::Initial initial) {
    const routing::Experiment experiment{
        {routing::Algorithm::free_flow}, {{map.at('a')}, {map.at('d')}}, departure};
    return simulate(model, experiment, {{initial}, 10'000}).front().rows.front().seconds;
  };
  const routing::Outlook outlook = map.plan("ad")->outlook;
  const routing::Estimate from_clear = simulated(routing::Initial::start);
  CHECK(outlook.mean > outlook.free_flow + 60s);
  CHECK(outlook.mean.count() == Approx(from_clear.mean).margin(2 * from_clear.margin));

  const traffic::TypicalDelays typical(model, 1);
  Seconds time(0);
  for (const graph::SectionId id : map.roads().sections.ids()) {
    time +=
        Seconds(map.roads().sections[id].free_flow_s) + typical.at(id, departure - monday + time);
  }
  CHECK(time.count() == Approx(simulated(routing::Initial::limiting).mean).epsilon(0.01));
  // A week ahead nothing is left of today, however the forecast gets there.
  CHECK(map.plan("ad", 168h)->outlook.mean.count() == Approx(time.count()).epsilon(0.01));
}

TEST_CASE("the server reads a busy day from the queues, unless it is told", "[calibrate]") {
  const Map map = road(R"(
    format_version = 1
    global = { states = ["usual", "quiet", "busy"], rates_per_hour = [[0, 1, 1], [1, 0, 0], [1, 0, 0]] }
    busyness = { factors = [1, 0.3, 2.5], dispersion_km = 1, usual_km = [14] })");
  const auto state = [&] { return map.engine().state.snapshot()->conditions.global_state; };
  CHECK(state() == 0);
  map.report({.on = "bq", .kind = "congestion"});
  CHECK(state() == 1);
  map.report({.on = "rd", .kind = "roadworks"});
  CHECK(state() == 1);
  map.report({.on = "pb"});
  CHECK(state() == 0);
  map.report({.on = "qcr"});
  CHECK(state() == 2);
  CHECK(map.get("/conditions/v1").json.at("state").string() == "busy");

  const auto put = [&](const std::string& word) {
    const std::string body = fmt::format(R"({{"state": "{}"}})", word);
    return map.send({.method = "PUT", .target = "/conditions/v1", .body = body}).json;
  };
  CHECK_FALSE(put("usual").at("inferred").boolean());
  map.report({.on = "ap"});
  CHECK(state() == 0);
  CHECK(put("auto").at("inferred").boolean());
  CHECK(state() == 2);
}

TEST_CASE("a report lasts by its length and the time of day", "[calibrate]") {
  const Map map = road(R"(
    format_version = 1
    period = [{ name = "lunch", hours = ["11:00-13:00"], remaining_factor = [3, 0.5] }]
    incident.congestion.durations = [{ from_m = 0, erlangs = [[1, 1, 10]] },
                                     { from_m = 5000, erlangs = [[0.5, 1, 20], [0.5, 2, 60]] }])");
  const auto minutes_left = [&](Metres length, Instant now) {
    const traffic::IncidentReport report{.kind = traffic::IncidentKind::congestion};
    return lifetime_of(map.engine().model, report, length, now).expected_presence(now, never) /
           1min;
  };
  CHECK(minutes_left(1_km, noon + 1h) == Approx(10));
  CHECK(minutes_left(6_km, noon + 1h) == Approx(40));
  CHECK(minutes_left(6_km, noon - 1s) == Approx(120));
  CHECK(minutes_left(6_km, noon) == Approx(20));
}

TEST_CASE("a history that is too short leaves the old profile alone", "[calibrate]") {
  const Map map = road();
  const test::TemporaryFolder folder;
  const auto history =
      folder.write("h.csv", "start,end,lon,lat\n1773144000,1773147600," + map.coordinates("b"));
  const auto outcome = test::run_edsger({"calibrate", map.dataset_path(), "--history", history,
                                         "-o", folder.write("fit.toml", "old")});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("at least 20 queues"));
  CHECK(test::read_bytes(folder / "fit.toml") == "old");
  CHECK_FALSE(exists(folder / "fit.html"));
}

}  // namespace
}  // namespace edsger::preprocess
