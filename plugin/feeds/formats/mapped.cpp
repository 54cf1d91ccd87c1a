#include <ctime>

#include <fmt/core.h>

#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/formats/mapping.hpp"
#include "plugin/feeds/geometry.hpp"
#include "plugin/feeds/readers.hpp"
#include "plugin/feeds/shapes.hpp"

// Any JSON, read as a Mapping says.

namespace edsger::plugin::feeds {
namespace {

/// None if any step is missing. A number is a place in a list, from 0.
Node follow_path(Node from, std::string_view path) {
  const Value* value = from.json();
  for (const std::string_view step : split(path, '.')) {
    if (value != nullptr && value->is_list()) {
      const double index = parse_number(step).value_or(-1);
      const bool within = index >= 0 && index < static_cast<double>(value->items().size());
      value = within ? &value->items()[static_cast<std::size_t>(index)] : nullptr;
    } else {
      value = value != nullptr && value->is_table() && !step.empty() ? value->find(step) : nullptr;
    }
  }
  return Node(value);
}

/// The system that holds at the end of a path: the last that is declared on the way.
CoordinateSystem system_along(Node from, std::string_view path, CoordinateSystem system) {
  for (const std::string_view step : split(path, '.')) {
    if (!from) break;
    system = system.within(*from.json());
    from = follow_path(from, step);
  }
  return system;
}

/// The items of a list, or else the one value.
std::vector<Node> each_of(Node node) {
  return node && node.json()->is_list() ? node.children() : std::vector{node};
}

class MappedRecord {
 public:
  MappedRecord(const Mapping& mapping, Node item, const TimeZone& zone, CoordinateSystem system,
               Record& record)
      : mapping_(mapping), item_(item), zone_(zone), system_(system), record_(record) {}

  void read() {
    record_.id = read_record_id(field(Role::id).text());
    record_.version.time = parse_feed_time(time(Role::updated), zone_);
    read_description();
    read_values();
    if (record_.status != Record::Status::current) return;
    record_.validity = {read_window(time(Role::start), time(Role::end), zone_)};
    read_place();
    read_figures();
  }

 private:
  using Role = Mapping::Role;

  Node field(Role role) const { return follow_path(item_, mapping_.path_of(role)); }

  /// As ISO 8601, if it is in one of the mapping's own formats.
  std::string time(Role role) const {
    std::string text = field(role).text();
    for (const std::string& format : mapping_.time_formats) {
      std::tm parts{};
      const char* rest = strptime(text.c_str(), format.c_str(), &parts);
      if (rest == nullptr || *rest != '\0' || text.empty()) continue;
      std::array<char, 64> iso{};
      const bool has_clock = format.find_first_of("HITR") != std::string::npos;
      const bool has_offset = format.find("%z") != std::string::npos;
      std::strftime(iso.data(), iso.size(),
                    has_offset  ? "%FT%T%z"
                    : has_clock ? "%FT%T"
                                : "%F",
                    &parts);
      return iso.data();
    }
    return text;
  }

  void read_description() {
    for (const std::string& path : mapping_.descriptions) {
      for (const Node part : each_of(follow_path(item_, path))) {
        const std::string text = part.text();
        if (!text.empty()) record_.description += (record_.description.empty() ? "" : "; ") + text;
      }
    }
  }

  void take(const Mapping::Meaning& meaning, const std::string& why) {
    if (meaning.status == Record::Status::irrelevant) record_.set_aside("the mapping skips " + why);
    if (meaning.status == Record::Status::ended) record_.status = Record::Status::ended;
    if (meaning.rule) {
      record_.rule = meaning.rule;
      decided_by_ = why;
    }
    direction_ = meaning.direction.value_or(direction_);
    record_.probability = meaning.probability.value_or(record_.probability);
    if (!meaning.vehicles.empty()) record_.vehicles = meaning.vehicles;
    record_.through_traffic_only =
        meaning.through_traffic_only.value_or(record_.through_traffic_only);
  }

  void read_values() {
    take(mapping_.usual, "the default");
    for (const auto& [path, meanings] : mapping_.values) {
      for (const Node value : each_of(follow_path(item_, path))) {
        const std::string word = value.text();
        if (const auto known = meanings.find(lower_case(word)); known != meanings.end()) {
          take(known->second, fmt::format("{} '{}'", path, word));
        } else if (!word.empty()) {
          record_.not_understood(path, word);
        }
      }
    }
    if (record_.rule) return record_.note("by the mapping of " + decided_by_);
    if (record_.status != Record::Status::current) return;
    record_.set_aside("the mapping gives it no kind" +
                      (record_.doubts.empty() ? "" : ": " + record_.doubts.front().reason));
  }

