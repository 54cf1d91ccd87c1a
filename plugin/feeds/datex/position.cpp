#include <set>

#include <fmt/core.h>

#include "plugin/feeds/datex/datex.hpp"

// The supplementary description of a location: its carriageway, its lanes and what it lies at.

namespace edsger::plugin::feeds::datex {
namespace {

using Extent = Lanes::Extent;

enum class Roadway : std::uint8_t {
  unspecified,
  main,
  slip,
  /// A road beside the one that the points may follow, which no class of road tells apart.
  adjacent,
  opposite,
  /// Not for motor traffic, or not part of the road.
  off,
  /// Part of its width.
  part,
};

const Vocabulary<Roadway>& carriageway_words() {
  static const Vocabulary<Roadway> words{
      // CarriagewayEnum
      {Roadway::unspecified, "flyover roundabout underpass unspecifiedCarriageway"},
      {Roadway::main, "mainCarriageway"},
      {Roadway::slip,
       "connectingCarriageway entrySlipRoad exitSlipRoad slipRoads parallelCarriageway "
       "leftHandParallelCarriageway rightHandParallelCarriageway"},
      {Roadway::adjacent, "leftHandFeederRoad rightHandFeederRoad serviceRoad"},
      {Roadway::opposite, "oppositeCarriageway"},
      {Roadway::off, "cycleTrack footpath"}};
  return words;
}

const Vocabulary<Roadway>& descriptor_words() {
  static const Vocabulary<Roadway> words{
      // LocationDescriptorEnum, which version 3 splits into InfrastructureDescriptorEnum,
      // RelativePositionOnCarriagewayEnum and others
      {Roadway::unspecified,
       "aroundABendInRoad atMotorwayInterchange atTollPlaza atTunnelEntryOrExit inbound inGallery "
       "inTunnel onBorder onBridge onElevatedSection onFlyover onIceRoad onLevelCrossing onPass "
       "onRoundabout onTheRoadway onUndergroundSection onUnderpass outbound overCrestOfHill"},
      {Roadway::main, "withinJunction"},
      {Roadway::slip, "onConnector onLinkRoad"},
      {Roadway::opposite, "inTheOppositeDirection"},
      {Roadway::off, "atRestArea atServiceArea"},
      {Roadway::part, "inTheCentre onTheLeft onTheRight"}};
  return words;
}

/// What all the parts of a description say together.
struct Roadways {
  bool has(Roadway roadway) const { return named.contains(roadway); }

