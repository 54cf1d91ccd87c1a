#include "test/support/map.hpp"

#include <cctype>

#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "plugin/api/api.hpp"
#include "preprocess/import/import.hpp"

namespace edsger::test {
namespace {

using graph::Coordinate;

std::vector<std::pair<std::string, std::string>> pairs_of(std::string_view list) {
  std::vector<std::pair<std::string, std::string>> pairs;
  for (const std::string_view item : split(list, ',')) {
    const std::size_t equals = item.find('=');
    if (equals != std::string_view::npos) {
      pairs.emplace_back(trim(item.substr(0, equals)), trim(item.substr(equals + 1)));
    } else if (!pairs.empty()) {  // the comma belongs to the value
      pairs.back().second += fmt::format(",{}", item);
    }
  }
  return pairs;
}

std::string tags_xml(std::string_view tags) {
  std::string xml;
  for (const auto& [key, value] : pairs_of(tags)) {
    xml += fmt::format("<tag k='{}' v='", key);
    for (const char letter : value) {
      xml += std::ranges::count(std::string_view("<>&'"), letter) > 0
                 ? fmt::format("&#{};", static_cast<int>(letter))
                 : std::string(1, letter);
    }
    xml += "'/>";
  }
  return xml;
}

std::string lon_lat(Coordinate point) {
  return fmt::format("{:.7f},{:.7f}", point.lon(), point.lat());
}

}  // namespace

Answer::Answer(const plugin::Response& response)
    : status(response.status), json(Value::parse_json(response.body, response.body)) {}

Drawing::Drawing(std::string_view picture, std::vector<DrawnWay> ways, MapOptions options)
    : ways_(std::move(ways)), options_(std::move(options)) {
  // Near the equator a degree is the same length on every row.
  const Coordinate origin = *Coordinate::from_degrees(1, 0.1);
  const auto unit = graph::Plane(origin).project({origin.x + 1, origin.y + 1});
  const double column = options_.column.count();
  double south = 0;
  for (const std::string_view row : split(picture, '\n')) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (std::isalnum(static_cast<unsigned char>(row[i])) == 0) continue;
      const double east = static_cast<double>(i) * column;
      points_[row[i]] = {origin.x + static_cast<std::int32_t>(std::lround(east / unit.east)),
                         origin.y - static_cast<std::int32_t>(std::lround(south / unit.north))};
    }
    south += 2 * column;
  }
}

std::string Drawing::coordinates(std::string_view points) const {
  std::string text;
  for (const char point : points) text += (text.empty() ? "" : ";") + lon_lat(at(point));
  return text;
}

std::string Drawing::line(std::string_view points) const {
  const std::string pairs = coordinates(points);
  return fmt::format("[[{}]]", fmt::join(split(pairs, ';'), "],["));
}

std::int64_t Drawing::way_id(std::string_view nodes) const {
  const auto found = std::ranges::find(ways_, nodes, &DrawnWay::nodes);
  return found == ways_.end() ? 9999 : found - ways_.begin() + 1;
}

char Drawing::node_at(Coordinate place) const {
  for (const DrawnWay& way : ways_) {
    for (const char node : way.nodes) {
      if (points_.contains(node) && at(node) == place) return node;
    }
  }
  return 0;
}

std::string Drawing::xml() const {
  std::string xml = "<osm version='0.6'>\n";
  for (const auto& [name, point] : points_) {
    const auto tagged = std::ranges::find(options_.nodes, name, &DrawnNode::name);
    xml += fmt::format("<node id='{}' lon='{:.7f}' lat='{:.7f}'>{}</node>\n", +name, point.lon(),
                       point.lat(), tagged == options_.nodes.end() ? "" : tags_xml(tagged->tags));
  }
  int id = 0;
  for (const DrawnWay& way : ways_) {
    xml += fmt::format("<way id='{}'>", ++id);
    for (const char node : way.nodes) xml += fmt::format("<nd ref='{}'/>", +node);
    xml += tags_xml(way.tags) + "</way>\n";
  }
  for (const DrawnRelation& relation : options_.relations) {
    xml += fmt::format("<relation id='{}'>", ++id);
    for (const auto& [role, member] : pairs_of(relation.members)) {
      const bool node = member.size() == 1;
      xml += fmt::format("<member type='{}' ref='{}' role='{}'/>", node ? "node" : "way",
                         node ? member[0] : way_id(member), role);
    }
    xml += tags_xml(relation.tags) + "</relation>\n";
  }
  return xml + "</osm>\n";
}

Served::Served(const std::filesystem::path& extract, const MapOptions& options) {
  open(extract, options);
}

Served::Served(std::string_view xml, const MapOptions& options) {
  open(folder_->write("map.osm", xml), options);
}

void Served::open(const std::filesystem::path& extract, const MapOptions& options) {
  const auto profile = [&](std::string_view file, const std::string& name_or_text) {
    const bool text = name_or_text.find('=') != std::string::npos;
    return text ? folder_->write(file, name_or_text).string() : name_or_text;
  };
  preprocess::import_extract(
      extract, dataset_path(),
      {preprocess::VehicleProfile::load(profile("vehicle.toml", options.vehicle)),
       options.time_zone});
  traffic_profile_ = profile("traffic.toml", options.traffic);
  engine_ = std::make_unique<plugin::Engine>(dataset_path(), traffic_profile_, Clock(options.now));
}

Answer Served::send(const plugin::Request& request) const {
  return Answer(plugin::Api(*engine_).answer(request));
}

Answer Served::post_incidents(const std::string& records) const {
  return send({"POST", "/incidents/v1", R"({"incidents": [)" + records + "]}"});
}

void Map::report(const Report& report) const {
  std::string record =
      fmt::format(R"("id": "{}", "kind": "{}", "geometry": {})",
                  report.id.empty() ? report.on : report.id, report.kind, line(report.on));
  const auto add = [&](std::string_view key, double value) {
    record += fmt::format(R"(, "{}": {})", key, value);
  };
  const Seconds now = options().now.time_since_epoch();
  if (report.speed) add("speed_kmh", in_kmh(*report.speed));
  if (report.mean_remaining) add("mean_remaining_s", report.mean_remaining->count());
  if (report.starts_in) add("start", (now + *report.starts_in).count());
  if (report.ends_in) add("end", (now + *report.ends_in).count());
  const Answer answer = post_incidents("{" + record + "}");
  for (const Value& skipped : answer.json.at("skipped").items()) {
    throw Error(skipped.at("reason").string());
  }
}

RouteAnswer Map::route(std::string_view from, std::string_view rest, std::string_view query) const {
  RouteAnswer answer{get(fmt::format("/route/v1/car/{};{}?overview=full&geometries=geojson&{}",
                                     coordinates(from), coordinates(rest), query))};
  if (answer.status != 200) return answer;
  for (const Value& point : answer.route().at("geometry").at("coordinates").items()) {
    if (const char node = node_at(traffic::read_coordinate(point))) answer.passed += node;
  }
  return answer;
}

std::optional<routing::Route> Map::plan(std::string_view points, Seconds departs_in,
                                        routing::Algorithm algorithm) const {
  std::vector<routing::Waypoint> waypoints;
  for (const char point : points) {
    waypoints.push_back(routing::snap_location(engine().dataset, {at(point)}, waypoints.size()));
  }
  const routing::Query query{
      .algorithm = algorithm, .now = options().now, .departs_in = departs_in};
  return routing::Router().route(engine().model, *engine().state.snapshot(), query, waypoints);
}

}  // namespace edsger::test
