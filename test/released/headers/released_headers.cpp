// Every header of release 0.1, every public name in them, and a call of each function with the
// types that it took and gave. This file only has to compile. What stands here never changes.

#include "edsger/base/atomic_file.hpp"
#include "edsger/base/error.hpp"
#include "edsger/base/gzip.hpp"
#include "edsger/base/id.hpp"
#include "edsger/base/json_writer.hpp"
#include "edsger/base/parallel.hpp"
#include "edsger/base/profile_source.hpp"
#include "edsger/base/progress.hpp"
#include "edsger/base/published.hpp"
#include "edsger/base/sparse_index.hpp"
#include "edsger/base/stamped_array.hpp"
#include "edsger/base/table.hpp"
#include "edsger/base/text.hpp"
#include "edsger/base/time.hpp"
#include "edsger/base/units.hpp"
#include "edsger/base/value.hpp"
#include "edsger/graph/arrays.hpp"
#include "edsger/graph/block_file.hpp"
#include "edsger/graph/compact.hpp"
#include "edsger/graph/dataset.hpp"
#include "edsger/graph/fading_metric.hpp"
#include "edsger/graph/geo.hpp"
#include "edsger/graph/hierarchy.hpp"
#include "edsger/graph/hierarchy_potential.hpp"
#include "edsger/graph/records.hpp"
#include "edsger/graph/road_graph.hpp"
#include "edsger/graph/section_parts.hpp"
#include "edsger/graph/segment_index.hpp"
#include "edsger/graph/segments.hpp"
#include "edsger/graph/shortcuts.hpp"
#include "edsger/graph/snap_index.hpp"
#include "edsger/graph/surcharge.hpp"
#include "edsger/graph/timetable.hpp"
#include "edsger/graph/trace.hpp"
#include "edsger/markov/chain.hpp"
#include "edsger/markov/crossing.hpp"
#include "edsger/markov/dense.hpp"
#include "edsger/markov/forecast.hpp"
#include "edsger/markov/generator.hpp"
#include "edsger/markov/hitting.hpp"
#include "edsger/markov/phase_type.hpp"
#include "edsger/markov/sampling.hpp"
#include "edsger/markov/transient_table.hpp"
#include "edsger/routing/a_star.hpp"
#include "edsger/routing/comparison.hpp"
#include "edsger/routing/corridor/corridor.hpp"
#include "edsger/routing/corridor/corridor_router.hpp"
#include "edsger/routing/corridor/yen.hpp"
#include "edsger/routing/distribution/advice.hpp"
#include "edsger/routing/distribution/travel_time.hpp"
#include "edsger/routing/given_route.hpp"
#include "edsger/routing/policy/policy.hpp"
#include "edsger/routing/replay.hpp"
#include "edsger/routing/route.hpp"
#include "edsger/routing/router.hpp"
#include "edsger/routing/scenario/network.hpp"
#include "edsger/routing/scenario/planner.hpp"
#include "edsger/routing/scenario/policy.hpp"
#include "edsger/routing/scenario/report.hpp"
#include "edsger/routing/scenario/simulate.hpp"
#include "edsger/routing/scenario/solver.hpp"
#include "edsger/routing/segment_speeds.hpp"
#include "edsger/routing/simulate.hpp"
#include "edsger/routing/table.hpp"
#include "edsger/routing/waypoint.hpp"
#include "edsger/traffic/bound.hpp"
#include "edsger/traffic/busyness.hpp"
#include "edsger/traffic/cap.hpp"
#include "edsger/traffic/feed_rules.hpp"
#include "edsger/traffic/forecast.hpp"
#include "edsger/traffic/incident.hpp"
#include "edsger/traffic/incident_report.hpp"
#include "edsger/traffic/lifetime.hpp"
#include "edsger/traffic/live_state.hpp"
#include "edsger/traffic/model.hpp"
#include "edsger/traffic/outset.hpp"
#include "edsger/traffic/places.hpp"
#include "edsger/traffic/profile.hpp"
#include "edsger/traffic/realization.hpp"
#include "edsger/traffic/recording.hpp"
#include "edsger/traffic/scenario/background.hpp"
#include "edsger/traffic/scenario/reduction.hpp"
#include "edsger/traffic/scenario/sample.hpp"
#include "edsger/traffic/scenario/scenario.hpp"
#include "edsger/traffic/scenario/state_space.hpp"
#include "edsger/traffic/schedule.hpp"
#include "edsger/traffic/section_tables.hpp"
#include "edsger/traffic/simulator.hpp"
#include "edsger/traffic/snapshot.hpp"
#include "edsger/traffic/typical.hpp"

namespace {

template <class Object>
Object& an();

template <class Signature>
struct Caller;
template <class Result, class... Arguments>
struct Caller<Result(Arguments...)> {
  template <class Function>
  static constexpr bool can_call = std::is_invocable_r_v<Result, Function, Arguments...>;
};

}  // namespace

#define CALL(function, ...)                                                                       \
  static_assert(Caller<__VA_ARGS__>::can_call<decltype(                                           \
                    [](auto&&... all) -> decltype(function(static_cast<decltype(all)>(all)...)) { \
                      throw 0;                                                                    \
                    })>)

namespace released::edsger_names {
using edsger::AtomicFile, edsger::Error, edsger::Id, edsger::IdRange, edsger::Indexed,
    edsger::IdVector, edsger::IdSpan, edsger::JsonWriter, edsger::Value, edsger::BuiltInProfile,
    edsger::Progress, edsger::Published, edsger::SparseIndex, edsger::StampedArray, edsger::Table,
    edsger::Seconds, edsger::Instant, edsger::infinity, edsger::forever, edsger::never,
    edsger::Quantity, edsger::Metres, edsger::Speed, edsger::Degrees, edsger::instant_forms,
    edsger::Clock, edsger::TimeZone;
}  // namespace released::edsger_names

namespace edsger {

struct ReleasedAtomicFile : AtomicFile {
  CALL(AtomicFile, void(std::filesystem::path));
  CALL(an<AtomicFile>().write, void(std::string_view));
  CALL(an<AtomicFile>().commit, void());
};
CALL(is_gzip, bool(std::string_view));
CALL(gzip, std::string(std::string_view));
CALL(gunzip, std::string(std::string_view, std::string_view, std::size_t));
struct ReleasedJsonWriter : JsonWriter {
  CALL(JsonWriter, void(std::string&));
  CALL(an<JsonWriter>().begin_object, JsonWriter&());
  CALL(an<JsonWriter>().end_object, JsonWriter&());
  CALL(an<JsonWriter>().begin_array, JsonWriter&());
  CALL(an<JsonWriter>().end_array, JsonWriter&());
  CALL(an<JsonWriter>().key, JsonWriter&(std::string_view));
  CALL(an<JsonWriter>().string, JsonWriter&(std::string_view));
  CALL(an<JsonWriter>().number, JsonWriter&(double));
  CALL(an<JsonWriter>().number, JsonWriter&(double, int));
  CALL(an<JsonWriter>().integer, JsonWriter&(std::int64_t));
  CALL(an<JsonWriter>().boolean, JsonWriter&(bool));
  CALL(an<JsonWriter>().null, JsonWriter&());
};
CALL(indent_json, std::string(std::string_view));
CALL(core_count, std::size_t());
CALL(parallel_for,
     void(std::size_t, std::size_t, const std::function<void(std::size_t, std::size_t)>&));
struct ReleasedValue : Value {
  CALL(Value::parse_json, Value(std::string_view, std::string_view));
  CALL(Value::parse_toml, Value(std::string_view, std::string_view));
  CALL(an<const Value>().is_null, bool());
  CALL(an<const Value>().is_boolean, bool());
  CALL(an<const Value>().is_number, bool());
  CALL(an<const Value>().is_string, bool());
  CALL(an<const Value>().is_list, bool());
  CALL(an<const Value>().is_table, bool());
  CALL(an<const Value>().boolean, bool());
  CALL(an<const Value>().number, double());
  CALL(an<const Value>().number, double(double, double));
  CALL(an<const Value>().integer, std::int64_t());
  CALL(an<const Value>().integer, std::int64_t(std::int64_t, std::int64_t));
  CALL(an<const Value>().string, const std::string&());
  CALL(an<const Value>().one_of, std::size_t(std::span<const std::string_view>));
  CALL(an<const Value>().items, std::span<const Value>());
  CALL(an<const Value>().members, std::span<const Value>());
  CALL(an<const Value>().key, const std::string&());
  CALL(an<const Value>().key_among, std::size_t(std::span<const std::string_view>));
  CALL(an<const Value>().at, const Value&(std::string_view));
  CALL(an<const Value>().find, const Value*(std::string_view));
  CALL(an<const Value>().allow_only, void(std::initializer_list<std::string_view>));
  CALL(an<Value>().inherit, void(const Value&));
  CALL(an<const Value>().fail, void(std::string_view));
};
struct ReleasedBuiltInProfile : BuiltInProfile {
  using BuiltInProfile::name, BuiltInProfile::toml;
};
CALL(read_profile, Value(const std::string&, std::span<const BuiltInProfile>, int));
CALL(no_progress, void(std::string_view, double));
struct ReleasedSparseIndex : SparseIndex {
  CALL(SparseIndex, void());
  CALL(SparseIndex, void(std::size_t));
  CALL(an<SparseIndex>().append, void(std::size_t));
  CALL(an<const SparseIndex>().empty, bool());
  CALL(an<const SparseIndex>().find, std::optional<std::uint32_t>(std::size_t));
};
struct ReleasedTable : Table {
  CALL(Table::read, Table(const std::filesystem::path&, const std::vector<std::string_view>&));
  CALL(Table::parse, Table(std::string_view, std::string, const std::vector<std::string_view>&));
  CALL(an<const Table>().names, std::span<const std::string>());
  CALL(an<const Table>().find, std::optional<Column>(std::string_view));
  CALL(an<const Table>().column, Table::Column(std::string_view));
  CALL(an<const Table>().rows, std::vector<Row>());
};
struct ReleasedTableColumn : Table::Column {
  using Column::index;
};
struct ReleasedTableRow : Table::Row {
  CALL(an<const Table::Row>().line, std::size_t());
  CALL(an<const Table::Row>().text, std::string_view(Table::Column));
  CALL(an<const Table::Row>().number, double(Table::Column, double, double));
  CALL(an<const Table::Row>().fail, void(std::string_view));
  CALL(an<const Table::Row>().fail, void(Table::Column, std::string_view));
};
CALL(decode_text, std::string(std::string_view, std::string_view));
CALL(is_utf16, bool(std::string_view));
CALL(read_file, std::string(const std::filesystem::path&, std::size_t));
CALL(read_text_file, std::string(const std::filesystem::path&, std::size_t));
CALL(valid_utf8, std::string(std::string_view));
CALL(trim, std::string_view(std::string_view));
CALL(lower_case, std::string(std::string_view));
CALL(split, std::vector<std::string_view>(std::string_view, char));
CALL(parse_number, std::optional<double>(std::string_view));
CALL(suggest, std::string(std::string_view, std::span<const std::string_view>));
CALL(kmh, Speed(double));
CALL(in_kmh, double(Speed));
CALL(parse_instant, std::optional<Instant>(std::string_view));
CALL(format_instant, std::string(Instant));
struct ReleasedClock : Clock {
  CALL(Clock, void());
  CALL(Clock, void(Instant));
  CALL(an<const Clock>().now, Instant());
};
struct ReleasedTimeZone : TimeZone {
  CALL(TimeZone, void(const std::string&));
  CALL(an<const TimeZone>().offset_at, TimeZone::Offset(Instant));
};
struct ReleasedTimeZoneOffset : TimeZone::Offset {
  using Offset::from_utc, Offset::until;
};

}  // namespace edsger

