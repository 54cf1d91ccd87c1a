#include <random>

#include <catch2/catch.hpp>

#include "plugin/streets/phrase.hpp"
#include "preprocess/prune/prune.hpp"
#include "test/search/found.hpp"

namespace edsger::test {
namespace {

void check_first_results(const Served& map, SearchCases cases) {
  for (const auto& [text, expected] : cases) {
    CAPTURE(text);
    CHECK(first_result(map.engine(), text) == expected);
  }
}

std::string street_named(std::string_view name) {
  return fmt::format("highway=residential, name={}", name);
}

graph::Coordinate location_of(const Value& result) {
  const auto pair = result.at("location").items();
  return *graph::Coordinate::from_degrees(pair[0].number(), pair[1].number());
}

/// Two towns 12 km apart, each with a High Street.
Map two_towns() {
  const auto house = [](std::string_view street, std::string_view number) {
    return fmt::format("addr:street={}, addr:housenumber={}", street, number);
  };
  return Map::draw(R"(
      A 123 4  S                                                  B   5
      a-b---c-------x-y-------------m------n--------z-------------d---e
        |                                                         |
        f  pq                                                     g  6
           sr
  )",
                   {{"abc", street_named("High Street")},
                    {"de", street_named("High Street")},
                    {"bf", street_named("Mill Lane")},
                    {"dg", street_named("Ashby Road")},
                    {"cxym", "highway=primary, ref=A 28"},
                    {"mn", "highway=primary, name=Exley Bypass"},
                    {"nzd", "highway=primary, ref=A28"},
                    {"pqrsp", "building=yes, " + house("Mill Lane", "7")}},
                   {.nodes = {{'A', "place=town, name=Ashby, name:cy=Trefonnen"},
                              {'B', "place=town, name=Great Barton"},
                              {'S', "place=suburb, name=Eastside"},
                              {'x', "highway=motorway_junction, name=Exley"},
                              {'y', "highway=motorway_junction, name=Exley"},
                              {'z', "highway=motorway_junction, name=Ashby"},
                              {'1', house("High Street", "12")},
                              {'2', house("High St", "14A")},
                              {'3', house("High Street", "21-25")},
                              {'4', house("High Street", "30; 32")},
                              {'5', house("High Street", "2")},
                              {'6', house("Church Walk", "1")}},
                    .column = 200_m});
}

}  // namespace

TEST_CASE("The search forgives the ways in which a name is written", "[streets]") {
  const auto map =
      Map::draw("a-b-c-d-e-f-g-h-i-j-k-l-m-n", {{"ab", street_named("Rua de Santa Catarina")},
                                                {"bc", street_named("Avenida da Boavista")},
                                                {"cd", street_named("Hauptstraße")},
                                                {"de", street_named("St. John's Road")},
                                                {"ef", street_named("Rua 25 de Abril")},
                                                {"fg", street_named("Piazza Dante;Mühlweg")},
                                                {"gh", "highway=trunk, ref=IP1;A 28"},
                                                {"hi", "highway=trunk, ref=IP 1"},
                                                {"ij", "highway=trunk, name=IP 1"},
                                                {"jk", "highway=primary, ref=EN 1-14"},
                                                {"kl", "highway=primary, ref=N114"},
                                                {"lm", street_named("Rua Nova")},
                                                {"mn", street_named("Rua")}});
  check_first_results(
      map, {{"A28", "sure: street A 28"},
            {"a-28", "sure: street A 28"},
            {"A2", "maybe: street A 28"},
            {"A 99", ""},
            {"ip1", "sure: street IP 1"},
            {"N 1-14", "sure: street EN 1-14"},
            {"EN 114", "sure: street N114"},
            {"Rua da Santa Catarina", "sure: street Rua de Santa Catarina"},
            {"R. Sta. Catarina", "sure: street Rua de Santa Catarina"},
            {"Av Boa Vista", "sure: street Avenida da Boavista"},
            {"Haupt Strasse", "sure: street Hauptstraße"},
            {"Haupt Str.", "sure: street Hauptstraße"},
            {"Saint Johns Rd", "sure: street St. John's Road"},
            {"St John’s Road", "sure: street St. John's Road"},
            {"P.zza Dante", "sure: street Piazza Dante"},
            {"Muehlweg", "sure: street Mühlweg"},
            {"R 25 Abril", "sure: street Rua 25 de Abril"},
            {"Rua 25", "maybe: street Rua 25 de Abril"},
            {"r", "maybe: street Rua"},
            {"Santa Catarina", "maybe: street Rua de Santa Catarina"},
            {"Rua de Santa Cat", "maybe: street Rua de Santa Catarina"},
            {"Haupt Stra", "maybe: street Hauptstraße"},
            {"Rua de Santa Catrina", "maybe: street Rua de Santa Catarina"},
            {"Avendia da Boavista", "maybe: street Avenida da Boavista"},
            {"Rua Nava", ""},
            {"Hauptstr.12", "sure: street Hauptstraße [12]"},
            {"12-14 St Johns Road, NP20 1AA, UK", "sure: street St. John's Road [12-14]"},
            {"Rua 25 de Abril 312A", "sure: street Rua 25 de Abril [312A]"},
            {"Av. Boavista 1837", "sure: street Avenida da Boavista [1837]"},
            {"Av. Boavista, 4100 Porto", "sure: street Avenida da Boavista [Porto]"},
            {"Rua Nova, n.º 3, 4000-447 Porto, Portugal", "sure: street Rua Nova [n.º 3] [Porto]"},
            {"Hauptstraße 5 1012 AB", "sure: street Hauptstraße [5]"},
            {"Rua Nova do Souto", "maybe: street Rua Nova [do Souto]"}});
  CHECK(search(map.engine(), "IP1").json.at("results").items().size() == 1);
}

