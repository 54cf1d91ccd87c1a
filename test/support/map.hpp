#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "edsger/base/value.hpp"
#include "edsger/routing/route.hpp"
#include "plugin/http/message.hpp"
#include "plugin/runtime/engine.hpp"
#include "test/support/files.hpp"

// Maps drawn in ASCII, sent through the real importer and the real request path.

namespace edsger::test {

using namespace std::chrono_literals;

/// A Tuesday, 12:00 UTC.
inline constexpr Instant noon{Seconds(1773144000)};

/// The tags of a road on which times are easy to work out.
inline constexpr const char* motorway_100 = "highway=motorway, maxspeed=100";

/// Tags are written as "highway=primary, oneway=yes".
struct DrawnWay {
  std::string nodes;
  std::string tags;
};

struct DrawnNode {
  char name;
  std::string tags;
};

/// Members are written as "from=ab, via=b, to=bc": one letter is a node, and more are a way.
struct DrawnRelation {
  std::string members;
  std::string tags;
};

struct MapOptions {
  std::vector<DrawnNode> nodes;
  std::vector<DrawnRelation> relations;
  /// A row is twice as high, so "a---b" and a "|" between two rows are both 100 m.
  Metres column = 25_m;
  /// The name of a built-in profile, or the text of one.
  std::string vehicle = "car";
  /// As `vehicle`. A test that is about empty roads asks for "none".
  std::string traffic = "default";
  std::string time_zone = "UTC";
  Instant now = noon;
};

/// An incident along some points of the map.
struct Report {
  std::string on;
  std::optional<Speed> speed;
  std::optional<Seconds> mean_remaining;
  /// From the map's time.
  std::optional<Seconds> starts_in;
  std::optional<Seconds> ends_in;
  std::string kind = "accident";
  /// `on`, if empty.
  std::string id;
};

struct Answer {
  int status;
  Value json;

  explicit Answer(const plugin::Response& response);
  const std::string& code() const { return json.at("code").string(); }
  const std::string& message() const { return json.at("message").string(); }
};

struct RouteAnswer : Answer {
  std::string passed;

  /// The nodes that the route passes, or else the error's code.
  std::string via() const { return status == 200 ? passed : code(); }
  const Value& route() const { return json.at("routes").items()[0]; }
  double distance() const { return route().at("distance").number(); }
  double duration() const { return route().at("duration").number(); }
};

/// A drawing as OSM XML. Letters and digits are points, with the id of their character; those on no
/// way serve as places to ask about. Ways count from 1. Other characters are only for the eye.
class Drawing {
 public:
  Drawing(std::string_view picture, std::vector<DrawnWay> ways, MapOptions options = {});

  const MapOptions& options() const { return options_; }
  graph::Coordinate at(char point) const { return points_.at(point); }
  /// "LON,LAT" for each point, joined by semicolons.
  std::string coordinates(std::string_view points) const;
  /// The JSON [[LON, LAT], ...].
  std::string line(std::string_view points) const;
  std::int64_t way_id(std::string_view nodes) const;
  /// The point of a way at that place, or 0.
  char node_at(graph::Coordinate place) const;

  std::string xml() const;

 private:
  std::map<char, graph::Coordinate> points_;
  std::vector<DrawnWay> ways_;
  MapOptions options_;
};

/// An imported map with the services on it. Its traffic may change even if it is const.
class Served {
 public:
  /// `extract` is a path.
  Served(const std::filesystem::path& extract, const MapOptions& options);

  std::filesystem::path dataset_path() const { return *folder_ / "map.edsger"; }
  /// The name or the path of its traffic profile.
  const std::string& traffic_profile() const { return traffic_profile_; }
  plugin::Engine& engine() const { return *engine_; }
  const graph::RoadGraph& roads() const { return engine_->dataset.roads(); }

  Answer send(const plugin::Request& request) const;
  Answer get(const std::string& target) const { return send({.target = target}); }
  /// Posts records, which are JSON objects with commas between.
  Answer post_incidents(const std::string& records) const;

 protected:
  Served(std::string_view xml, const MapOptions& options);

 private:
  void open(const std::filesystem::path& extract, const MapOptions& options);

  std::unique_ptr<TemporaryFolder> folder_ = std::make_unique<TemporaryFolder>();
  std::string traffic_profile_;
  std::unique_ptr<plugin::Engine> engine_;
};

class Map : public Drawing, public Served {
 public:
  static Map draw(std::string_view picture, std::vector<DrawnWay> ways, MapOptions options = {}) {
    return Map(Drawing(picture, std::move(ways), std::move(options)));
  }

  /// Throws Error if it is not applied.
  void report(const Report& report) const;
  /// `rest` names the via points, if any, and the destination. `query` is as in a URL.
  RouteAnswer route(std::string_view from, std::string_view rest,
                    std::string_view query = {}) const;
  /// The same trip straight from the library, with nothing rounded. Empty if there is no route.
  std::optional<routing::Route> plan(std::string_view points, Seconds departs_in = Seconds(0),
                                     routing::Algorithm algorithm = {}) const;

 private:
  explicit Map(Drawing drawing)
      : Drawing(std::move(drawing)), Served(std::string_view(xml()), options()) {}
};

}  // namespace edsger::test