namespace released::graph_names {
using edsger::graph::Owned, edsger::graph::Mapped, edsger::graph::PointAt, edsger::graph::Lists,
    edsger::graph::dataset_format_version, edsger::graph::Block, edsger::graph::BlockFile,
    edsger::graph::Coordinate, edsger::graph::Box, edsger::graph::Plane, edsger::graph::NodeId,
    edsger::graph::LinkId, edsger::graph::EdgeId, edsger::graph::WayId, edsger::graph::SectionId,
    edsger::graph::OsmNodeId, edsger::graph::OsmWayId, edsger::graph::RoadClass,
    edsger::graph::road_class_names, edsger::graph::ByRoadClass, edsger::graph::Milliseconds,
    edsger::graph::Heading, edsger::graph::Sign, edsger::graph::Way, edsger::graph::Passage,
    edsger::graph::TimeRule, edsger::graph::TimetableId, edsger::graph::Link, edsger::graph::Edge,
    edsger::graph::Turn, edsger::graph::Section, edsger::graph::RoadArrays, edsger::graph::Stretch,
    edsger::graph::RoadGraph, edsger::graph::for_each_road_array, edsger::graph::Rank,
    edsger::graph::Weight, edsger::graph::no_way, edsger::graph::HierarchyArrays,
    edsger::graph::Hierarchy, edsger::graph::MetricArrays, edsger::graph::Metric,
    edsger::graph::TurnWeight, edsger::graph::Shortcuts, edsger::graph::Snap,
    edsger::graph::SnapLevels, edsger::graph::SnapIndex, edsger::graph::Tally,
    edsger::graph::Provenance, edsger::graph::Dataset, edsger::graph::Compact,
    edsger::graph::QueueSpell, edsger::graph::QueueHistory, edsger::graph::Surcharge,
    edsger::graph::Surcharges, edsger::graph::FadingMetric, edsger::graph::HierarchyPotential,
    edsger::graph::SectionPart, edsger::graph::SegmentIndex, edsger::graph::Segment,
    edsger::graph::longest_wait;
}  // namespace released::graph_names

