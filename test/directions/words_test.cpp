#include <catch2/catch.hpp>

#include "plugin/directions/wording.hpp"
#include "test/directions/told.hpp"

// Instructions, banners and speech.

namespace edsger::test {
namespace {

Map exit_and_ring() {
  return Map::draw(
      R"(
      a-----------------------b-------------c
                                        r   n
                                          w   e---t
                                            s
                                            u
  )",
      {{"abc", "highway=motorway, ref=A1, turn:lanes=through|through;slight_right"},
       {"brw", "highway=motorway_link, destination=Hill & Dale;Mere, destination:ref=B2"},
       {"wsenw", "highway=primary, junction=roundabout"},
       {"su", named("South")},
       {"et", named("<East>", "ref=B2")}},
      {.nodes = {{'b', "highway=motorway_junction, ref=12"}}, .column = 250_m});
}

}  // namespace

TEST_CASE("Each manoeuvre has its sentence", "[directions]") {
  const RouteAnswer answer = exit_and_ring().route("a", "t", "steps=true");
  std::vector<std::string> sentences;
  for (const Value& step : steps_of(answer))
    sentences.push_back(step.at("maneuver").at("instruction").string());
  CHECK(sentences == std::vector<std::string>{
                         "Head east on A1", "Take exit 12 on the right toward B2, Hill & Dale",
                         "At the roundabout, take the second exit onto <East> (B2)",
                         "Exit the roundabout onto <East> (B2)",
                         "You have arrived at your destination"});
  CHECK(steps_of(answer)[0].find("bannerInstructions") == nullptr);
  CHECK(steps_of(exit_and_ring().route("a", "t", "steps=true&roundabout_exits=false")).size() == 4);
}

TEST_CASE("Banners and speech announce the next manoeuvre, in order of distance", "[directions]") {
  const auto [units, early] = GENERATE(table<std::string, std::string>(
      {{"metric", "In 2 kilometers, take exit 12"}, {"imperial", "In 1 mile, take exit 12"}}));
  const RouteAnswer answer = exit_and_ring().route(
      "a", "t",
      "steps=true&banner_instructions=true&voice_instructions=true&language=en-GB&voice_units=" +
          units);
  const auto steps = steps_of(answer);
  CHECK(answer.route().at("voiceLocale").string() == "en");
  for (std::size_t i = 0; i < steps.size(); ++i) {
    for (const char* kind : {"bannerInstructions", "voiceInstructions"}) {
      double left = steps[i].at("distance").number() + 0.01;
      CHECK(steps[i].at(kind).items().empty() == (i + 1 == steps.size()));
      for (const Value& each : steps[i].at(kind).items()) {
        CHECK(each.at("distanceAlongGeometry").number() < left);
        left = each.at("distanceAlongGeometry").number();
      }
    }
    for (const Value& banner : steps[i].at("bannerInstructions").items()) {
      CHECK(banner.at("primary").at("type").string() ==
            steps[i + 1].at("maneuver").at("type").string());
    }
  }
  const auto speech = steps[0].at("voiceInstructions").items();
  CHECK_THAT(speech[1].at("announcement").string(), Catch::StartsWith(early));
  CHECK(speech.back().at("ssmlAnnouncement").string() ==
        "<speak>Take exit 12 on the right toward B2, Hill &amp; Dale.</speak>");
  const auto lanes =
      steps[0].at("bannerInstructions").items().back().at("sub").at("components").items();
  CHECK(!lanes[0].at("active").boolean());
  CHECK(lanes[1].at("active_direction").string() == "slight right");
  CHECK(steps[1].at("bannerInstructions").items()[0].at("primary").at("degrees").integer() ==
        Approx(225).margin(5));
}

TEST_CASE("Options of directions that cannot be met are refused", "[directions]") {
  const auto map = exit_and_ring();
  CHECK_THAT(map.route("a", "t", "steps=true&language=nl").message(),
             Catch::Contains("this server has en"));

  CHECK(map.route("a", "t", "steps=true&voice_units=furlongs").status == 400);
}

TEST_CASE("A translation is checked against the English", "[directions]") {
  using plugin::directions::Wording;
  const TemporaryFolder folder;
  const auto load = [&](const std::string& text) {
    return Wording::load(folder.write("nl.toml", "format_version = 1\nlanguage = 'nl'\n" + text));
  };
  CHECK(load("based_on = 'en'\n[roads]\nonto = '{road} op: {phrase}'")
            .say("roads.onto", {{"phrase", "{road}"}, {"road", "A1"}}) == "A1 op: {road}");
  CHECK_NOTHROW(load("based_on = 'en'\n[phrases]\n'fork slight left' = 'Houd {side} aan'"));
  CHECK_THROWS_WITH(load("based_on = 'en'\n[roads]\nonto = '{weg}'"),
                    Catch::Contains("nl.toml:5") && Catch::Contains("unknown field {weg}"));
  CHECK_THROWS_WITH(load("based_on = 'en'\n[phrases]\nfrok = 'x'"), Catch::Contains("unknown key"));
  CHECK_THROWS_WITH(load("[roads]\nonto = '{road}'"), Catch::Contains("is missing"));
}

}  // namespace edsger::test
