#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "edsger/graph/compact.hpp"
#include "plugin/answers/outside_corridors.hpp"
#include "plugin/osrm/parameters.hpp"
#include "plugin/osrm/results.hpp"
#include "plugin/services/all.hpp"

namespace edsger::plugin {
namespace {

using routing::Table;

std::optional<double> take_positive(Options& options, std::string_view name) {
  const std::optional<std::string> text = options.take(name);
  if (!text) return std::nullopt;
  if (const auto number = parse_number(*text); number && *number > 0) return number;
  throw ApiError(codes::invalid_options, fmt::format("'{}' must be a number above 0", name));
}

/// What OSRM's options ask to be done to a table, and to be written of it.
class TableStyle {
 public:
  explicit TableStyle(Options& options) {
    constexpr auto annotations = std::to_array<std::string_view>({"duration", "distance"});
    constexpr auto coordinates = std::to_array<std::string_view>({"input", "snapped"});
    annotations_ =
        read_words("annotations", options.take("annotations").value_or("duration"), annotations);
    fallback_speed_ = take_positive(options, "fallback_speed");
    fallback_point_ = options.take_word("fallback_coordinate", coordinates) == 0
                          ? &graph::Snap::point
                          : &graph::Snap::location;
    scale_ = take_positive(options, "scale_factor").value_or(1);
  }

  bool has_distances() const { return (annotations_ & 2) != 0; }

  void write(JsonWriter& json, Table table) const {
    if (fallback_speed_) fall_back(json, table, Speed(*fallback_speed_));
    if ((annotations_ & 1) != 0) {
      write_matrix(json.key("durations"), table,
                   [&](auto& cell) { return cell.quantile.count() * scale_; });
    }
    if (has_distances())
      write_matrix(json.key("distances"), table, [](auto& cell) { return cell.distance.count(); });
  }

 private:
  /// Fills the empty cells as the crow flies, and lists them.
  void fall_back(JsonWriter& json, Table& table, Speed speed) const {
    json.key("fallback_speed_cells").begin_array();
    const std::size_t width = table.destinations.size();
    for (std::size_t i = 0; i < table.cells.size(); ++i) {
      if (table.cells[i].duration < forever) continue;
      const Metres length = distance(table.sources[i / width].*fallback_point_,
                                     table.destinations[i % width].*fallback_point_);
      table.cells[i] = {length / speed, length};
      json.begin_array()
          .integer(static_cast<std::int64_t>(i / width))
          .integer(static_cast<std::int64_t>(i % width))
          .end_array();
    }
    json.end_array();
  }

  template <class Figure>
  static void write_matrix(JsonWriter& json, const Table& table, Figure&& figure) {
    const std::size_t width = table.destinations.size();
    json.begin_array();
    for (std::size_t first = 0; first < table.cells.size(); first += width) {
      json.begin_array();
      for (const Table::Cell& cell : std::span(table.cells).subspan(first, width))
        json.number(figure(cell), 1);
      json.end_array();
    }
    json.end_array();
  }

  unsigned annotations_;
  std::optional<double> fallback_speed_;
  graph::Coordinate graph::Snap::*fallback_point_;
  double scale_;
};

/// Clients lay grids over a region, and a point at sea must not fail their whole table. So, as in
/// OSRM, it snaps however far the road is. That is not done if no point is near the map at all, as
/// when latitude and longitude are swapped, or if the dataset lacks most roads.
void let_far_points_snap(const graph::Dataset& dataset, std::span<routing::Location> locations) {
  const graph::Box bounds = dataset.snap_index().bounds();
  const Metres usual = routing::Location().radius;
  const auto is_near = [&](const routing::Location& location) {
    return distance(bounds.nearest_to(location.point), location.point) < usual;
  };
  if (std::ranges::none_of(locations, is_near) || read_compact(dataset)) return;
  for (routing::Location& location : locations) {
    if (location.radius == usual) location.radius = Metres(infinity);
  }
}

Response answer_table(Call& call) {
  call.allow_methods({"GET"});
  const std::size_t most_cells = call.engine.max_table_size * call.engine.max_table_size;
  constexpr std::size_t most_table_coordinates = 10'000;  // a URL has room for few more
  const GeneralParameters general = take_general_parameters(call.url, 2, most_table_coordinates);
  Options& options = call.url.options;
  const TableStyle style(options);
  const std::size_t count = general.locations.size();
  const routing::TableOptions wanted{
      take_indices(options, "sources", count), take_indices(options, "destinations", count),
      style.has_distances(), options.take_number("confidence", 0.001, 0.999, "a probability")};
  if (const std::size_t cells = wanted.sources.size() * wanted.destinations.size();
      cells > most_cells) {
    throw ApiError(
        codes::too_big,
        fmt::format("The table has {} cells, and the server's --max-table-size allows {}", cells,
                    most_cells));
  }
  routing::Query query = take_query(call, general.locations);
  query.path = take_path(call.url.options);
  if (wanted.confidence && query.algorithm != routing::Algorithm::edsger_star)
    throw ApiError(codes::invalid_options, "'confidence' needs 'algorithm=edsger-star'");
  let_far_points_snap(call.engine.dataset, query.locations);
  options.refuse_the_rest();

  const Table table = call.router.table(call.engine.model, call.snapshot, query, wanted);
  return ok([&](JsonWriter& json) {
    style.write(json, table);
    warn_outside_corridors(json, call.engine.dataset, table.sources, table.destinations);
    if (general.skip_waypoints) return;
    write_waypoints(json.key("sources"), call.engine.dataset.roads(), table.sources, general);
    write_waypoints(json.key("destinations"), call.engine.dataset.roads(), table.destinations,
                    general);
  });
}

bool is_small(const Url& url) {
  constexpr std::size_t few = 5;
  return url.coordinate_count() <= few && url.options.peek("avoid").empty();
}

}  // namespace

Service table_service() {
  return {"table", "v1", answer_table, is_small};
}

}  // namespace edsger::plugin