TEST_CASE("The search finds places, and a town settles namesakes", "[streets]") {
  const Map map = two_towns();
  check_first_results(map,
                      {{"Ashby", "sure: town Ashby"},
                       {"Trefonnen, Wales", "sure: town Ashby"},
                       {"Great Bar", "maybe: town Great Barton"},
                       {"Eastside, Ashby", "sure: suburb Eastside, Ashby"},
                       {"Exley", "sure: exit Exley, Ashby"},
                       {"High Street", "maybe: street High Street, Ashby"},
                       {"High Street, Great Barton", "sure: street High Street, Great Barton"},
                       {"High St Great Barton England", "sure: street High Street, Great Barton"},
                       {"High Street in Ashby", "sure: street High Street, Ashby"},
                       {"Great Barton, High Street", "sure: street High Street, Great Barton"},
                       {"High Street, Great Bar", "maybe: street High Street, Great Barton"},
                       {"High Street, Oakham", "maybe: street High Street, Ashby [Oakham]"},
                       {"Mill Lane, Oakham", "sure: street Mill Lane, Ashby [Oakham]"},
                       {"Mill Lane, Great Barton", "maybe: street Mill Lane, Ashby"},
                       {"Ashby Road", "sure: street Ashby Road, Great Barton"},
                       {"Lost Lane, Ashby", "maybe: town Ashby [Lost Lane]"},
                       {"A28, Great Barton", "sure: street A 28, Great Barton"}});
  CHECK(search(map.engine(), "A28").json.at("results").items().size() == 1);
  const Answer ashby = search(map.engine(), "Ashby");
  CHECK(ashby.json.at("results").items()[1].at("kind").string() == "exit");
  REQUIRE(ashby.json.at("streets").items().size() == 1);
  CHECK(ashby.json.at("streets").items()[0].at("town").string() == "Great Barton");
}