namespace edsger::graph {

struct ReleasedBlock : Block {
  using Block::name, Block::bytes;
};
CALL(write_block_file, void(AtomicFile&, std::span<const Block>));
struct ReleasedBlockFile : BlockFile {
  using BlockFile::array;
  CALL(BlockFile, void(const std::filesystem::path&));
  CALL(an<const BlockFile>().format_version, std::uint32_t());
  CALL(an<const BlockFile>().size, std::size_t());
  CALL(an<const BlockFile>().has, bool(std::string_view));
  CALL(an<const BlockFile>().fail_as_damaged, void(std::string_view));
};
struct ReleasedCoordinate : Coordinate {
  using Coordinate::per_degree, Coordinate::x, Coordinate::y;
  CALL(Coordinate::from_degrees, std::optional<Coordinate>(double, double));
  CALL(Coordinate::parse, std::optional<Coordinate>(std::string_view));
  CALL(an<const Coordinate>().lon, double());
  CALL(an<const Coordinate>().lat, double());
};
struct ReleasedBox : Box {
  using Box::min, Box::max;
  CALL(an<Box>().add, void(Coordinate));
  CALL(an<Box>().add, void(const Box&));
  CALL(an<const Box>().nearest_to, Coordinate(Coordinate));
};
struct ReleasedPlane : Plane {
  CALL(Plane, void(Coordinate));
  CALL(an<const Plane>().project, Plane::Point(Coordinate));
  CALL(Plane::foot, Plane::Foot(Plane::Point, Plane::Point));
};
struct ReleasedPlanePoint : Plane::Point {
  using Point::east, Point::north;
  CALL(an<const Plane::Point>().square, double());
  CALL(an<const Plane::Point>().length, Metres());
  CALL(an<const Plane::Point>().bearing, Degrees());
};
struct ReleasedPlaneFoot : Plane::Foot {
  using Foot::share, Foot::square;
};
CALL(distance, Metres(Coordinate, Coordinate));
CALL(length_of, Metres(std::span<const Coordinate>));
CALL(interpolate, Coordinate(Coordinate, Coordinate, double));
CALL(bearing, Degrees(Coordinate, Coordinate));
CALL(turn_angle, Degrees(Degrees, Degrees));
CALL(angle_between, Degrees(Degrees, Degrees));
CALL(simplify, std::vector<Coordinate>(std::span<const Coordinate>, Metres));
struct ReleasedRoadClass {
  static constexpr auto all = {
      RoadClass::motorway,      RoadClass::motorway_link,  RoadClass::trunk,
      RoadClass::trunk_link,    RoadClass::primary,        RoadClass::primary_link,
      RoadClass::secondary,     RoadClass::secondary_link, RoadClass::tertiary,
      RoadClass::tertiary_link, RoadClass::unclassified,   RoadClass::residential,
      RoadClass::living_street, RoadClass::service,        RoadClass::road,
      RoadClass::track,         RoadClass::ferry};
};
struct ReleasedHeading : Heading {
  CALL(Heading, void());
  CALL(Heading, void(LinkId, bool));
  CALL(an<const Heading>().link, LinkId());
  CALL(an<const Heading>().backward, bool());
  CALL(an<const Heading>().reversed, Heading());
  CALL(an<const Heading>().index, std::uint32_t());
};
struct ReleasedSign {
  static constexpr auto all = {Sign::name, Sign::ref, Sign::forward_destinations,
                               Sign::backward_destinations, Sign::exits};
};
struct ReleasedWay : Way {
  using Way::roundabout, Way::circular, Way::keeps_left, Way::osm_id, Way::signs, Way::flags;
};
struct ReleasedPassage {
  static constexpr auto all = {Passage::open, Passage::restricted, Passage::closed};
};
struct ReleasedTimeRule : TimeRule {
  using TimeRule::minutes_per_day, TimeRule::first_date, TimeRule::last_date, TimeRule::from_minute,
      TimeRule::to_minute, TimeRule::weekdays, TimeRule::passage, TimeRule::begins_layer;
};
struct ReleasedTimetableId {
  static constexpr auto all = {TimetableId::none};
};
struct ReleasedLink : Link {
  using Link::from, Link::to, Link::way, Link::first_point, Link::edges;
};
struct ReleasedEdge : Edge {
  using Edge::reaches_network, Edge::reached_from_network, Edge::toll, Edge::motorway, Edge::ferry,
      Edge::tunnel, Edge::restricted, Edge::heading, Edge::free_flow, Edge::length_m, Edge::section,
      Edge::section_offset_m, Edge::road_class, Edge::flags, Edge::timetable;
  CALL(an<const Edge>().length, Metres());
};
struct ReleasedTurn : Turn {
  using Turn::to, Turn::centiseconds, Turn::penalty_seconds;
  CALL(an<const Turn>().time, Milliseconds());
  CALL(an<const Turn>().penalty, Milliseconds());
};
struct ReleasedSection : Section {
  using Section::length_m, Section::free_flow_s, Section::first_edge, Section::first_offset_m,
      Section::road_class, Section::reserved;
  CALL(an<const Section>().length, Metres());
  CALL(an<const Section>().mean_speed, Speed());
};
struct ReleasedStretch : Stretch {
  using Stretch::heading, Stretch::from, Stretch::to;
  CALL(an<const Stretch>().length, Metres());
};
struct ReleasedRoadGraph : RoadGraph {
  using RoadGraph::for_each_edge, RoadGraph::for_each_turn_onto;
  CALL(RoadGraph, void());
  CALL(RoadGraph, void(const RoadArrays<Mapped>&));
  CALL(RoadGraph, void(const RoadArrays<Owned>&));
  CALL(an<const RoadGraph>().edge_of, EdgeId(Heading));
  CALL(an<const RoadGraph>().tail, NodeId(Heading));
  CALL(an<const RoadGraph>().head, NodeId(Heading));
  CALL(an<const RoadGraph>().any_edge, const Edge&(LinkId));
  CALL(an<const RoadGraph>().length, Metres(LinkId));
  CALL(an<const RoadGraph>().first_copy, EdgeId());
  CALL(an<const RoadGraph>().shape, std::span<const Coordinate>(LinkId));
  CALL(an<const RoadGraph>().osm_nodes, std::span<const OsmNodeId>(LinkId));
  CALL(an<const RoadGraph>().append_shape, void(const Stretch&, std::vector<Coordinate>&));
  CALL(an<const RoadGraph>().entry_bearing, Degrees(Heading));
  CALL(an<const RoadGraph>().exit_bearing, Degrees(Heading));
  CALL(an<const RoadGraph>().turn_angle, Degrees(Heading, Heading));
  CALL(an<const RoadGraph>().way_of, const Way&(LinkId));
  CALL(an<const RoadGraph>().sign, std::string_view(LinkId, Sign));
  CALL(an<const RoadGraph>().name, std::string_view(LinkId));
  CALL(an<const RoadGraph>().ref, std::string_view(LinkId));
  CALL(an<const RoadGraph>().timetable, std::span<const TimeRule>(TimetableId));
  CALL(an<const RoadGraph>().find_way, WayId(OsmWayId));
};
CALL(build_hierarchy, HierarchyArrays<Owned>(const RoadGraph&));
CALL(build_hierarchy, HierarchyArrays<Owned>(const RoadGraph&, IdVector<EdgeId, Rank>));
CALL(find_arc, std::size_t(const Lists<Rank, Rank, Mapped>&, Rank, Rank));
CALL(customize, MetricArrays<Owned>(const RoadGraph&, const Hierarchy&, const TurnWeight&));
CALL(free_flow_weight, Weight(const RoadGraph&, const Turn&));
CALL(to_weight, Weight(Seconds));
struct ReleasedShortcuts : Shortcuts {
  CALL(Shortcuts, void(const Hierarchy&, const Metric&));
  CALL(an<const Shortcuts>().edge, EdgeId(Rank));
  CALL(an<const Shortcuts>().middle, Rank(bool, std::size_t));
};
struct ReleasedSnap : Snap {
  using Snap::link, Snap::segment, Snap::offset, Snap::location, Snap::distance, Snap::bearing,
      Snap::point;
  CALL(an<const Snap>().bearing_of, Degrees(Heading));
  CALL(an<const Snap>().offset_of, Metres(Heading, const RoadGraph&));
};
CALL(build_snap_levels, SnapLevels<Owned>(const RoadGraph&));
CALL(hilbert_index, std::uint64_t(Coordinate));
struct ReleasedSnapIndex : SnapIndex {
  CALL(SnapIndex, void(const RoadGraph&, SnapLevels<Mapped>));
  CALL(an<const SnapIndex>().bounds, Box());
  CALL(an<const SnapIndex>().for_each_near,
       void(Coordinate, Metres, const std::function<bool(const Snap&)>&));
  CALL(an<const SnapIndex>().for_each_link_near,
       void(Coordinate, Metres, const std::function<bool(const Snap&)>&));
  CALL(an<const SnapIndex>().nearest,
       std::optional<Snap>(Coordinate, Metres, const std::function<bool(const Snap&)>&));
  CALL(an<const SnapIndex>().for_each_link_in,
       void(const Box&, const std::function<void(LinkId)>&));
};
struct ReleasedProvenance : Provenance {
  using Provenance::source, Provenance::vehicle, Provenance::time_zone,
      Provenance::turn_restrictions, Provenance::dropped, Provenance::drives_on_left,
      Provenance::restricted_penalty;
};
CALL(write_dataset, void(AtomicFile&, const RoadGraph&, const Provenance&, const Progress&));
struct ReleasedDataset : Dataset {
  CALL(Dataset, void(const std::filesystem::path&));
  CALL(an<const Dataset>().file, const BlockFile&());
  CALL(an<const Dataset>().provenance, const Provenance&());
  CALL(an<const Dataset>().time_zone, const TimeZone&());
  CALL(an<const Dataset>().roads, const RoadGraph&());
  CALL(an<const Dataset>().snap_index, const SnapIndex&());
  CALL(an<const Dataset>().hierarchy, const Hierarchy&());
  CALL(an<const Dataset>().free_flow_metric, const Metric&());
  CALL(an<const Dataset>().shortcuts, const Shortcuts&());
  CALL(an<const Dataset>().describe, std::string());
};
struct ReleasedCompact : Compact {
  using Compact::reach_m, Compact::epsilon;
};
struct ReleasedQueueSpell : QueueSpell {
  using QueueSpell::start, QueueSpell::end;
};
CALL(compact_blocks, std::vector<Block>(const Compact&, const QueueHistory<Owned>&));
CALL(write_dataset,
     void(AtomicFile&, const RoadGraph&, const Provenance&, const Progress&, std::vector<Block>));
CALL(read_compact, std::optional<Compact>(const Dataset&));
CALL(read_queue_history, std::optional<QueueHistory<Mapped>>(const Dataset&));
CALL(queued_together, bool(const QueueHistory<Mapped>&, std::span<const SectionId>));
struct ReleasedSurcharge : Surcharge {
  using Surcharge::tick, Surcharge::knots, Surcharge::horizon, Surcharge::values, Surcharge::lead;
  CALL(Surcharge::constant, Surcharge(Weight));
  CALL(Surcharge::barred, Surcharge());
  CALL(Surcharge::below, Surcharge(const std::function<double(double)>&));
  CALL(an<const Surcharge>().at, Weight(float));
  CALL(an<const Surcharge>().with_lead, Surcharge(float));
  CALL(an<const Surcharge>().between_knots, float(const Surcharge::Moment&));
};
struct ReleasedSurchargeMoment : Surcharge::Moment {
  using Moment::before, Moment::share;
  CALL(Surcharge::Moment, void(float));
};
struct ReleasedSurcharges : Surcharges {
  CALL(Surcharges, void(std::size_t));
  CALL(an<const Surcharges>().find, const Surcharge*(std::size_t));
  CALL(an<const Surcharges>().add_to, Weight(Weight, std::size_t, float));
  CALL(an<const Surcharges>().middles, std::span<const Rank>(std::size_t));
  CALL(an<Surcharges>().append, void(std::size_t, const Surcharge&, std::span<const Rank>));
  CALL(an<Surcharges>().reserve, void(std::size_t));
};
struct ReleasedFadingMetric : FadingMetric {
  using FadingMetric::TurnSurcharge;
  CALL(FadingMetric,
       void(const RoadGraph&, const Hierarchy&, const Metric&, const FadingMetric::TurnSurcharge&));
  CALL(an<const FadingMetric>().base, const Metric&());
  CALL(an<const FadingMetric>().up, const Surcharges&());
  CALL(an<const FadingMetric>().down, const Surcharges&());
  CALL(an<const FadingMetric>().charges, bool(Rank));
  CALL(an<const FadingMetric>().at, MetricArrays<Owned>(float));
};
struct ReleasedHierarchyPotential : HierarchyPotential {
  CALL(an<HierarchyPotential>().aim,
       void(const Hierarchy&, const Metric&, std::span<const Target>));
  CALL(an<HierarchyPotential>().aim,
       void(const Hierarchy&, const FadingMetric&, std::span<const Target>, float, Weight));
  CALL(an<HierarchyPotential>().settle_for, void(Weight));
  CALL(an<HierarchyPotential>().distance, Weight(EdgeId));
};
struct ReleasedHierarchyPotentialTarget : HierarchyPotential::Target {
  using Target::edge, Target::remaining;
};
struct ReleasedSectionPart : SectionPart {
  using SectionPart::section, SectionPart::stretch;
};
CALL(section_parts, std::vector<SectionPart>(const RoadGraph&, const Stretch&));
struct ReleasedSegmentIndex : SegmentIndex {
  CALL(SegmentIndex, void(const RoadGraph&));
  CALL(an<const SegmentIndex>().find, std::optional<Stretch>(OsmNodeId, OsmNodeId));
};
struct ReleasedSegment : Segment {
  using Segment::stretch, Segment::from, Segment::to;
};
CALL(append_segments, void(const RoadGraph&, const Stretch&, std::vector<Segment>&));
CALL(trace_nodes, std::vector<Stretch>(const RoadGraph&, std::span<const OsmNodeId>));
CALL(roads_inside, std::vector<Stretch>(const Dataset&, std::span<const Coordinate>));
CALL(passage_at, Passage(std::span<const TimeRule>, const TimeZone&, Instant));
CALL(wait_until_open, Seconds(std::span<const TimeRule>, const TimeZone&, Instant));
CALL(trace_line, std::vector<Stretch>(const Dataset&, std::span<const Coordinate>, Metres));
CALL(part_on_roads,
     std::span<const Coordinate>(const Dataset&, std::span<const Coordinate>, Metres));
CALL(trim_to_junctions, void(const RoadGraph&, std::vector<Stretch>&, Metres));
CALL(feeders, std::vector<Heading>(const RoadGraph&, Heading));
CALL(trace_upstream, std::vector<Stretch>(const RoadGraph&, Heading, Metres, Metres));
CALL(trace_way, std::vector<Stretch>(const RoadGraph&, WayId, bool));

}  // namespace edsger::graph