  /// Empty unless the record has both a latitude and a longitude.
  std::optional<graph::Coordinate> point() const {
    const std::string_view path = mapping_.path_of(Role::longitude);
    // What a feature declares holds for its geometry, and not for its other fields.
    const std::string_view first = path.substr(0, path.find('.'));
    const CoordinateSystem system =
        first == "properties" || first == "attributes"
            ? system_along(item_.member(first),
                           path.substr(std::min(path.size(), first.size() + 1)), {})
            : system_along(item_, path, system_);
    const double widest = system.is_wgs84() ? 180 : 1e9;
    const std::optional<double> north = field(Role::latitude).number(-widest / 2, widest / 2);
    const std::optional<double> east = field(Role::longitude).number(-widest, widest);
    if (!north || !east) return std::nullopt;
    const auto [lon, lat] = system.from_east_and_north(*east, *north);
    return to_coordinate(lon, lat);
  }

  void read_place() {
    if (const Node geometry = field(Role::geometry)) {
      record_.locations = read_json_shape(
          *geometry.json(), system_along(item_, mapping_.path_of(Role::geometry), system_));
    }
    if (const auto spot = record_.locations.empty() ? point() : std::nullopt)
      record_.locations.push_back({Report::Spot{*spot}});
    const std::string heading = field(Role::bearing).text();
    std::optional<Degrees> bearing = compass_bearing(heading);
    if (!bearing && !heading.empty())
      bearing = Degrees(field(Role::bearing).number(0, 360).value_or(0));
    const double length =
        field(Role::length_m).number(0, traffic::max_queue_length.count()).value_or(0);
    for (Location& location : record_.locations) {
      location.direction = direction_;
      if (bearing && direction_ != Report::Direction::both) {
        // A line that is in driving order needs no bearing.
        const bool is_point = std::holds_alternative<Report::Spot>(location.place);
        if (is_point || direction_ == Report::Direction::unknown)
          take_side_towards(location, *bearing);
      }
      auto* spot = std::get_if<Report::Spot>(&location.place);
      if (spot != nullptr && length >= 1) spot->length = Metres(length);
    }
  }

  void read_figures() {
    Impact& impact = record_.impact;
    impact.speed = speed_limit(field(Role::speed_kmh).number(0, 400), record_);
    const double minutes = field(Role::delay_minutes).number(0, 1440).value_or(0);
    const double delay = field(Role::delay_s).number(0, 86'400).value_or(60 * minutes);
    if (delay > 0) impact.delay = Seconds(delay);
    const double closed = field(Role::lanes_closed).number(0, 99).value_or(0);
    const double total = field(Role::lanes_total).number(0, 99).value_or(0);
    if (closed == 0 || total == 0) return;
    impact.lanes_closed = closed;
    impact.lanes_open = std::max(0.0, total - closed);
  }

  const Mapping& mapping_;
  Node item_;
  const TimeZone& zone_;
  /// That of the list of records.
  CoordinateSystem system_;
  Record& record_;
  /// Unless the mapping says so, the order of a line's points is not taken to mean anything.
  Report::Direction direction_ = Report::Direction::unknown;
  std::string decided_by_;
};

}  // namespace

Publication read_mapped(const Document& document) {
  const Mapping& mapping = *document.settings.mapping;
  const Node list =
      mapping.records.empty() ? document.root : follow_path(document.root, mapping.records);
  if (list.json() == nullptr || !list.json()->is_list()) {
    throw Error(fmt::format(
        "the publication has no JSON list at '{}', where its mapping expects the records",
        mapping.records));
  }
  Publication publication{
      Format::mapped,
      parse_feed_time(follow_path(document.root, mapping.published).text(), document.zone)};
  const CoordinateSystem system = system_along(document.root, mapping.records, {});
  list.for_each_child([&](Node item) {
    publication.add(
        [&](Record& record) { MappedRecord(mapping, item, document.zone, system, record).read(); });
  });
  return publication;
}

}  // namespace edsger::plugin::feeds
