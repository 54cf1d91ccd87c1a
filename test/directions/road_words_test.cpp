#include "plugin/directions/road_words.hpp"

#include <random>

#include <catch2/catch.hpp>

#include "edsger/base/text.hpp"
#include "test/directions/told.hpp"

// Texts for people show no raw tags.

namespace edsger::test {
namespace {

std::string sentences_of(const Answer& answer) {
  std::string text;
  for (const Value& step : steps_of(answer))
    text += step.at("maneuver").at("instruction").string() + ". ";
  return text;
}

/// The instruction, banners and speech of a step.
std::vector<std::string> texts_of(const Value& step) {
  std::vector<std::string> texts{step.at("maneuver").at("instruction").string()};
  for (const Value& spoken : step.at("voiceInstructions").items())
    texts.push_back(spoken.at("announcement").string());
  for (const Value& banner : step.at("bannerInstructions").items()) {
    for (const char* place : {"primary", "secondary", "sub"}) {
      if (banner.find(place) == nullptr) continue;
      for (const Value& part : banner.at(place).at("components").items())
        texts.push_back(part.at("text").string());
    }
  }
  return texts;
}

std::string squeezed(std::string_view text) {
  std::string plain = lower_case(text);
  std::erase_if(plain, [](char c) { return c == ' ' || c == '-'; });
  return plain;
}

/// A plain check, apart from the one in use: a list, "X, X", or "… X … (X)".
bool shows_raw_tags(const std::string& text) {
  if (const std::size_t then = text.find(". Then "); then != text.npos)
    return shows_raw_tags(text.substr(0, then)) || shows_raw_tags(text.substr(then + 1));
  const std::vector<std::string_view> parts = split(text, ',');
  for (std::size_t i = 1; i < parts.size(); ++i) {
    if (squeezed(parts[i - 1]).ends_with(squeezed(parts[i]))) return true;
  }
  const std::string_view first = std::string_view(text).substr(0, text.find(')'));
  const std::size_t open = first.find('(');
  const std::string number = open == first.npos ? "" : squeezed(first.substr(open + 1));
  // A bare number may be that of an exit or a distance.
  const bool repeats = !number.empty() && !parse_number(number) &&
                       squeezed(first.substr(0, open)).find(number) != first.npos;
  return repeats || text.find(';') != text.npos;
}

}  // namespace

TEST_CASE("Spellings of one number are alike, and other numbers are not", "[directions]") {
  using namespace plugin::directions;
  CHECK(spelled_alike("IP 1", "ip-1"));
  CHECK(spelled_alike("S.P. 14", "SP14"));
  CHECK(spelled_alike("RUA DE SÃO JOÃO", "Rua de São João"));
  CHECK_FALSE(spelled_alike("EN 1-14", "EN 114"));
  CHECK_FALSE(spelled_alike("A 1", "A 10"));
  CHECK(mentions("CREP - A41", "A 41"));
  CHECK_FALSE(mentions("Acesso EN 15-1", "EN 15"));
  CHECK_FALSE(mentions("Rua 41", "A 41"));
  CHECK(whole_signpost("A4, A 4, A8: A8 Varese, Como, como") == "A4: A8 Varese, Como");
  CHECK(short_signpost("A4: A4 Torino, A4 Venezia") == "A4 Torino");
}

TEST_CASE("A road is named once, whatever its tags list or repeat", "[directions]") {
  const Map map = Map::draw("a---b---c---d---e---f---g",
                            {{"ab", "highway=primary, ref=IP1"},
                             {"bc", "highway=primary, ref=IP 1;A 20"},
                             {"cd", "highway=primary, name=ip-1"},
                             {"de", named("Liberdade;Porto - Amarante", "ref=A 4;E 82")},
                             {"ef", named("LIBERDADE")},
                             {"fg", named("Variante EN222", "ref=EN 222")}},
                            {.column = 100_m});
  const RouteAnswer answer = map.route("a", "g", "steps=true");
  CHECK(sentences_of(answer) ==
        "Head east on IP1. Continue onto Liberdade (A 4). Continue onto Variante EN222. You have "
        "arrived at your destination. ");
  CHECK(steps_of(answer)[1].at("name").string() == "Liberdade;Porto - Amarante");
  CHECK(steps_of(answer)[1].at("ref").string() == "A 4; E 82");
  CHECK(answer.route().at("legs").items()[0].at("summary").string() == "IP1, Liberdade");
  map.report({.on = "de", .speed = 5_kmh, .mean_remaining = 30min});
  const Answer listed = map.get("/incidents/v1?format=geojson");
  CHECK(listed.json.at("features").items()[0].at("properties").at("road").string() == "A 4");
}

TEST_CASE("A rule names the first road in which its ways differ", "[directions][policy]") {
  const Map map = Map::draw(R"(
                          m---o---n
                         /         \
      d---------------b-------1-------c---t
  )",
                            {{"db1ct", "highway=motorway, maxspeed=100, ref=A1;E30"},
                             {"bm", "highway=motorway_link"},
                             {"mo", "highway=primary, oneway=yes, maxspeed=50, ref=A 1"},
                             {"on", "highway=primary, oneway=yes, maxspeed=50, ref=A 28;E 1"},
                             {"nc", "highway=motorway_link"}},
                            {.column = 1_km});
  map.report({.on = "1c", .speed = 5_kmh, .mean_remaining = 30min});
  const Answer answer = map.get("/policy/v1/car/" + map.coordinates("dt"));
  const Value& decision = answer.json.at("policy").at("decisions").items()[0];
  const std::string both = decision.at("rules").items()[0].at("instruction").string() + ". " +
                           decision.at("otherwise").at("instruction").string();
  CHECK_THAT(both, Catch::Contains("accident on A1 heading east") &&
                       Catch::Contains("take the exit on the left toward A 28") &&
                       Catch::Contains("continue straight to stay on A1"));
  CHECK(both.find(';') == std::string::npos);
}