namespace released::markov_names {
using edsger::markov::Transition, edsger::markov::Chain, edsger::markov::Generator,
    edsger::markov::Crossing, edsger::markov::Forecast, edsger::markov::PhaseType,
    edsger::markov::Random, edsger::markov::draw_index, edsger::markov::TransientTable;
}  // namespace released::markov_names

namespace edsger::markov {

struct ReleasedTransition : Transition {
  using Transition::from, Transition::to, Transition::rate;
};
struct ReleasedChain : Chain {
  CALL(Chain, void());
  CALL(Chain, void(std::size_t, std::vector<Transition>));
  CALL(an<const Chain>().size, std::size_t());
  CALL(an<const Chain>().transitions, std::span<const Transition>());
  CALL(an<const Chain>().leaving, std::span<const Transition>(std::size_t));
  CALL(an<const Chain>().exit_rate, double(std::size_t));
};
CALL(kronecker_sum, Chain(const Chain&, const Chain&));
CALL(modulated, Chain(const Chain&, std::span<const Chain>));
struct ReleasedGenerator : Generator {
  using Generator::Matrices;
  CALL(Generator, void(const Chain&));
  CALL(an<const Generator>().size, std::size_t());
  CALL(an<const Generator>().fastest_rate, double());
  CALL(an<const Generator>().limiting_law, std::vector<double>(std::size_t));
  CALL(an<const Generator>().mark_ancestors, void(std::vector<bool>&));
  CALL(an<const Generator>().matrices, const Generator::Matrices&());
};
struct ReleasedCrossing : Crossing {
  CALL(Crossing, void(Generator, std::vector<double>, double));
  CALL(an<const Crossing>().expected_times, std::vector<double>());
  CALL(an<const Crossing>().expected_times, std::vector<double>(std::span<const double>));
  CALL(an<const Crossing>().law_at_end, std::vector<double>(std::span<const double>));
  CALL(an<const Crossing>().transform, std::vector<double>(double, std::span<const double>));
  CALL(an<const Crossing>().may_end_in, std::vector<bool>(std::vector<bool>));
  CALL(Crossing::moments, Crossing::Moments(std::span<const Crossing>, std::size_t));
};
struct ReleasedCrossingMoments : Crossing::Moments {
  using Moments::mean, Moments::variance;
};
CALL(transition_matrix, std::vector<double>(const Chain&, double));
CALL(limiting_law, std::vector<double>(const Chain&, std::size_t));
CALL(crossing_times,
     std::vector<double>(const Chain&, std::span<const double>, double, std::size_t));
struct ReleasedForecast : Forecast {
  CALL(Forecast, void(Generator, std::vector<double>));
  CALL(an<Forecast>().expected, double(std::size_t, double));
};
CALL(hitting_bounds, std::vector<double>(std::span<const Chain>, std::span<const double>, double));
CALL(escape_probability,
     double(const Chain&, std::span<const double>, std::span<const double>, double));
struct ReleasedPhaseType : PhaseType {
  using PhaseType::max_phases;
  CALL(PhaseType::exponential, PhaseType(double));
  CALL(PhaseType::erlang, PhaseType(int, double));
  CALL(PhaseType::mixture, PhaseType(const std::vector<Erlang>&));
  CALL(PhaseType::fit, PhaseType(double, double));
  CALL(an<const PhaseType>().survival, double(double));
  CALL(an<const PhaseType>().expected_excess, double(double));
  CALL(an<const PhaseType>().mean, double());
  CALL(an<const PhaseType>().after, PhaseType(double));
  CALL(an<const PhaseType>().times, PhaseType(double));
  CALL(an<const PhaseType>().phases, std::vector<Phase>());
};
struct ReleasedPhaseTypePhase : PhaseType::Phase {
  using Phase::entry, Phase::rate, Phase::last;
};
struct ReleasedPhaseTypeErlang : PhaseType::Erlang {
  using Erlang::share, Erlang::phases, Erlang::mean;
};
struct ReleasedRandom : Random {
  CALL(Random, void(std::uint64_t));
  CALL(an<const Random>().branch, Random(std::uint64_t));
};
CALL(draw_uniform, double(Random&));
CALL(draw_wait, double(double, Random&));
CALL(draw_jump, std::size_t(const Chain&, std::size_t, Random&));
CALL(draw_duration, double(const PhaseType&, Random&));
struct ReleasedTransientTable : TransientTable {
  CALL(TransientTable, void(const Chain&));
  CALL(an<const TransientTable>().add_law,
       void(std::size_t, TransientTable::Moment, float, float*));
};
struct ReleasedTransientTableMoment : TransientTable::Moment {
  using Moment::knot, Moment::share;
  CALL(TransientTable::Moment, void(double));
};

}  // namespace edsger::markov

namespace released::routing_names {
using edsger::routing::Potential, edsger::routing::AStar, edsger::routing::Initial,
    edsger::routing::initial_names, edsger::routing::SimulationOptions, edsger::routing::Run,
    edsger::routing::Estimate, edsger::routing::Comparison, edsger::routing::MakeRun,
    edsger::routing::CorridorOptions, edsger::routing::Corridor, edsger::routing::TravelTime,
    edsger::routing::Algorithm, edsger::routing::algorithm_names, edsger::routing::BearingRange,
    edsger::routing::Approach, edsger::routing::Location, edsger::routing::AvoidedRoads,
    edsger::routing::Query, edsger::routing::Drive, edsger::routing::Leg,
    edsger::routing::Encounter, edsger::routing::Outlook, edsger::routing::Route,
    edsger::routing::NoSegment, edsger::routing::NoRoute, edsger::routing::TableOptions,
    edsger::routing::Table, edsger::routing::Position, edsger::routing::Waypoint,
    edsger::routing::Needs, edsger::routing::Router, edsger::routing::CorridorRoute,
    edsger::routing::Distinctness, edsger::routing::CorridorRouter, edsger::routing::Yen,
    edsger::routing::Objective, edsger::routing::Violation, edsger::routing::GivenRoute,
    edsger::routing::BranchId, edsger::routing::Condition, edsger::routing::Rule,
    edsger::routing::Branch, edsger::routing::Branches, edsger::routing::PolicyOptions,
    edsger::routing::StateReduction, edsger::routing::Policy, edsger::routing::Method,
    edsger::routing::method_names, edsger::routing::replayed_percentiles,
    edsger::routing::ReplayedTrip, edsger::routing::Replayer, edsger::routing::SegmentSpeed,
    edsger::routing::Experiment;
}  // namespace released::routing_names