TEST_CASE("An address goes to its house, or else to the street", "[streets]") {
  const Map map = two_towns();
  check_first_results(map, {{"12 High Street, Ashby", "sure: address 12 High Street, Ashby"},
                            {"High Street 12 Ashby", "sure: address High Street 12, Ashby"},
                            {"High Street 14 a, Ashby", "sure: address High Street 14A, Ashby"},
                            {"23 High Street, Ashby", "sure: address 23 High Street, Ashby"},
                            {"22 High Street, Ashby", "sure: street High Street, Ashby [22]"},
                            {"32 High Street, Ashby", "sure: address 32 High Street, Ashby"},
                            {"2 High Street, Ashby", "sure: street High Street, Ashby [2]"},
                            {"2 High Street", "maybe: address 2 High Street, Great Barton"},
                            {"7 Mill L", "maybe: address 7 Mill Lane, Ashby"},
                            {"Flat 3, 7 Mill Lane", "maybe: address 7 Mill Lane, Ashby [Flat 3]"},
                            {"Unit 7 Mill Lane", "maybe: address 7 Mill Lane, Ashby [Unit]"},
                            {"1 Church Walk", "sure: address 1 Church Walk, Great Barton"}});
  const auto found_at = [&](std::string_view text) {
    return location_of(search(map.engine(), text).json.at("results").items()[0]);
  };
  CHECK(distance(found_at("12 High Street, Ashby"), map.at('1')) < 1_m);
  CHECK(distance(found_at("7 Mill Lane"), interpolate(map.at('p'), map.at('r'), 0.5)) < 1_m);
  const Answer answer = search(map.engine(), "7 Mill Lane");
  CHECK(answer.json.at("streets").items()[0].at("name").string() == "Mill Lane");
}

TEST_CASE("Namesakes differ, and nearness does not hide the great one", "[streets]") {
  const auto map = Map::draw(R"(
      a-------b-------c-------d-------e
      |       |       |       |       |
      f       g       h       i       |
      k       l                       j
  )",
                             {{"abcde", "highway=primary, name=Ring;Outer Ring"},
                              {"af", street_named("Mill Lane")},
                              {"bg", street_named("Mill Lane")},
                              {"ch", street_named("Mill Lane")},
                              {"di", street_named("Mill Lane")},
                              {"ej", "highway=secondary, name=Mill Lane"},
                              {"gl", street_named("Pond Way")}},
                             {.column = 250_m});
  const Answer answer = search(map.engine(), "Mill Lane", "&number=3&near=" + map.coordinates("k"));
  const auto results = answer.json.at("results").items();
  REQUIRE(results.size() == 3);
  CHECK(results[0].at("meets").string() == "Ring");
  CHECK(results[1].at("meets").string() == "Pond Way");
  CHECK(location_of(results[2]).x == Approx(map.at('j').x).margin(10));
  const Answer from_pond = search(map.engine(), "Mill Lane", "&near=" + map.coordinates("l"));
  CHECK(from_pond.json.at("results").items()[0].at("meets").string() == "Pond Way");
  CHECK_FALSE(search(map.engine(), "Mill Lane", "&number=1").json.at("sure").boolean());
}

TEST_CASE("A place may be an area, and a town may be known only from addresses", "[streets]") {
  const auto map = Map::draw(R"(
      p---q
      | A |   a-b-----------------------------c-d
      s---r   t-u
              w-v
  )",
                             {{"pqrsp", "place=village, name=Ashby"},
                              {"tuvwt", "place=hamlet, name=Nook"},
                              {"ab", street_named("High Street")},
                              {"bc", "highway=primary"},
                              {"cd", street_named("High Street") + ", addr:city=Barton"}},
                             {.nodes = {{'A', "place=village, name=Ashby"}}, .column = 200_m});
  check_first_results(map, {{"Ashby", "sure: village Ashby"},
                            {"Nook", "sure: hamlet Nook, Ashby"},
                            {"Barton", "sure: town Barton"},
                            {"High Street, Barton", "sure: street High Street, Barton"}});
}

TEST_CASE("Inspect counts places and houses, and prune carries them over", "[streets]") {
  const Map map = two_towns();
  const auto counts = [](const std::filesystem::path& dataset) {
    const Value json = Value::parse_json(graph::Dataset(dataset).describe(), "inspect");
    return std::array{json.at("places").number(), json.at("exits").number(),
                      json.at("addresses").number()};
  };
  CHECK(counts(map.dataset_path()) == std::array{3.0, 3.0, 7.0});

  const TemporaryFolder folder;
  preprocess::Fleet fleet;
  fleet.read_trips(folder.write(
      "trips.csv",
      "from_lon,from_lat,to_lon,to_lat\n" + map.coordinates("a") + ',' + map.coordinates("b")));
  const std::filesystem::path compact = folder / "compact.edsger";
  preprocess::prune(map.dataset_path(), fleet, compact, {});
  CHECK(first_result(compact, "Great Barton") == "sure: town Great Barton");
  CHECK(first_result(compact, "12 High Street") == "sure: address 12 High Street, Ashby");
  CHECK(first_result(compact, "1 Church Walk").empty());
}

