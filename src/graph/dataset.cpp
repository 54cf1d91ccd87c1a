#include "edsger/graph/dataset.hpp"

#include "edsger/graph/compact.hpp"
#include "src/graph/compact_trips.hpp"
#include "src/graph/details.hpp"
#include "src/graph/dissection.hpp"
#include "src/graph/gazetteer.hpp"
#include "src/graph/provenance.hpp"

namespace edsger::graph {
namespace {

template <class Visit, class Levels>
void for_each_snap_array(Visit&& visit, Levels& levels) {
  visit("snap.first", levels.first);
  visit("snap", levels.values);
}

/// Points each array that it is given at its block.
struct Loader {
  const BlockFile& file;

  template <class View>
  void operator()(std::string_view name, View& view) const {
    const auto array = file.array<typename View::value_type>(name);
    view = View(array.data(), array.size());
  }
};

RoadGraph load_roads(const BlockFile& file) {
  RoadArrays<Mapped> arrays;
  for_each_road_array(Loader{file}, arrays);
  if (arrays.edges.empty() || arrays.turns.size() != arrays.edges.size()) {
    file.fail_as_damaged("its arrays do not fit together");
  }
  return RoadGraph(arrays);
}

SnapLevels<Mapped> load_snap_levels(const BlockFile& file) {
  SnapLevels<Mapped> levels;
  for_each_snap_array(Loader{file}, levels);
  return levels;
}

}  // namespace

void write_dataset(AtomicFile& file, const RoadGraph& roads, const Provenance& provenance,
                   const Progress& progress) {
  write_dataset(file, roads, provenance, progress, {});
}

void write_dataset(AtomicFile& file, const RoadGraph& roads, const Provenance& provenance,
                   const Progress& progress, std::vector<Block> blocks) {
  progress("Ordering the hierarchy", 0);
  const SnapLevels<Owned> snap_levels = build_snap_levels(roads);
  const IdVector<EdgeId, Rank> ranks = dissection_order(roads);

  progress("Writing the dataset", 0);
  std::string provenance_text;
  JsonWriter json(provenance_text);
  write_provenance(json.begin_object(), provenance);
  json.end_object();

  const auto add = [&](std::string_view name, const auto& array) {
    blocks.push_back({name, std::as_bytes(std::span(array.data(), array.size()))});
  };
  add("provenance", provenance_text);
  for_each_road_array(add, roads);
  for_each_snap_array(add, snap_levels);
  add("hierarchy.rank", ranks);
  write_block_file(file, blocks);
}

Dataset::Dataset(const std::filesystem::path& path) : Dataset(path, {}) {}

Dataset::Dataset(const std::filesystem::path& path, const Holidays& more_holidays)
    : file_(path),
      provenance_(load_provenance(file_)),
      time_zone_(provenance_.time_zone, provenance_.holidays.with(more_holidays)),
      roads_(load_roads(file_)),
      details_(std::make_shared<const Details>(file_, roads_)),
      snap_index_(roads_, load_snap_levels(file_)) {
  // The rest of the hierarchy would be a third of the file, and is quick to work out.
  Loader{file_}("hierarchy.rank", hierarchy_.rank);
  if (hierarchy_.rank.size() != roads_.edges.size()) {
    file_.fail_as_damaged("its arrays do not fit together");
  }
  contracted_ = build_hierarchy(roads_, {hierarchy_.rank.begin(), hierarchy_.rank.end()});
  contracted_.rank = IdVector<EdgeId, Rank>();
  PointAt{}("parent", hierarchy_.parent, contracted_.parent);
  hierarchy_.up = {contracted_.up.first, contracted_.up.values};
  hierarchy_.down = {contracted_.down.first, contracted_.down.values};
  customized_ = customize(roads_, hierarchy_,
                          [&](EdgeId, const Turn& turn) { return free_flow_weight(roads_, turn); });
  free_flow_ = customized_.view();
}

const Shortcuts& Dataset::shortcuts() const {
  std::call_once(unpacked_, [&] { shortcuts_.emplace(hierarchy_, free_flow_); });
  return *shortcuts_;
}

std::string Dataset::describe() const {
  std::string text;
  JsonWriter json(text);
  const auto count = [&](std::string_view key, std::size_t size) {
    json.key(key).integer(static_cast<std::int64_t>(size));
  };
  json.begin_object();
  count("format_version", file_.format_version());
  count("bytes", file_.size());
  count("ways", roads_.ways.size());
  count("nodes", roads_.leaving.size());
  count("edges", roads_.edges.size());
  count("turns", roads_.turns.values.size());
  count("sections", roads_.sections.size());
  count("timetables", roads_.timetables.size() - 1);
  count("hierarchy_arcs", hierarchy_.up.values.size() + hierarchy_.down.values.size());
  const Gazetteer gazetteer(file_);
  const auto places_up_to = [&](PlaceKind last) {
    return static_cast<std::size_t>(std::ranges::count_if(
        gazetteer.places, [&](const Place& place) { return place.kind <= last; }));
  };
  count("places", places_up_to(PlaceKind::locality));
  count("exits", places_up_to(PlaceKind::exit) - places_up_to(PlaceKind::locality));
  count("addresses", gazetteer.houses.size());
  const auto [min, max] = snap_index_.bounds();
  json.key("bounds").begin_array();
  for (const double degrees : {min.lon(), min.lat(), max.lon(), max.lat()}) json.number(degrees, 7);
  json.end_array();
  if (const auto compact = read_compact(*this)) json.key("reach").number(compact->reach_m);
  if (const auto trips = CompactTrips::of(*this)) count("trips", trips->size());
  write_provenance(json, provenance_);
  json.end_object();
  return text;
}

}  // namespace edsger::graph
