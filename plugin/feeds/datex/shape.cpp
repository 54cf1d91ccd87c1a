#include "plugin/feeds/datex/lines.hpp"
#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/geometry.hpp"

// A DATEX II location may describe one place in several ways. The most exact one gives the points,
// and all of them have a say in the direction.

namespace edsger::plugin::feeds::datex {
namespace {

const Vocabulary<Way>& relative_direction_words() {
  static const Vocabulary<Way> words{// LinearDirectionEnum
                                     {Way::both, "both"},
                                     {Way::one, "aligned"},
                                     {Way::opposite, "opposite"},
                                     {Way::unknown, "unknown"}};
  return words;
}

const Vocabulary<Way>& coded_direction_words() {
  static const Vocabulary<Way> words{// AlertCDirectionEnum, and Spain's tpegDirectionRoad
                                     {Way::both, "both"},
                                     {Way::one, "positive negative"},
                                     {Way::unknown, "unknown"}};
  return words;
}

class ShapeReader {
 public:
  ShapeReader(Parts& parts, Record& record) : parts_(parts), record_(record) {}

  /// Each step replaces the points of those before it.
  Shape read() {
    for (const char* name : {"locationForDisplay", "coordinatesForDisplay"}) {
      if (const Element point = parts_.take(name))
        shape_.location = {Report::Spot{read_point(point)}};
    }
    read_codes();
    for (const Element element : parts_.take_all("pointAlongLinearElement"))
      read_point_along(element);
    read_tpeg("tpegPointLocation");
    read_point_by_coordinates();
    read_openlr();
    for (const Element element : parts_.take_all("linearWithinLinearElement"))
      read_line_along(element);
    read_tpeg("tpegLinearLocation");
    if (Report::Line line = take_own_line(parts_, directed_, record_); !line.empty()) {
      found({place_along(std::move(line))});
    }
    const auto* spot =
        shape_.location ? std::get_if<Report::Spot>(&shape_.location->place) : nullptr;
    shape_.signposted = spot != nullptr && !spot->bearing && compass_;
    if (shape_.location) settle_direction(*shape_.location);
    return shape_;
  }

 private:
  void found(Location location) {
    shape_.location = std::move(location);
    shape_.rough = false;
  }

  /// Notes that a direction is both, one or unknown.
  std::optional<Way> hear(std::optional<Way> way) {
    shape_.both_ways = shape_.both_ways || way == Way::both;
    unknown_ = unknown_ || way == Way::unknown;
    stated_ = stated_ || (way && way != Way::unknown);
    return way;
  }

  void hear_general_direction(Element element) {
    const auto way = hear(direction_words().read(element.name(), value_of(element), record_));
    opposite_ = opposite_ || way == Way::opposite;
    if (way == Way::compass) compass_ = compass_bearing(value_of(element));
  }

  void read_codes() {
    for (const char* name : {"alertCLinear", "alertCPoint"}) {
      for (const Element codes : parts_.take_all(name)) {
        shape_.codes.push_back(codes);
        Parts direction(codes["alertCDirection"], record_);
        const auto coded = direction.take("alertCDirectionCoded", coded_direction_words());
        const auto affected = direction.take("alertCAffectedDirection", relative_direction_words());
        // Coordinates beside such codes may run with the traffic or with the codes.
        hear(affected == Way::opposite ? Way::unknown : affected ? affected : coded);
      }
    }
  }

  void read_tpeg(std::string_view name) {
    const Element element = parts_.take(name);
    if (!element) return;
    Parts tpeg(element, record_);
    hear_general_direction(tpeg.take("tpegDirection"));
    hear(tpeg.take("tpegDirectionRoad", coded_direction_words()));
    const Element from = tpeg.take("from");
    const Element to = tpeg.take("to");
    const Element framed = tpeg.take("framedPoint");
    if (const Element point = tpeg.take("point")) {
      found({Report::Spot{read_point(point)}});
    } else if (framed) {
      found({Report::Spot{read_point(framed), graph::bearing(read_point(from), read_point(to))}});
    } else {
      found({place_along({read_point(from), read_point(to)})});
      in_driving_order_ = true;
    }
    tpeg.report_the_rest();
  }

  void read_point_by_coordinates() {
    const Element element = parts_.take("pointByCoordinates");
    if (!element) return;
    Report::Spot spot{read_point(element)};
    if (!shape_.rough && shape_.location) spot.bearing = overall_bearing(*shape_.location);
    const auto bearing = read_number("bearing", element.find("bearing").text(), 0, 360);
    if (bearing == 0)
      record_.note("a bearing of 0 is taken for unknown, as some publishers mean it");
    if (bearing > 0) spot.bearing = Degrees(bearing.value_or(0));
    found({spot});
  }