TEST_CASE("Any text within the limit gets an answer", "[streets]") {
  const Map map = two_towns();
  const auto parts = std::to_array<std::string_view>(
      {" ",    " ",  ",",  "-",     "/",     ".",    "'",    "(",        ";",      "\xC3",
       "\xE2", "\"", "º",  "12",    "99999", "A",    "n",    "de",       "s",      "in",
       "High", "St", "UK", "Ashby", "Exley", "NP20", "\xFF", "\xCC\x83", {"\0", 1}});
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    std::string text;
    for (std::size_t count = random() % (round % 10 == 0 ? 100 : 8); count > 0; --count)
      text += parts.at(random() % parts.size());
    CAPTURE(text);
    const Answer answer = search(map.engine(), text.substr(0, 200));
    REQUIRE(answer.status == 200);
    REQUIRE(answer.json.at("results").items().size() <= 8);
  }
}

TEST_CASE("One slip is what a plain list of all slips says", "[streets]") {
  std::mt19937 random(1);
  const auto word = [&] {
    std::string letters(random() % 5, 'a');
    for (char& letter : letters) letter = "abc"[random() % 3];
    return letters;
  };
  for (int round = 0; round < 5000; ++round) {
    const std::string a = word();
    const std::string b = word();
    std::vector<std::string> slips;
    for (std::size_t i = 0; i <= a.size(); ++i) {
      for (const std::string_view letter : {"", "a", "b", "c"}) {
        slips.push_back(std::string(a).insert(i, letter));
        slips.push_back(std::string(a).replace(i, 1, letter));
      }
      if (i + 1 < a.size()) slips.push_back(a.substr(0, i) + a[i + 1] + a[i] + a.substr(i + 2));
    }
    CAPTURE(a, b);
    REQUIRE(plugin::streets::is_one_slip_apart(a, b) ==
            (a != b && std::ranges::count(slips, b) > 0));
  }
}

TEST_CASE("The example map knows its towns", "[streets]") {
  check_first_results(Served(project_file("examples/amsterdam-almere.osm"), {}),
                      {{"The Hague", "sure: city Den Haag"}, {"Lelystad", "sure: town Lelystad"}});
}

TEST_CASE("A dispatcher's texts on real maps", "[streets]") {
  const auto check_on = [](const std::string& name, SearchCases cases) {
    if (const auto extract = shared_file("data/maps/" + name + ".osm.pbf"))
      check_first_results(Served(*extract, {.traffic = "none"}), cases);
  };
  check_on("porto",
           {{"A28", "sure: street A 28"},
            {"Matosinhos", "sure: exit Matosinhos"},
            {"Avenida de Boavista", "sure: street Avenida da Boavista"},
            {"Rua de Santa Catarina, Porto", "sure: street Rua de Santa Catarina, Porto"},
            {"Rua da Santa Catarina 312", "maybe: street Rua de Santa Catarina, Porto [312]"}});
  check_on("newport",
           {{"100 Stow Hill, Newport NP20 4DX, UK", "sure: address 100 Stow Hill, Newport"},
            {"Casnewydd", "sure: city Newport"}});
  check_on("milan", {{"via roma 20094 Corsico MI Italia", "sure: street Via Roma, Corsico"}});
  check_on("malta", {{"Triq Torri, Sliema", "sure: street Triq it-Torri, Tas-Sliema"}});
  check_on("rhein-neckar",
           {{"Karl Marx Str, Viernheim", "sure: street Karl-Marx-Straße, Viernheim"}});
}

}  // namespace edsger::test