namespace edsger::routing {

struct ReleasedInitial {
  static constexpr auto all = {Initial::uniform, Initial::limiting, Initial::start};
};
struct ReleasedSimulationOptions : SimulationOptions {
  using SimulationOptions::initial, SimulationOptions::runs, SimulationOptions::seed,
      SimulationOptions::threads, SimulationOptions::progress;
};
struct ReleasedRun : Run {
  using Run::hindsight, Run::times, Run::decision_times;
};
struct ReleasedEstimate : Estimate {
  using Estimate::mean, Estimate::margin;
};
struct ReleasedComparison : Comparison {
  using Comparison::initial, Comparison::hindsight_seconds, Comparison::rows;
};
struct ReleasedComparisonRow : Comparison::Row {
  using Row::algorithm, Row::seconds, Row::loss_percent, Row::extra_loss_percent,
      Row::decision_seconds;
};
CALL(compare, std::vector<Comparison>(std::span<const std::string_view>, const SimulationOptions&,
                                      const MakeRun&));
CALL(comparison_json, std::string(std::span<const Comparison>, const SimulationOptions&));
CALL(comparison_table, std::string(std::span<const Comparison>, const SimulationOptions&));
struct ReleasedCorridorOptions : CorridorOptions {
  using CorridorOptions::most_paths, CorridorOptions::paths, CorridorOptions::detours,
      CorridorOptions::longest_detour, CorridorOptions::round_minor_roads,
      CorridorOptions::minor_piece, CorridorOptions::round_incidents, CorridorOptions::labels;
};
struct ReleasedCorridor : Corridor {
  using Corridor::complete;
  CALL(an<Corridor>().add, void(Corridor::Path));
  CALL(an<const Corridor>().paths, std::span<const Path>());
  CALL(an<const Corridor>().edges, std::span<const graph::EdgeId>());
  CALL(an<const Corridor>().contains, bool(graph::EdgeId));
  CALL(an<const Corridor>().processes, std::vector<graph::SectionId>(const traffic::Model&));
};
struct ReleasedCorridorPath : Corridor::Path {
  using Path::Reason, Path::reason, Path::edges;
};
struct ReleasedCorridorPathReason {
  static constexpr auto all = {Corridor::Path::Reason::shortest, Corridor::Path::Reason::detour,
                               Corridor::Path::Reason::round_incident};
};
struct ReleasedTravelTime : TravelTime {
  CALL(TravelTime, void());
  CALL(TravelTime, void(Seconds));
  CALL(TravelTime, void(std::vector<Point>));
  CALL(an<const TravelTime>().stddev, Seconds());
  CALL(an<const TravelTime>().quantile, Seconds(double));
  CALL(an<const TravelTime>().probability_within, double(Seconds));
  CALL(an<const TravelTime>().curve, std::vector<Point>(double));
};
struct ReleasedTravelTimePoint : TravelTime::Point {
  using Point::time, Point::probability;
};
struct ReleasedAlgorithm {
  static constexpr auto all = {Algorithm::edsger_star, Algorithm::live, Algorithm::free_flow};
};
struct ReleasedBearingRange : BearingRange {
  using BearingRange::centre, BearingRange::tolerance;
  CALL(an<const BearingRange>().contains, bool(Degrees));
};
struct ReleasedApproach {
  static constexpr auto all = {Approach::unrestricted, Approach::curb, Approach::opposite};
};
struct ReleasedLocation : Location {
  using Location::point, Location::radius, Location::bearing, Location::approach, Location::afloat;
};
struct ReleasedQuery : Query {
  using Query::locations, Query::algorithm, Query::now, Query::departs_in, Query::assessed,
      Query::may_use, Query::excluded, Query::avoided, Query::continue_straight;
};
struct ReleasedDrive : Drive {
  using Drive::edge, Drive::from, Drive::to, Drive::turn, Drive::wait, Drive::penalty;
};
struct ReleasedLeg : Leg {
  using Leg::drives, Leg::distance, Leg::duration, Leg::weight;
};
struct ReleasedEncounter : Encounter {
  using Encounter::incident, Encounter::probability_on_arrival, Encounter::expected_delay;
};
struct ReleasedOutlook : Outlook {
  using Outlook::free_flow, Outlook::mean, Outlook::encounters, Outlook::travel_time;
};
struct ReleasedRoute : Route {
  using Route::waypoints, Route::legs, Route::outlook;
  CALL(an<const Route>().distance, Metres());
  CALL(an<const Route>().duration, Seconds());
  CALL(an<const Route>().weight, Seconds());
  CALL(an<Route>().keep_waypoints, void(std::span<const std::size_t>));
  CALL(an<const Route>().shape, std::vector<graph::Coordinate>(const graph::RoadGraph&));
};
struct ReleasedTableOptions : TableOptions {
  using TableOptions::sources, TableOptions::destinations, TableOptions::with_distances;
};
struct ReleasedTable : Table {
  using Table::sources, Table::destinations, Table::cells;
};
struct ReleasedTableCell : Table::Cell {
  using Cell::duration, Cell::distance;
};
struct ReleasedPosition : Position {
  using Position::heading, Position::offset;
};
struct ReleasedWaypoint : Waypoint {
  using Waypoint::snap, Waypoint::node, Waypoint::departures, Waypoint::arrivals;
};
struct ReleasedNeeds : Needs {
  using Needs::to_reach_a_network, Needs::to_be_reached_from_one, Needs::excluded,
      Needs::open_after;
  CALL(Needs::of, Needs(const Query&, bool, bool, bool));
};
CALL(find_waypoint, std::optional<Waypoint>(const graph::Dataset&, const Location&, Needs));
CALL(snap_location, Waypoint(const graph::Dataset&, const Location&, std::size_t, Needs));
CALL(waypoints_of,
     std::vector<Waypoint>(const graph::Dataset&, std::span<const Location>, const Route&));
CALL(nearest_segments,
     std::vector<graph::Snap>(const graph::Dataset&, const Location&, std::size_t, Needs));
struct ReleasedRouter : Router {
  CALL(Router, void());
  CALL(Router, void(Router&&));
  CALL(an<Router>().route, Route(const traffic::Model&, const traffic::Snapshot&, const Query&));
  CALL(an<Router>().route, std::optional<Route>(const traffic::Model&, const traffic::Snapshot&,
                                                const Query&, std::span<const Waypoint>));
  CALL(an<Router>().evaluate, Outlook(const traffic::Model&, const traffic::Snapshot&, const Query&,
                                      std::span<const Leg>));
  CALL(an<Router>().time_drives,
       std::vector<Seconds>(const traffic::Model&, const traffic::Snapshot&, const Query&,
                            std::span<const Leg>));
  CALL(an<Router>().table,
       Table(const traffic::Model&, const traffic::Snapshot&, const Query&, const TableOptions&));
  CALL(an<const Router>().label_count, std::size_t());
};
struct ReleasedCorridorRoute : CorridorRoute {
  using CorridorRoute::waypoints, CorridorRoute::corridor, CorridorRoute::route;
};
struct ReleasedDistinctness : Distinctness {
  using Distinctness::own_share, Distinctness::stretch, Distinctness::stretch_round_incidents;
};
struct ReleasedCorridorRouter : CorridorRouter {
  CALL(CorridorRouter, void());
  CALL(CorridorRouter, void(CorridorRouter&&));
  CALL(an<CorridorRouter>().route, CorridorRoute(const traffic::Model&, const traffic::Snapshot&,
                                                 const Query&, const CorridorOptions&));
  CALL(an<CorridorRouter>().corridor,
       Corridor(const traffic::Model&, const traffic::Snapshot&, const Query&,
                std::span<const Waypoint>, const CorridorOptions&));
  CALL(an<CorridorRouter>().distinct_routes,
       std::vector<Route>(const traffic::Model&, const traffic::Snapshot&, const Query&,
                          std::size_t, const Distinctness&));
  CALL(an<CorridorRouter>().route_along,
       std::optional<Route>(const traffic::Model&, const traffic::Snapshot&, Query,
                            std::span<const Waypoint>, std::vector<graph::EdgeId>));
};
CALL(by_quantile, Objective(double));
CALL(by_lateness, Objective(Seconds));
CALL(best_routes,
     std::vector<Route>(CorridorRouter&, const traffic::Model&, const traffic::Snapshot&,
                        const Query&, const Objective&, std::size_t));
CALL(latest_departure,
     std::optional<Instant>(Instant, Instant, const std::function<Seconds(Seconds)>&));
struct ReleasedViolation : Violation {
  using Violation::location, Violation::banned_turn;
};
struct ReleasedGivenRoute : GivenRoute {
  using GivenRoute::route, GivenRoute::violations;
};
CALL(follow_road, GivenRoute(Router&, const traffic::Model&, const traffic::Snapshot&, const Query&,
                             std::span<const graph::Stretch>));
struct ReleasedCondition : Condition {
  using Condition::incident, Condition::section, Condition::disrupted, Condition::state;
  CALL(an<const Condition>().holds, bool(const traffic::Model&, const traffic::Snapshot&));
};
struct ReleasedRule : Rule {
  using Rule::when, Rule::take, Rule::probability, Rule::saving;
};
struct ReleasedBranch : Branch {
  using Branch::drives, Branch::exits, Branch::rules, Branch::usual, Branch::probability,
      Branch::ends_after;
};
struct ReleasedBranchExit : Branch::Exit {
  using Exit::to, Exit::turn;
};
struct ReleasedPolicyOptions : PolicyOptions {
  using PolicyOptions::default_epsilon, PolicyOptions::corridor, PolicyOptions::max_states,
      PolicyOptions::epsilon, PolicyOptions::use_history;
};
struct ReleasedStateReduction : StateReduction {
  using StateReduction::processes, StateReduction::relevant, StateReduction::followed,
      StateReduction::log10_corridor_states, StateReduction::log10_followed_states,
      StateReduction::states, StateReduction::epsilon, StateReduction::by_history,
      StateReduction::horizon, StateReduction::dropped_probability;
  CALL(an<const StateReduction>().write, void(JsonWriter&));
};
struct ReleasedPolicy : Policy {
  using Policy::Method, Policy::method, Policy::route, Policy::branches, Policy::expected,
      Policy::expected_without_rules, Policy::corridor, Policy::reduction;
};
struct ReleasedPolicyMethod {
  static constexpr auto all = {Policy::Method::value_iteration, Policy::Method::edsger_star};
};
CALL(find_policy, Policy(CorridorRouter&, const traffic::Model&, const traffic::Snapshot&, Query,
                         const PolicyOptions&));
CALL(find_policy, Policy(CorridorRouter&, const traffic::Model&, const traffic::Snapshot&,
                         const Query&, CorridorRoute, const PolicyOptions&));
CALL(choose_exit,
     const Branch::Exit&(const Branch&, const traffic::Model&, const traffic::Snapshot&));
struct ReleasedMethod {
  static constexpr auto all = {Method::free_flow, Method::live, Method::typical, Method::blend,
                               Method::edsger_star};
};
struct ReleasedReplayedTrip : ReplayedTrip {
  using ReplayedTrip::departure, ReplayedTrip::affected, ReplayedTrip::hindsight,
      ReplayedTrip::outcomes, ReplayedTrip::percentiles;
  CALL(an<const ReplayedTrip>().by, const ReplayedTrip::Outcome&(Method));
};
struct ReleasedReplayedTripOutcome : ReplayedTrip::Outcome {
  using Outcome::predicted, Outcome::taken;
};
struct ReleasedReplayer : Replayer {
  CALL(Replayer, void(const traffic::Model&, const traffic::TypicalDelays&, Replayer::Options));
  CALL(an<Replayer>().replay, ReplayedTrip(traffic::Recording&, Instant, markov::Random));
};
struct ReleasedReplayerOptions : Replayer::Options {
  using Options::shortest_trip, Options::fade;
};
struct ReleasedSegmentSpeed : SegmentSpeed {
  using SegmentSpeed::segment, SegmentSpeed::free_flow, SegmentSpeed::expected;
};
CALL(for_each_segment_speed, void(const traffic::Model&, const traffic::Snapshot&, Instant, Seconds,
                                  const std::function<void(const SegmentSpeed&)>&));
CALL(drive_legs, Seconds(traffic::Simulator&, std::span<const Leg>, Instant));
CALL(drive_policy, Seconds(traffic::Simulator&, const Policy&, Instant));
struct ReleasedExperiment : Experiment {
  using Experiment::algorithms, Experiment::trip, Experiment::departure, Experiment::incidents,
      Experiment::global_state, Experiment::timings, Experiment::in_corridor, Experiment::by_policy,
      Experiment::corridor;
};
CALL(simulate,
     std::vector<Comparison>(const traffic::Model&, const Experiment&, const SimulationOptions&));

}  // namespace edsger::routing

