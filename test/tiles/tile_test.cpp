#include <numbers>
#include <set>
#include <variant>

#include <catch2/catch.hpp>
#include <fmt/core.h>
#include <protozero/pbf_reader.hpp>

#include "plugin/api/api.hpp"
#include "test/support/random_map.hpp"

namespace edsger::test {
namespace {

using Catch::Contains;
using graph::Coordinate;

struct Xy {
  double x;
  double y;
};
using Line = std::vector<Xy>;

struct Feature {
  std::map<std::string, std::variant<std::string, double, bool>> properties;
  std::vector<Line> lines;

  const std::string& text(const std::string& key) const { return std::get<0>(properties.at(key)); }
  double number(const std::string& key) const { return std::get<1>(properties.at(key)); }
  bool flag(const std::string& key) const { return std::get<2>(properties.at(key)); }
};
using Layers = std::map<std::string, std::vector<Feature>>;

void must(bool holds, const char* rule) {
  if (!holds) FAIL("The tile breaks a rule: " << rule);
}

std::vector<Line> decode_geometry(const std::vector<std::uint32_t>& words, int type) {
  std::vector<Line> lines;
  Xy cursor{0, 0};
  std::size_t at = 0;
  const auto read_command = [&](std::uint32_t id) {
    must(words.at(at) % 8 == id, "MoveTo and LineTo take turns");
    const std::uint32_t count = words[at++] / 8;
    must(id == 1 ? count == 1 : count > 0, "one MoveTo, and at least one LineTo");
    for (std::uint32_t i = 0; i < count; ++i, at += 2) {
      must(id == 1 || words.at(at) != 0 || words.at(at + 1) != 0, "a LineTo moves");
      cursor.x += protozero::decode_zigzag32(words.at(at));
      cursor.y += protozero::decode_zigzag32(words.at(at + 1));
      must(std::max(std::abs(cursor.x - 2048), std::abs(cursor.y - 2048)) <= 2048 + 128, "clipped");
      lines.back().push_back(cursor);
    }
  };
  must(type == 1 || type == 2, "points or lines");
  do {
    lines.emplace_back();
    read_command(1);
    if (type == 2) read_command(2);
  } while (at < words.size());
  return lines;
}

/// Reads a tile by the specification, and fails the test if it is not valid.
Layers decode(const std::string& bytes) {
  Layers layers;
  for (protozero::pbf_reader tile(bytes); tile.next(3);) {
    std::string name;
    std::map<protozero::pbf_tag_type, std::uint32_t> numbers;
    std::vector<std::string> keys;
    std::vector<std::variant<std::string, double, bool>> values;
    std::vector<protozero::pbf_reader> features;
    for (protozero::pbf_reader layer = tile.get_message(); layer.next();) {
      const auto tag = layer.tag();
      if (tag == 1) name = layer.get_string();
      if (tag == 2) features.push_back(layer.get_message());
      if (tag == 3) keys.push_back(layer.get_string());
      if (tag == 5 || tag == 15) numbers[tag] = layer.get_uint32();
      if (tag != 4) continue;
      protozero::pbf_reader value = layer.get_message();
      value.next();
      const auto type = value.tag();
      if (type == 1) values.emplace_back(value.get_string());
      if (type == 3) values.emplace_back(value.get_double());
      if (type == 6) values.emplace_back(static_cast<double>(value.get_sint64()));
      if (type == 7) values.emplace_back(value.get_bool());
      must(!value.next(), "a value has one field");
    }
    must(numbers[15] == 2 && numbers[5] == 4096, "version and extent");
    must(!features.empty() && !layers.contains(name), "a layer has features and its own name");
    must(std::set(keys.begin(), keys.end()).size() == keys.size(), "no key twice");
    std::set<std::uint64_t> ids;
    for (protozero::pbf_reader& reader : features) {
      std::map<protozero::pbf_tag_type, std::vector<std::uint32_t>> packed;
      int type = 0;
      while (reader.next()) {
        const auto tag = reader.tag();
        if (tag == 1) must(ids.insert(reader.get_uint64()).second, "no id twice");
        if (tag == 3) type = reader.get_enum();
        if (tag != 2 && tag != 4) continue;
        for (const std::uint32_t word : reader.get_packed_uint32()) packed[tag].push_back(word);
      }
      Feature feature{{}, decode_geometry(packed[4], type)};
      for (std::size_t i = 0; i < packed[2].size(); i += 2) {
        feature.properties[keys.at(packed[2][i])] = values.at(packed[2].at(i + 1));
      }
      layers[name].push_back(std::move(feature));
    }
  }
  return layers;
}

struct Address {
  int x;
  int y;
  int zoom;