TEST_CASE("Directions on real maps show no raw tags", "[directions][maps]") {
  const std::string name =
      GENERATE("porto", "malta", "milan", "newport", "rhein-neckar", "nl-motorways");
  const auto extract = shared_file("data/maps/" + name + ".osm.pbf");
  if (!extract) return;
  const Served map(*extract, {.traffic = "none"});
  std::mt19937 random(11);
  const auto somewhere = [&] {
    const graph::LinkId link(static_cast<std::uint32_t>(random() % map.roads().links.size()));
    std::vector<graph::Coordinate> line;
    map.roads().append_shape({map.roads().any_edge(link).heading, 0_m, map.roads().length(link)},
                             line);
    return fmt::format("{},{}", line.front().lon(), line.front().lat());
  };
  int routes = 0;
  std::string faults;
  for (int i = 0; i < 300; ++i) {
    std::string trip = somewhere();
    trip += ";" + somewhere();
    const Answer answer =
        map.get("/route/v1/car/" + trip +
                "?overview=false&banner_instructions=true&voice_instructions=true");
    if (answer.status != 200) continue;
    ++routes;
    std::string before;
    for (const Value& step : steps_of(answer)) {
      for (const std::string& text : texts_of(step)) {
        if (shows_raw_tags(text)) faults += fmt::format("{}: {}\n", trip, text);
      }
      const Value* ref = step.find("ref");
      const std::string road =
          squeezed(step.at("name").string() + (ref != nullptr ? ref->string() : ""));
      if (step.at("maneuver").at("type").string() == "new name" && road == before)
        faults += fmt::format("{}: {} is no new name\n", trip, road);
      before = road;
    }
  }
  CAPTURE(name);
  CHECK(routes >= 200);
  CHECK(faults == "");
}

}  // namespace edsger::test