namespace released::traffic_names {
using edsger::traffic::max_joint_states, edsger::traffic::SpeedRule, edsger::traffic::SectionChain,
    edsger::traffic::Period, edsger::traffic::IncidentKind, edsger::traffic::incident_kind_names,
    edsger::traffic::RoadLength, edsger::traffic::IncidentDefaults, edsger::traffic::Profile,
    edsger::traffic::Schedule, edsger::traffic::Timeline, edsger::traffic::DelayCurve,
    edsger::traffic::ChainLaws, edsger::traffic::SectionTables, edsger::traffic::Model,
    edsger::traffic::IncidentReport, edsger::traffic::Skipped, edsger::traffic::IncidentBatch,
    edsger::traffic::max_batch_records, edsger::traffic::max_line_points,
    edsger::traffic::max_id_bytes, edsger::traffic::max_description_bytes,
    edsger::traffic::max_queue_length, edsger::traffic::Lifetime, edsger::traffic::Cover,
    edsger::traffic::Incident, edsger::traffic::matching_radius, edsger::traffic::BoundMetric,
    edsger::traffic::Bound, edsger::traffic::Conditions, edsger::traffic::Forecast,
    edsger::traffic::IncidentSet, edsger::traffic::Snapshot, edsger::traffic::Outset,
    edsger::traffic::Realization, edsger::traffic::Vehicle, edsger::traffic::Simulator,
    edsger::traffic::Recording, edsger::traffic::TypicalDelays, edsger::traffic::Busyness,
    edsger::traffic::FeedRule, edsger::traffic::FeedRules, edsger::traffic::LiveState,
    edsger::traffic::Places, edsger::traffic::Exposures;
}  // namespace released::traffic_names