  void read_openlr() {
    // Version 2 has these directly in its extension.
    const Element wrapper = parts_.take("openlrLinear");
    const auto part = [&](std::string_view name) {
      return wrapper ? wrapper[name] : parts_.take(name);
    };
    if (part("oppositeDirection")) hear(Way::both);
    for (const Element line : {part("openlrLineLocationReference"), part("firstDirection")}) {
      if (line["openlrLocationReferencePoint"].find("latitude")) found(read_openlr_line(line));
    }
  }

  void read_point_along(Element element) {
    Parts along(element, record_);
    hear_general_direction(along.take("directionAtPoint"));
    hear_general_direction(along.take("directionBoundAtPoint"));
    const auto way = hear(along.take("directionRelativeAtPoint", relative_direction_words()));
    const Element road = along.take("linearElement");
    const Element distance = along.take("distanceAlongLinearElement");
    along.report_the_rest();
    const Report::Line line = read_reference_line(road);
    const std::optional<Metres> at =
        line.size() > 1 ? read_distance_along(distance, road, graph::length_of(line))
                        : std::nullopt;
    if (!at) return;
    Report::Spot spot{part_of(line, *at, *at).front()};
    Report::Line around = part_of(line, std::max(0_m, *at - 10_m), *at + 10_m);
    if (way == Way::opposite) std::ranges::reverse(around);
    if (way && way != Way::unknown) spot.bearing = graph::bearing(around.front(), around.back());
    found({spot});
  }

  void read_line_along(Element element) {
    Parts along(element, record_);
    hear_general_direction(along.take("directionOnLinearSection"));
    hear_general_direction(along.take("directionBoundOnLinearSection"));
    const auto way =
        hear(along.take("directionRelativeOnLinearSection", relative_direction_words()));
    const Element road = along.take("linearElement");
    const std::array ends{along.take("fromPoint"), along.take("toPoint")};
    along.report_the_rest();
    const Report::Line line = read_reference_line(road);
    if (line.size() < 2) return;
    const Metres length = graph::length_of(line);
    const std::optional<Metres> from = ends[0] ? read_distance_along(ends[0], road, length) : 0_m;
    const std::optional<Metres> to = ends[1] ? read_distance_along(ends[1], road, length) : length;
    if (!from || !to) return;
    Location location{place_along(part_of(line, std::min(*from, *to), std::max(*from, *to)))};
    if (way == Way::opposite || (way != Way::one && *from > *to)) turn_round(location);
    found(std::move(location));
    in_driving_order_ = way == Way::one || way == Way::opposite;
  }

  void settle_direction(Location& location) const {
    auto* spot = std::get_if<Report::Spot>(&location.place);
    const bool has_bearing = spot != nullptr && spot->bearing;
    if (spot != nullptr && !has_bearing) spot->bearing = compass_;
    if (shape_.both_ways) {
      location.direction = Report::Direction::both;
    } else if (opposite_) {
      turn_round(location);
    } else if (spot == nullptr && compass_ && !directed_) {
      take_side_towards(location, compass_.value_or(0_deg));
    } else if (spot == nullptr && compass_ && !in_driving_order_ &&
               runs_against(location, compass_.value_or(0_deg))) {
      record_.note("its line runs against its direction, and is turned round");
      turn_round(location);
    } else if (!directed_ || (unknown_ && !stated_ && !has_bearing)) {
      location.direction = Report::Direction::unknown;
    }
  }

  Parts& parts_;
  Record& record_;
  Shape shape_;
  /// What any of the descriptions says of the direction.
  bool stated_ = false;
  bool unknown_ = false;
  bool opposite_ = false;
  std::optional<Degrees> compass_;
  bool directed_ = true;
  /// The standard says so of this kind of line, so no direction of the compass overrules it.
  bool in_driving_order_ = false;
};

}  // namespace

const Vocabulary<Way>& direction_words() {
  static const Vocabulary<Way> words{
      // DirectionEnum
      {Way::both, "allDirections bothWays"},
      {Way::one,
       "aligned anticlockwise clockwise inboundTowardsTown innerRing outboundFromTown outerRing"},
      {Way::opposite, "opposite"},
      {Way::compass,
       "northBound northEastBound eastBound southEastBound southBound southWestBound westBound "
       "northWestBound"},
      {Way::unknown, "other unknown"}};
  return words;
}

Shape read_shape(Parts& parts, Record& record) {
  return ShapeReader(parts, record).read();
}

}  // namespace edsger::plugin::feeds::datex
