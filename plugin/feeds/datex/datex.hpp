#pragma once

#include "plugin/feeds/datex/parts.hpp"
#include "plugin/feeds/readers.hpp"

// The steps of reading a DATEX II situation record, in versions 2.3 and 3. Each file has, at its
// top, the meaning of every value of the enumerations that it reads, under the schema's name for
// the enumeration. Each step tells the record what it does not understand, and throws Error if a
// figure is wrong.

namespace edsger::plugin::feeds::datex {

/// LaneEnum.
enum class LaneUse : std::uint8_t {
  all,
  /// One of those that the carriageway usually has.
  ordinary,
  /// Open to some or at times, so it may not count among those.
  extra,
  /// Another such, whose speed is not that of cars which pass through.
  slow,
  beside,
  opposing,
};
const Vocabulary<LaneUse>& lane_words();
/// Version 2 has a lane's use as its text, and version 3 as a child.
std::string_view lane_use(Element lane);

/// Which lanes a record names.
struct Lanes {
  enum class Extent : std::uint8_t {
    unstated,
    /// Only those that other traffic does not use, such as the hard shoulder or a bus lane.
    beside,
    some,
    all,
  };

  /// Where two statements differ, only some lanes are surely affected.
  void add(const Lanes& other);

  Extent extent = Extent::unstated;
  /// How many the carriageway usually has.
  std::optional<double> usual;
};

/// Where on or by the road a location lies.
struct Position {
  Lanes lanes;
  std::vector<Element> named_lanes;
  Report::Carriageway carriageway{};
  /// The side that the location's points show, and the other. Neither is set if it is off the road.
  bool own_side = true;
  bool other_side = false;
  /// Why it is off the road.
  std::string elsewhere;
  std::optional<Metres> length;
};

/// `parts` are those of a location.
Position read_position(Parts& parts, Record& record);
/// Of <lane> elements.
Lanes::Extent read_lane_extent(const std::vector<Element>& lanes, std::optional<double> usual,
                               Record& record);

/// What the parts of a location give of its points and its direction.
struct Shape {
  std::optional<Location> location;
  /// It has only a point to show on a map, or none at all.
  bool rough = true;
  /// ALERT-C codes, for want of anything better.
  std::vector<Element> codes;
  bool both_ways = false;
  /// The bearing of its point is only a word of the compass.
  bool signposted = false;
};

Shape read_shape(Parts& parts, Record& record);

/// The place of an <alertCLinear> or <alertCPoint>, by the source's location tables.
Location locate_alert_c(Element codes, const SourceSettings& settings, Record& record);

/// The locations of a group or an itinerary, or else the one location.
std::vector<Element> members_of(Element reference);
/// Sets the record's locations, or sets it aside. Returns the lanes that they name.
Lanes read_locations(Element reference, const SourceSettings& settings, Record& record);

/// The doubt about a measure that nobody has to follow.
inline constexpr std::string_view only_advice = "it is only advice";

/// Narrows or widens the record by the directions, places and traffic to which it says it applies.
void read_applicability(Parts& parts, Record& record);

/// `groups` are elements such as <forVehiclesWithCharacteristicsOf>. `types` are <vehicleType>
/// elements that stand alone. It may set the record aside.
void read_vehicles(const std::vector<Element>& groups, Record& record,
                   const std::vector<Element>& types = {});
/// For a limit on weight or height: it closes the road to none but large vehicles.
void keep_to_large_vehicles(Record& record);

/// Sets the record's validity and stage, or sets it aside.
void read_validity(Element validity, const TimeZone& zone, Record& record);

/// Sets the record's types and impact, once its locations and validity are known.
void read_types_and_impact(Element element, Parts& parts, const Lanes& lanes, Record& record);

/// Whether anybody may see what is published under a header. `own` overrides its confidentiality.
bool is_public(Parts& header, Element own = {});
/// Empty unless an <informationStatus> is that of a test or an exercise.
std::string why_not_real(Element status);
/// Version 1 names most elements otherwise. Throws Error if a document of it has given nothing.
void check_version(Element root, bool has_given_something, Publication& publication);

struct RecordElements {
  Element record;
  /// Its situation's.
  Element header;
  /// Its own, or its situation's.
  Element location;
};

void read_situation_record(const RecordElements& elements, const Document& document,
                           Record& record);

/// DirectionEnum.
enum class Way : std::uint8_t { both, one, opposite, compass, unknown };
const Vocabulary<Way>& direction_words();

}  // namespace edsger::plugin::feeds::datex