namespace edsger::traffic {

struct ReleasedSpeedRule : SpeedRule {
  using SpeedRule::factor, SpeedRule::cap, SpeedRule::queue;
  CALL(an<const SpeedRule>().factor_on, double(const graph::Section&));
};
struct ReleasedSectionChain : SectionChain {
  using SectionChain::state_names, SectionChain::regimes;
  CALL(an<const SectionChain>().size, std::size_t());
  CALL(an<const SectionChain>().given, markov::Chain(std::size_t, Metres));
};
struct ReleasedSectionChainRegime : SectionChain::Regime {
  using Regime::transitions, Regime::speeds;
};
struct ReleasedPeriod : Period {
  using Period::minutes_per_week, Period::name, Period::intervals, Period::onset_factor,
      Period::pattern, Period::remaining_factor, Period::speed_factors, Period::admitted;
  CALL(an<const Period>().offered_onset_factor, double());
};
struct ReleasedPeriodInterval : Period::Interval {
  using Interval::start, Interval::end;
};
struct ReleasedIncidentKind {
  static constexpr auto all = {IncidentKind::accident,   IncidentKind::incident,
                               IncidentKind::congestion, IncidentKind::roadworks,
                               IncidentKind::closure,    IncidentKind::other};
};
struct ReleasedRoadLength : RoadLength {
  using RoadLength::major, RoadLength::minor;
  CALL(an<const RoadLength>().on, Metres(const graph::Edge&));
};
struct ReleasedIncidentDefaults : IncidentDefaults {
  using IncidentDefaults::speed, IncidentDefaults::duration, IncidentDefaults::length,
      IncidentDefaults::spills_back, IncidentDefaults::durations_by_length;
};
struct ReleasedProfile : Profile {
  using Profile::name, Profile::radius, Profile::max_disrupted, Profile::global,
      Profile::global_states, Profile::periods, Profile::chains, Profile::chain_of_class,
      Profile::places, Profile::busyness, Profile::incident_defaults, Profile::spillback_length,
      Profile::spillback_speed_factor, Profile::feed_rules;
  CALL(Profile::load, Profile(const std::string&));
  CALL(an<const Profile>().defaults, const IncidentDefaults&(IncidentKind));
};
CALL(odds_per_metre, std::vector<double>(const SectionChain&, std::size_t));
CALL(thinned_for_cap, Profile(Profile, const graph::RoadGraph&));
struct ReleasedSchedule : Schedule {
  CALL(Schedule, void(std::span<const Period>, TimeZone));
  CALL(an<const Schedule>().at, Schedule::Spell(Instant));
  CALL(an<const Schedule>().into_week, Seconds(Instant));
  CALL(an<const Schedule>().slows_roads, bool());
  CALL(an<const Schedule>().highest_speed_factors, graph::ByRoadClass<double>(Instant, Instant));
};
struct ReleasedScheduleSpell : Schedule::Spell {
  using Spell::period, Spell::until;
};
struct ReleasedTimeline : Timeline {
  using Timeline::horizon, Timeline::mean;
  CALL(an<Timeline>().reset, void(const Schedule&, Instant));
  CALL(an<Timeline>().index_at, std::size_t(Seconds));
  CALL(an<Timeline>().at, Timeline::Spell(Seconds));
  CALL(an<Timeline>().finish, Seconds(graph::RoadClass, Seconds, Seconds));
};
struct ReleasedTimelineSpell : Timeline::Spell {
  using Spell::start, Spell::end, Spell::period;
};
struct ReleasedDelayCurve : DelayCurve {
  using DelayCurve::steps, DelayCurve::knots;
  CALL(an<const DelayCurve>().after, Seconds(double));
};
struct ReleasedChainLaws : ChainLaws {
  CALL(ChainLaws, void(const markov::Chain&, const SectionChain&, Metres));
  CALL(an<const ChainLaws>().add_law,
       void(Metres, std::size_t, markov::TransientTable::Moment, float, float*));
  CALL(an<const ChainLaws>().advance,
       void(Metres, const float*, markov::TransientTable::Moment, float*));
  CALL(an<const ChainLaws>().memory, Seconds());
};
struct ReleasedSectionTables : SectionTables {
  using SectionTables::Delays;
  CALL(SectionTables, void(const graph::Dataset&, const Profile&));
  CALL(an<const SectionTables>().chain, const SectionChain*(graph::SectionId));
  CALL(an<const SectionTables>().laws, const ChainLaws&(graph::SectionId));
  CALL(an<const SectionTables>().exposure, Metres(graph::SectionId, const Period&));
  CALL(an<const SectionTables>().share_on_map, double());
  CALL(an<const SectionTables>().neighbours, std::span<const graph::SectionId>(graph::SectionId));
  CALL(an<const SectionTables>().delays, std::span<const Delays>(graph::SectionId));
  CALL(an<const SectionTables>().exposure_share, float(graph::SectionId, Metres));
  CALL(an<const SectionTables>().slowest_crossing, Seconds(graph::SectionId));
};
struct ReleasedModel : Model {
  CALL(Model, void(const graph::Dataset&, Profile));
  CALL(an<const Model>().dataset, const graph::Dataset&());
  CALL(an<const Model>().roads, const graph::RoadGraph&());
  CALL(an<const Model>().profile, const Profile&());
  CALL(an<const Model>().schedule, const Schedule&());
  CALL(an<const Model>().sections, const SectionTables&());
};
struct ReleasedIncidentReport : IncidentReport {
  using IncidentReport::Line, IncidentReport::Place, IncidentReport::Direction,
      IncidentReport::Carriageway, IncidentReport::id, IncidentReport::kind, IncidentReport::place,
      IncidentReport::speed, IncidentReport::start, IncidentReport::end,
      IncidentReport::mean_remaining, IncidentReport::description, IncidentReport::speed_factor,
      IncidentReport::delay, IncidentReport::direction, IncidentReport::carriageway,
      IncidentReport::radius, IncidentReport::spillback;
};
struct ReleasedIncidentReportSpot : IncidentReport::Spot {
  using Spot::location, Spot::bearing, Spot::length;
};
struct ReleasedIncidentReportSegment : IncidentReport::Segment {
  using Segment::from, Segment::to;
};
struct ReleasedIncidentReportDirection {
  static constexpr auto all = {IncidentReport::Direction::stated, IncidentReport::Direction::both,
                               IncidentReport::Direction::unknown};
};
struct ReleasedIncidentReportCarriageway {
  static constexpr auto all = {IncidentReport::Carriageway::any, IncidentReport::Carriageway::main,
                               IncidentReport::Carriageway::slip};
};
struct ReleasedSkipped : Skipped {
  using Skipped::id, Skipped::reason;
};
struct ReleasedIncidentBatch : IncidentBatch {
  using IncidentBatch::reports, IncidentBatch::skipped;
};
CALL(read_report, IncidentReport(const Value&));
CALL(read_id, std::string(const Value&));
CALL(read_instant, Instant(const Value&));
CALL(read_incidents, IncidentBatch(const Value&));
CALL(write_report, void(JsonWriter&, const IncidentReport&));
CALL(to_json, std::string(const IncidentReport&));
CALL(read_coordinate, graph::Coordinate(const Value&));
CALL(write_coordinate, void(JsonWriter&, graph::Coordinate));
struct ReleasedLifetime : Lifetime {
  using Lifetime::negligible, Lifetime::start, Lifetime::confirmed, Lifetime::clearance,
      Lifetime::end;
  CALL(an<const Lifetime>().is_permanent, bool());
  CALL(an<const Lifetime>().probability, double(Instant));
  CALL(an<const Lifetime>().expected_presence, Seconds(Instant, Instant));
  CALL(an<const Lifetime>().over, bool(Instant));
};
struct ReleasedCover : Cover {
  using Cover::stretch, Cover::speed, Cover::spillback, Cover::delay_so_far;
  CALL(an<const Cover>().closed, bool());
};
struct ReleasedIncident : Incident {
  using Incident::report, Incident::reported, Incident::speed, Incident::lifetime, Incident::covers,
      Incident::side_unsure;
  CALL(an<const Incident>().length, Metres());
  CALL(an<const Incident>().lines,
       std::vector<std::vector<graph::Coordinate>>(const graph::RoadGraph&));
  CALL(an<const Incident>().lets_vehicles_out, bool());
};
CALL(lifetime_of, Lifetime(const Model&, const IncidentReport&, Metres, Instant));
CALL(place_incident, Incident(const Model&, IncidentReport, Instant));
CALL(place_incident, Incident(const Model&, IncidentReport, Instant, const graph::SegmentIndex&));
CALL(confirm_incident, Incident(const Model&, Incident, Instant));
struct ReleasedBoundMetric : BoundMetric {
  using BoundMetric::Arrays;
  CALL(BoundMetric, void());
  CALL(BoundMetric, void(std::shared_ptr<const graph::FadingMetric>, float));
  CALL(an<const BoundMetric>().fading, const graph::FadingMetric*());
  CALL(an<const BoundMetric>().get, const BoundMetric::Arrays*());
};
struct ReleasedBound : Bound {
  using Bound::from, Bound::until, Bound::metric;
};
struct ReleasedConditions : Conditions {
  using Conditions::global_state, Conditions::section_states;
  CALL(an<const Conditions>().state_of, std::size_t(graph::SectionId));
};
struct ReleasedForecast : Forecast {
  CALL(an<Forecast>().reset, void(const Model&, const Conditions&, Instant));
  CALL(an<Forecast>().timeline, Timeline&());
  CALL(an<Forecast>().delay_on_entering, DelayCurve(graph::SectionId, Seconds));
  CALL(an<const Forecast>().current_speed_factor, double(graph::SectionId));
  CALL(an<const Forecast>().exposure, Metres(graph::SectionId, std::size_t));
};
struct ReleasedIncidentSet : IncidentSet {
  CALL(IncidentSet, void());
  CALL(IncidentSet, void(const graph::RoadGraph&, std::vector<std::shared_ptr<const Incident>>));
  CALL(an<const IncidentSet>().all, std::span<const std::shared_ptr<const Incident>>());
  CALL(an<const IncidentSet>().on, std::span<const Entry>(graph::Heading));
};
struct ReleasedIncidentSetEntry : IncidentSet::Entry {
  using Entry::incident, Entry::cover;
};
struct ReleasedSnapshot : Snapshot {
  using Snapshot::incidents, Snapshot::conditions, Snapshot::bounds, Snapshot::bounds_are_current;
};
CALL(tighten_bounds, std::vector<Bound>(const Model&, const IncidentSet&, Instant));
struct ReleasedOutset : Outset {
  CALL(Outset::given, Outset(const Model&, Instant, Conditions));
  CALL(Outset::uniform, Outset(const Model&, Instant, std::optional<std::size_t>));
  CALL(Outset::limiting, Outset(const Model&, Instant, std::optional<std::size_t>));
  CALL(an<const Outset>().model, const Model&());
  CALL(an<const Outset>().now, Instant());
  CALL(an<const Outset>().begin, Instant());
  CALL(an<const Outset>().global_held_until, Instant());
  CALL(an<const Outset>().draw_global, std::size_t(markov::Random&));
  CALL(an<const Outset>().draw_section,
       std::uint8_t(graph::SectionId, std::size_t, markov::Random&));
  CALL(an<const Outset>().draw_sections,
       IdVector<graph::SectionId, std::uint8_t>(std::size_t, std::size_t, markov::Random&));
};
struct ReleasedRealization : Realization {
  CALL(Realization, void(const Outset&));
  CALL(an<Realization>().redraw, void(markov::Random));
  CALL(an<Realization>().epoch_at, Realization::Epoch(Instant));
  CALL(an<Realization>().stay_at, Realization::Stay(graph::SectionId, Instant));
  CALL(an<Realization>().conditions_at, Conditions(Instant));
};
struct ReleasedRealizationEpoch : Realization::Epoch {
  using Epoch::until, Epoch::global_state, Epoch::period;
};
struct ReleasedRealizationStay : Realization::Stay {
  using Stay::state, Stay::until;
};
struct ReleasedVehicle : Vehicle {
  using Vehicle::time, Vehicle::leaving_closure;
};
struct ReleasedSimulator : Simulator {
  CALL(Simulator, void(const Outset&, std::shared_ptr<const IncidentSet>));
  CALL(an<const Simulator>().model, const Model&());
  CALL(an<const Simulator>().incidents, const IncidentSet&());
  CALL(an<Simulator>().redraw, void(markov::Random));
  CALL(an<Simulator>().drive, void(Vehicle&, const graph::Edge&, Metres, Metres));
  CALL(an<Simulator>().observe, Snapshot(Instant));
};
struct ReleasedRecording : Recording {
  using Recording::poll;
  CALL(Recording, void(const Model&, const Model&, std::vector<std::shared_ptr<const Incident>>));
  CALL(an<Recording>().truth, Simulator&());
  CALL(an<Recording>().known_at, const Snapshot&(Instant));
  CALL(an<Recording>().forget_before, void(Instant));
};
struct ReleasedTypicalDelays : TypicalDelays {
  CALL(TypicalDelays, void(const Model&, std::size_t));
  CALL(an<const TypicalDelays>().at, Seconds(graph::SectionId, Seconds));
};
struct ReleasedBusyness : Busyness {
  using Busyness::usual, Busyness::factors, Busyness::shares, Busyness::dispersion;
  CALL(Busyness::read, Busyness(const Value&, const markov::Chain&));
  CALL(an<const Busyness>().usual_at, Metres(Seconds));
};
CALL(is_queue, bool(IncidentKind));
CALL(infer_global_state, std::optional<std::size_t>(const Model&, const IncidentSet&, Instant));
struct ReleasedFeedRule : FeedRule {
  using FeedRule::kind, FeedRule::speed, FeedRule::speed_factor, FeedRule::length,
      FeedRule::mean_duration;
  CALL(an<const FeedRule>().closes, bool());
};
struct ReleasedFeedRules : FeedRules {
  using FeedRules::types, FeedRules::causes, FeedRules::lane_factors, FeedRules::radius,
      FeedRules::unsure_closure_delay, FeedRules::stale_after;
  CALL(FeedRules::read, FeedRules(const Value&));
  CALL(an<const FeedRules>().speed_factor, double(IncidentKind, double));
};
struct ReleasedLiveState : LiveState {
  CALL(LiveState, void(const Model&));
  CALL(an<const LiveState>().model, const Model&());
  CALL(an<const LiveState>().snapshot, std::shared_ptr<const Snapshot>());
  CALL(an<LiveState>().report, std::vector<Skipped>(std::vector<IncidentReport>, Instant));
  CALL(an<LiveState>().remove, bool(const std::string&));
  CALL(an<LiveState>().apply, void(const LiveState::Update&));
  CALL(an<LiveState>().refresh, void(Instant));
};
struct ReleasedLiveStateUpdate : LiveState::Update {
  using Update::placed, Update::confirmed, Update::removed, Update::global_state,
      Update::infer_global_state;
};
struct ReleasedPlaces : Places {
  using Places::patterns, Places::listed, Places::elsewhere;
  CALL(Places::read, Places(const Value&));
};
struct ReleasedPlacesPlace : Places::Place {
  using Place::middle, Place::bearing, Place::length, Place::factors;
};
struct ReleasedExposures : Exposures {
  using Exposures::metres, Exposures::share_on_map;
  CALL(Exposures, void(const graph::Dataset&, const Places&));
};

}  // namespace edsger::traffic