  static Address of(Coordinate place, int zoom) {
    const Xy point = Address{0, 0, zoom}.project(place);
    return {static_cast<int>(point.x / 4096), static_cast<int>(point.y / 4096), zoom};
  }
  Xy project(Coordinate place) const {
    using std::numbers::pi;
    const double north = std::log(std::tan(pi / 4 + place.lat() * pi / 360));
    return {((place.lon() + 180) / 360 * (1 << zoom) - x) * 4096,
            ((1 - north / pi) / 2 * (1 << zoom) - y) * 4096};
  }
  Layers fetch(const Served& map, const std::string& query = "") const {
    const plugin::Response response =
        plugin::Api(map.engine())
            .answer(
                {.target = fmt::format("/tile/v1/car/tile({},{},{}).mvt{}", x, y, zoom, query)});
    REQUIRE(response.status == 200);
    CHECK(response.content_type == "application/x-protobuf");
    return decode(response.body);
  }
};

double distance_to(Xy point, const std::vector<Line>& lines) {
  double least = infinity;
  for (const Line& line : lines) {
    for (std::size_t i = 1; i < line.size(); ++i) {
      const Xy a{line[i - 1].x - point.x, line[i - 1].y - point.y};
      const Xy b{line[i].x - point.x, line[i].y - point.y};
      least = std::min(least, graph::Plane::foot({a.x, a.y}, {b.x, b.y}).square);
    }
  }
  return std::sqrt(least);
}

using Lines = std::map<std::string, std::vector<Line>>;

/// How far the vertices and midpoints of `these` in the tile lie from the like lines of `those`.
double worst_gap(const Lines& these, Lines those) {
  double worst = 0;
  for (const auto& [look, lines] : these) {
    for (const Line& line : lines) {
      for (std::size_t i = 0; i + 1 < 2 * line.size(); ++i) {
        const Xy a = line[i / 2];
        const Xy b = line[(i + 1) / 2];
        const Xy point{(a.x + b.x) / 2, (a.y + b.y) / 2};
        if (std::min(point.x, point.y) < 0 || std::max(point.x, point.y) > 4096) continue;
        worst = std::max(worst, distance_to(point, those[look]));
      }
    }
  }
  return worst;
}

/// For a zoom that shows every class.
void check_against_scan(const Served& map, Address address) {
  CAPTURE(address.x, address.y, address.zoom);
  const graph::RoadGraph& roads = map.roads();
  Lines scanned;
  for (const graph::LinkId link : roads.links.ids()) {
    const auto road_class = static_cast<std::size_t>(roads.any_edge(link).road_class);
    const bool oneway = !roads.links[link].edges[0].valid() || !roads.links[link].edges[1].valid();
    Line line;
    for (const Coordinate place : roads.shape(link)) line.push_back(address.project(place));
    if (distance_to({2048, 2048}, {line}) > 4096) continue;
    scanned[fmt::format("{}|{}|{}|{}", graph::road_class_names.at(road_class), roads.name(link),
                        roads.ref(link), oneway)]
        .push_back(line);
  }
  Lines drawn;
  Layers layers = address.fetch(map);
  for (const Feature& road : layers["roads"]) {
    drawn[fmt::format("{}|{}|{}|{}", road.text("class"), road.text("name"), road.text("ref"),
                      road.flag("oneway"))] = road.lines;
  }
  constexpr double simplified_and_rounded = 4.8;
  CHECK(!drawn.empty());
  CHECK(worst_gap(scanned, drawn) <= simplified_and_rounded);
  CHECK(worst_gap(drawn, scanned) <= simplified_and_rounded);
}

Map town(const MapOptions& options = {}) {
  return Map::draw(R"(
      a-p-b-q-c---f
          |   |
          d---e---g
  )",
                   {{"ab", "highway=motorway, ref=A1, name=<High> Way"},
                    {"bcf", "highway=motorway, ref=A1, name=<High> Way"},
                    {"bdec", "highway=residential, maxspeed=30"},
                    {"eg", "highway=service, oneway=-1"}},
                   options);
}

TEST_CASE("A tile has the roads that a scan of all roads finds", "[tile]") {
  Dice dice(GENERATE(range(1U, 6U)));
  const RandomGrid grid(dice);
  const Map map = grid.draw();
  for (int zoom = 13; zoom <= 22; ++zoom) {
    check_against_scan(map, Address::of(dice.pick(map.roads().points), zoom));
  }
}

TEST_CASE("So has a tile of a real map", "[tile][maps]") {
  const auto extract = shared_file("data/maps/newport.osm.pbf");
  if (!extract) return;
  const Served map(*extract, {});
  Dice dice(1);
  for (int zoom = 13; zoom <= 20; ++zoom) {
    check_against_scan(map, Address::of(dice.pick(map.roads().points), zoom));
  }
}

TEST_CASE("Roads are joined, and the minor ones wait for a higher zoom", "[tile]") {
  const Map map = town();
  const auto at_zoom = [&](int zoom) { return Address::of(map.at('b'), zoom).fetch(map); };
  const std::vector<Feature> far = at_zoom(10).at("roads");
  REQUIRE(far.size() == 1);
  CHECK(far[0].text("class") == "motorway");
  CHECK(far[0].text("ref") == "A1");
  CHECK(far[0].text("name").empty());
  REQUIRE(far[0].lines.size() == 1);
  CHECK(far[0].lines[0].size() == 2);
  CHECK(at_zoom(11).at("roads").size() == 2);
  CHECK(at_zoom(11).at("roads").back().text("name") == "<High> Way");

  const Feature service = at_zoom(13).at("roads").front();
  CHECK(service.flag("oneway"));
  CHECK(service.lines[0].front().x > service.lines[0].back().x);

  CHECK_FALSE(at_zoom(11).contains("speeds"));
  CHECK(at_zoom(12).contains("speeds"));
  CHECK_FALSE(at_zoom(14).contains("turns"));
  CHECK(Address::of(map.at('b'), 15).fetch(map, "?layers=turns,traffic").size() == 1);
  CHECK(Address{0, 0, 22}.fetch(map).empty());
}

TEST_CASE("A tile shows the typical speeds of any hour", "[tile]") {
  const Map map = town({.traffic = R"(
      format_version = 2
      based_on = "none"
      period = [{ name = "slow", hours = ["17:00-18:00"], speed_factor = { motorway = 0.6 } }])"});
  const auto motorway_at = [&](const std::string& time) {
    const Layers layers = Address::of(map.at('b'), 10).fetch(map, "?layers=flow&depart_at=" + time);
    REQUIRE(layers.at("flow").size() == 1);
    CHECK_FALSE(layers.at("flow")[0].flag("measured"));
    return layers.at("flow")[0].number("percent");
  };
  CHECK(motorway_at("2026-03-11T16:30:00Z") == 100);
  CHECK(motorway_at("2026-03-11T17:30:00Z") == 60);
}

TEST_CASE("A tile shows the slowest incident that is there now", "[tile]") {
  const Map map = town();
  map.post_incidents(fmt::format(
      R"({{"id": "pf", "geometry": {}, "speed_kmh": 20, "mean_remaining_s": 3600, "spillback": false}})",
      map.line("pf")));
  map.report({.on = "qc", .speed = 0_kmh, .kind = "closure"});
  map.report({.on = "de", .speed = 5_kmh, .starts_in = 1h, .ends_in = 2h});
  const Address address = Address::of(map.at('b'), 12);
  const Layers layers = address.fetch(map);

  const auto check_ends = [&](const Feature& feature, std::string_view expected) {
    std::set<char> ends;
    for (const Line& line : feature.lines) {
      CHECK(line.front().x < line.back().x);
      for (const char point : std::string_view("apbqcf")) {
        if (distance_to(address.project(map.at(point)), {line}) < 1) ends.insert(point);
      }
    }
    CHECK(ends == std::set(expected.begin(), expected.end()));
  };
  const std::vector<Feature>& traffic = layers.at("traffic");
  REQUIRE(traffic.size() == 2);
  CHECK(traffic[0].text("incident") == "pf");
  CHECK(traffic[0].number("speed") == 20);
  CHECK(traffic[0].number("probability") == 1);
  check_ends(traffic[0], "pbqcf");
  CHECK(traffic[0].lines.size() == 3);
  CHECK(traffic[1].text("kind") == "closure");
  CHECK(traffic[1].number("speed") == 0);
  check_ends(traffic[1], "qc");

  double slowed = 0;
  for (const Feature& piece : layers.at("speeds")) {
    CHECK(piece.number("speed") > 5);
    if (piece.text("datasource") == "incident") slowed += piece.number("duration");
  }
  CHECK(slowed == Approx((200_m / 20_kmh).count()).margin(0.5));
}

TEST_CASE("A tile has each turn that is allowed", "[tile]") {
  const Map map = town();
  const Address address = Address::of(map.at('b'), 20);
  std::set<std::pair<double, double>> turns;
  const Layers layers = address.fetch(map);
  for (const Feature& turn : layers.at("turns")) {
    CHECK(turn.lines[0][0].x == Approx(address.project(map.at('b')).x).margin(0.5));
    CHECK(turn.number("weight") == turn.number("cost"));
    if (std::abs(turn.number("turn_angle")) == 180) continue;
    turns.emplace(turn.number("bearing_in"), turn.number("turn_angle"));
  }
  CHECK(turns == decltype(turns){{90, 0}, {90, 90}, {0, 90}});
}

TEST_CASE("A wrong tile is refused with the reason", "[tile]") {
  const Map map = town();
  using Case = std::array<std::string, 3>;
  for (const auto& [path, code, message] : {
           Case{"car/tile(4,0,2).mvt", "InvalidOptions", "x at zoom 2 must be a whole number"},
           Case{"car/tile(0,4,2).mvt", "InvalidOptions", "from 0 to 3"},
           Case{"car/tile(0,0,23).mvt", "InvalidOptions", "from 0 to 22"},
           Case{"car/tile(4294967296,0,22).mvt", "InvalidOptions", "x at zoom 22"},
           Case{"car/tile(-1,0,2).mvt", "InvalidQuery", "x at zoom 2"},
           Case{"car/tile(0,0.5,2).mvt", "InvalidQuery", "y at zoom 2"},
           Case{"car/tile(,,).mvt", "InvalidQuery", "zoom"},
           Case{"car/tile(0,0).mvt", "InvalidUrl", "tile({x},{y},{z}).mvt"},
           Case{"car/tile(0,0,0).png", "InvalidUrl", "The path is"},
           Case{"tile(0,0,0).mvt", "InvalidUrl", "The path is"},
           Case{"car/tile(0,0,0).mvt?layers=road", "InvalidQuery", "roads"},
           Case{"car/tile(0,0,0).mvt?steps=true", "InvalidQuery", "steps"},
       }) {
    CAPTURE(path);
    const Answer answer = map.get("/tile/v1/" + path);
    CHECK(answer.code() == code);
    CHECK_THAT(answer.message(), Contains(message));
  }
}

}  // namespace
}  // namespace edsger::test
