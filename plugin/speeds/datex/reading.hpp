#pragma once

#include <unordered_map>

#include "plugin/feeds/datex/datex.hpp"
#include "plugin/speeds/readers.hpp"

// The steps of reading DATEX II's measured data, elaborated data, site tables and predefined
// locations, in versions 2 and 3. Each throws Error with the reason why its input does not count.

namespace edsger::plugin::speeds::datex {

using feeds::Element;
using feeds::datex::Parts;
using feeds::datex::value_of;

inline constexpr std::string_view of_both_ways =
    "it is of both directions together, which says little of either";

/// One publication, while it is read.
struct Reading {
  void note(const std::string& text);
  /// Throws Error if the readers of situations have met a value that they do not understand, or
  /// cannot check. An unknown element is only noted, since publishers add many to their tables.
  void heed(feeds::Record& remarks);

  const feeds::Document& document;
  feeds::Publication& publication;
  Batch& batch;
  /// The <location> of each predefined location of the document, by its id.
  std::unordered_map<std::string_view, Element> predefined;
  /// How many points have been copied from those.
  std::size_t points_by_reference = 0;
};

/// A mean over a longer time says little of now.
void check_period(Element seconds);
/// Whether the lanes are all of the road or some. They must include one that cars pass through on.
LaneValue::Extent extent_of_lanes(const std::vector<Element>& lanes, Reading& reading);
/// Whether characteristics and plain types leave out no vehicle. They must include ordinary cars.
bool is_of_all_vehicles(const std::vector<Element>& characteristics,
                        const std::vector<Element>& types, Reading& reading);

struct Place {
  /// It has no line if the location gives no coordinates.
  traffic::Site site;
  std::vector<Element> lanes;
};

/// The locations of an itinerary in driving order, or else the one location.
std::vector<Element> members_of(Element location);
/// The id to which a location refers. Empty if it is given in full.
std::string_view reference_of(Element location);
Place read_place(const std::vector<Element>& members, Reading& reading);
/// Makes it mean the other direction of its road.
void turn_round(traffic::Site& site);

/// Adds the sites of a payload that lists some.
void read_sites(Element payload, Reading& reading);

/// A speed or a travel time.
struct Quantity {
  SiteRecord::Channel channel;
  /// Empty unless it has its own.
  std::optional<Instant> time;
  /// Its own too.
  Element location;
};

std::optional<Instant> time_of_data(Element element, const TimeZone& zone);
/// Of the data that an element holds for several times, the latest that has come.
Element current_data(Element holder, const Reading& reading);
/// Empty if <basicData> has a speed or a travel time, and else what it has.
std::string_view lack_of_speed(Element data);
/// With no vehicles to show for it, a speed of 0 is an empty road and no standstill.
void check_standstill(const LaneValue& lane);
/// `holder` is a measured value, elaborated data or a physical quantity.
Quantity read_quantity(Element holder, Element data, Reading& reading);

}  // namespace edsger::plugin::speeds::datex