namespace released::scenario_names {
using edsger::scenario::NodeId, edsger::scenario::ArcId, edsger::scenario::Path,
    edsger::scenario::Level, edsger::scenario::State, edsger::scenario::Arc,
    edsger::scenario::Scenario, edsger::scenario::Network, edsger::scenario::Arrival,
    edsger::scenario::StateId, edsger::scenario::StateSpace, edsger::scenario::Background,
    edsger::scenario::Policy, edsger::scenario::Values, edsger::scenario::Effort,
    edsger::scenario::Optimum, edsger::scenario::Plan, edsger::scenario::Planner,
    edsger::scenario::StartLaws, edsger::scenario::HittingBounds, edsger::scenario::Reduction,
    edsger::scenario::Algorithm, edsger::scenario::algorithm_names, edsger::scenario::SolverOptions,
    edsger::scenario::Solution, edsger::scenario::Solver, edsger::scenario::ReportOptions,
    edsger::scenario::Sample;
}  // namespace released::scenario_names

namespace edsger::scenario {

struct ReleasedState : State {
  using State::global, State::arcs;
  CALL(an<const State>().disrupted, std::size_t());
};
struct ReleasedArc : Arc {
  using Arc::id, Arc::from, Arc::to, Arc::km, Arc::chains, Arc::kmh, Arc::watch;
  CALL(an<const Arc>().levels, std::size_t());
  CALL(an<const Arc>().chain, const markov::Chain&(Level));
  CALL(an<const Arc>().speed, double(Level, Level, bool));
};
struct ReleasedScenario : Scenario {
  using Scenario::nodes, Scenario::arcs, Scenario::global, Scenario::max_disrupted,
      Scenario::origin, Scenario::destination, Scenario::start, Scenario::paths;
  CALL(an<const Scenario>().speed, double(ArcId, const State&));
  CALL(an<const Scenario>().top_speed, double(ArcId));
  CALL(an<const Scenario>().neighbourhood, std::vector<ArcId>(ArcId));
  CALL(an<const Scenario>().local, Scenario(ArcId));
};
CALL(read_scenario, Scenario(const Value&));
CALL(read_scenario, Scenario(const std::filesystem::path&));
struct ReleasedNetwork : Network {
  using Network::search;
  CALL(Network, void(const Scenario&));
  CALL(an<const Network>().scenario, const Scenario&());
  CALL(an<const Network>().leaving, std::span<const ArcId>(NodeId));
  CALL(an<const Network>().entering, std::span<const ArcId>(NodeId));
  CALL(an<const Network>().least_time, double(ArcId));
  CALL(an<const Network>().nearest_first, std::span<const NodeId>());
};
struct ReleasedArrival : Arrival {
  using Arrival::hours, Arrival::by;
  CALL(an<const Arrival>().cost, double());
};
struct ReleasedStateSpace : StateSpace {
  CALL(StateSpace::measure, StateSpace::Size(const Scenario&));
  CALL(StateSpace, void(const Scenario&));
  CALL(StateSpace, void(std::span<const State>));
  CALL(an<const StateSpace>().size, std::size_t());
  CALL(an<const StateSpace>().ids, IdRange<StateId>());
  CALL(an<const StateSpace>().state, State(StateId));
  CALL(an<const StateSpace>().global, Level(StateId));
  CALL(an<const StateSpace>().level, Level(StateId, ArcId));
  CALL(an<const StateSpace>().find, StateId(const State&));
  CALL(an<const StateSpace>().chain, markov::Chain(const Scenario&));
};
struct ReleasedStateSpaceSize : StateSpace::Size {
  using Size::states, Size::transitions;
};
struct ReleasedBackground : Background {
  CALL(Background, void(const Scenario&));
  CALL(Background, void(const Scenario&, StateSpace));
  CALL(an<const Background>().scenario, const Scenario&());
  CALL(an<const Background>().space, const StateSpace&());
  CALL(an<const Background>().chain, const markov::Chain&());
  CALL(an<const Background>().generator, const markov::Generator&());
  CALL(an<const Background>().start, StateId());
  CALL(an<const Background>().speed, double(ArcId, StateId));
  CALL(an<const Background>().crossing, markov::Crossing(ArcId));
  CALL(an<const Background>().moments, markov::Crossing::Moments(const Path&));
  CALL(an<const Background>().limiting_law, std::vector<double>());
};
struct ReleasedEffort : Effort {
  using Effort::threads, Effort::progress;
};
struct ReleasedOptimum : Optimum {
  using Optimum::policy, Optimum::values;
};
CALL(value_iteration, Optimum(const Network&, const Background&, const Effort&));
CALL(evaluate, Values(const Policy&, const Network&, const Background&, const Effort&));
struct ReleasedPlan : Plan {
  using Plan::path, Plan::estimate_hours;
};
struct ReleasedPlanner : Planner {
  CALL(an<Planner>().observe, void(const State&));
  CALL(an<Planner>().plan, Plan(NodeId));
};
CALL(static_planner, std::unique_ptr<Planner>(const Network&));
CALL(live_planner, std::unique_ptr<Planner>(const Network&));
CALL(edsger_planner, std::unique_ptr<Planner>(const Network&, const Background&, double));
CALL(edsger_star_planner, std::unique_ptr<Planner>(const Network&));
CALL(tabulate, Policy(Planner&, const Network&, const StateSpace&, const Progress&));
struct ReleasedHittingBounds : HittingBounds {
  CALL(HittingBounds, void(const Scenario&, double, const StartLaws&));
  CALL(an<const HittingBounds>().of, double(const State&));
  CALL(an<const HittingBounds>().states_from,
       std::optional<std::vector<State>>(double, std::size_t,
                                         const std::function<bool(const State&)>&));
};
CALL(with_recoveries,
     std::optional<std::vector<State>>(const Scenario&, std::vector<State>, std::size_t));
CALL(dropped_probability, double(const Background&, std::span<const double>, double));
struct ReleasedReduction : Reduction {
  using Reduction::epsilon, Reduction::horizon, Reduction::seen;
};
CALL(reduce, std::optional<std::vector<State>>(const Scenario&, const Reduction&, std::size_t));
CALL(read_seen_states, std::vector<State>(const std::filesystem::path&, const Scenario&));
struct ReleasedAlgorithm {
  static constexpr auto all = {Algorithm::optimal, Algorithm::edsger, Algorithm::edsger_star,
                               Algorithm::live, Algorithm::top_speed};
};
CALL(name_of, std::string_view(Algorithm));
struct ReleasedSolverOptions : SolverOptions {
  using SolverOptions::algorithms, SolverOptions::plan_only, SolverOptions::memory_limit,
      SolverOptions::effort, SolverOptions::reduction;
};
struct ReleasedSolution : Solution {
  using Solution::plan, Solution::decision_time, Solution::policy, Solution::hours;
};
struct ReleasedSolver : Solver {
  CALL(Solver, void(const Scenario&, SolverOptions));
  CALL(an<const Solver>().options, const SolverOptions&());
  CALL(an<const Solver>().network, const Network&());
  CALL(an<const Solver>().background, const Background&());
  CALL(an<const Solver>().solve, Solution(Algorithm));
  CALL(an<const Solver>().expected_hours, std::vector<double>(const Solution&));
};
struct ReleasedReportOptions : ReportOptions {
  using ReportOptions::policy, ReportOptions::breakdown, ReportOptions::timings;
};
CALL(report, std::string(const Solver&, const ReportOptions&));
CALL(simulate, std::vector<routing::Comparison>(const Solver&, const routing::SimulationOptions&));
struct ReleasedSample : Sample {
  CALL(Sample, void(const Background&, StateId, markov::Random&));
  CALL(an<Sample>().state_at, StateId(double));
  CALL(an<Sample>().arrival, double(ArcId, double));
};

}  // namespace edsger::scenario