  std::set<Roadway> named;
  /// The word that puts it off the road.
  std::string off;
};

/// Takes <carriageway> of version 3, or <affectedCarriagewayAndLanes> of version 2.
void read_carriageway(Element element, Roadways& roadways, Position& position, Record& record) {
  Parts parts(element, record);
  const std::string_view word =
      value_of(element.text().empty() ? parts.take("carriageway") : element);
  const Roadway roadway =
      carriageway_words().read("carriageway", word, record).value_or(Roadway::unspecified);
  std::vector<Element> lanes = parts.take_all("lane");
  const std::optional<double> usual = parts.take_number("originalNumberOfLanes", 99);
  const auto length = parts.take_number("lengthAffected", infinity);
  const bool footpath = parts.take("footpath").is_true();
  parts.report_the_rest();
  if (roadway == Roadway::off) {
    roadways.off = word;
    return;
  }
  if (footpath && lanes.empty()) record.doubt("it may be on the footpath alone");
  if (length >= 1) position.length = Metres(length.value_or(0));
  const auto opposing = [](Element lane) {
    return lane_words().find(lane_use(lane)) == LaneUse::opposing;
  };
  const bool opposed = std::erase_if(lanes, opposing) > 0;
  if (opposed) roadways.named.insert(Roadway::opposite);
  if (!opposed || !lanes.empty()) roadways.named.insert(roadway);
  position.named_lanes.insert(position.named_lanes.end(), lanes.begin(), lanes.end());
  position.lanes.add({read_lane_extent(lanes, usual, record), usual});
}

/// A descriptor qualifies the carriageways that are named. It is not one more of them.
void read_descriptors(Parts& parts, Roadways& roadways, Position& position, Record& record) {
  for (const char* name :
       {"locationDescriptor", "infrastructureDescriptor", "positionOnCarriageway"}) {
    for (const Element element : parts.take_all(name)) {
      const auto roadway = descriptor_words().read(name, value_of(element), record);
      if (roadway == Roadway::off) {
        roadways.off = value_of(element);
        if (roadways.has(Roadway::main)) {
          record.doubt(fmt::format("it is {}, and yet on the main carriageway", roadways.off));
        } else {
          roadways.named.clear();
          return;
        }
      } else if (roadway == Roadway::opposite) {
        position.own_side = false;
        position.other_side = true;
      } else if (roadway == Roadway::part) {
        if (position.lanes.extent == Extent::unstated) position.lanes.extent = Extent::some;
      } else if (roadway == Roadway::slip || roadway == Roadway::main) {
        roadways.named.erase(Roadway::unspecified);
        if (roadways.named.empty()) roadways.named.insert(*roadway);
      }
    }
  }
}

}  // namespace

const Vocabulary<LaneUse>& lane_words() {
  static const Vocabulary<LaneUse> words{
      // LaneEnum
      {LaneUse::all, "allLanesCompleteCarriageway"},
      {LaneUse::ordinary,
       "lane1 lane2 lane3 lane4 lane5 lane6 lane7 lane8 lane9 leftLane middleLane rightLane"},
      {LaneUse::extra,
       "expressLane localTrafficLane overtakingLane rushHourLane throughTrafficLane tidalFlowLane"},
      {LaneUse::slow,
       "crawlerLane heavyVehicleLane leftHandTurningLane rightHandTurningLane slowVehicleLane "
       "turningLane"},
      {LaneUse::beside,
       "busLane busStop carPoolLane centralReservation cycleLane emergencyLane escapeLane "
       "hardShoulder layBy setDownArea verge"},
      {LaneUse::opposing, "opposingLanes"}};
  return words;
}

std::string_view lane_use(Element lane) {
  return value_of(lane.text().empty() ? lane["laneUsage"] : lane);
}

void Lanes::add(const Lanes& other) {
  if (!usual) usual = other.usual;
  if (other.extent == Extent::unstated || other.extent == extent) return;
  extent = extent == Extent::unstated ? other.extent : Extent::some;
}

Extent read_lane_extent(const std::vector<Element>& lanes, std::optional<double> usual,
                        Record& record) {
  Extent extent = Extent::unstated;
  std::set<std::string_view> ordinary;
  for (const Element lane : lanes) {
    Parts parts(lane, record);
    parts.take("laneUsage");
    const std::string_view number = parts.take("laneNumber").text();
    parts.report_the_rest();
    const std::string_view word = lane_use(lane);
    if (word.empty() && number.empty()) continue;
    const LaneUse use = lane_words()
                            .read("lane", word, record)
                            .value_or(word.empty() ? LaneUse::ordinary : LaneUse::extra);
    if (use == LaneUse::ordinary) ordinary.insert(number.empty() ? word : number);
    extent = std::max(extent, use == LaneUse::all      ? Extent::all
                              : use == LaneUse::beside ? Extent::beside
                                                       : Extent::some);
  }
  return usual > 0 && static_cast<double>(ordinary.size()) >= usual ? Extent::all : extent;
}

Position read_position(Parts& parts, Record& record) {
  Position position;
  Roadways roadways;
  // A line's secondary description is of its upstream end, which may be a slip road.
  for (const char* name :
       {"supplementaryPositionalDescription", "secondarySupplementaryDescription"}) {
    Parts description(parts.take(name), record);
    for (const char* part : {"carriageway", "affectedCarriagewayAndLanes"}) {
      for (const Element element : description.take_all(part)) {
        read_carriageway(element, roadways, position, record);
      }
    }
    const auto length = description.take_number("lengthAffected", infinity);
    if (length >= 1) position.length = Metres(length.value_or(0));
    read_descriptors(description, roadways, position, record);
    if (!roadways.off.empty() && roadways.named.empty()) {
      return {.own_side = false, .elsewhere = roadways.off};
    }
    description.report_the_rest();
  }
  if (roadways.named.erase(Roadway::opposite) > 0) {
    position.own_side = position.own_side && !roadways.named.empty();
    position.other_side = true;
  }
  if (roadways.has(Roadway::adjacent)) {
    if (!roadways.has(Roadway::main)) record.doubt("it is on a road beside the main one");
  } else if (roadways.named.size() == 1 && !roadways.has(Roadway::unspecified)) {
    position.carriageway =
        roadways.has(Roadway::main) ? Report::Carriageway::main : Report::Carriageway::slip;
  }
  return position;
}

}  // namespace edsger::plugin::feeds::datex
