#include "plugin/journeys/positions.hpp"

#include <fmt/core.h>

#include "edsger/base/gzip.hpp"
#include "edsger/base/table.hpp"
#include "edsger/base/text.hpp"
#include "plugin/journeys/request.hpp"
#include "src/base/table_cells.hpp"
#include "src/base/times/date_order_guess.hpp"
#include "src/base/trace_columns.hpp"

// docs/journeys.md describes the forms. Trackers send many fields that mean nothing here, so
// unknown ones are ignored.

namespace edsger::plugin::journeys {
namespace {

constexpr std::string_view positions_source = "the positions";
constexpr std::size_t most_position_bytes = 16 << 20;
constexpr Speed knot = kmh(1.852);

/// A record as it was written. A figure that is negative is unknown, as on phones.
struct WrittenFix {
  std::string vehicle;
  std::optional<double> lon;
  std::optional<double> lat;
  /// Empty if it is of now.
  std::optional<std::string> time;
  double bearing = -1;
  Speed speed{-1};
  double accuracy = -1;
  bool valid = true;
};

class FixReader {
 public:
  explicit FixReader(const Call& call) : zone_(&call.engine.dataset.time_zone()), now_(call.now) {}

  void read_osmand(Options& options) {
    add([&](WrittenFix& fix) {
      const auto number = [&](std::string_view name) -> std::optional<double> {
        const std::string text = options.take(name).value_or("");
        if (text.empty() || parse_number(text)) return parse_number(text);
        throw Error(fmt::format("its {} '{:.40}' is not a number", name, text));
      };
      fix.vehicle = options.take("id").value_or(options.take("deviceid").value_or(""));
      fix.time = options.take("timestamp");
      fix.lat = number("lat");
      fix.lon = number("lon");
      if (const auto location = options.take("location")) {
        fix.lat = parse_number(trim(split(*location, ',').front()));
        fix.lon = parse_number(trim(split(*location, ',').back()));
      }
      fix.bearing = number("bearing").value_or(number("heading").value_or(-1));
      fix.speed = knot * number("speed").value_or(-1);
      fix.accuracy = number("accuracy").value_or(-1);
      const std::string valid = lower_case(options.take("valid").value_or("true"));
      fix.valid = valid == "true" || valid == "1";
    });
  }

  void read_json(const Value& body) {
    const Value* list = body.is_list() ? &body : body.find("positions");
    if (list == nullptr) list = body.find("fixes");
    if (list == nullptr) return read_record(body);
    check_count(list->size());
    list->for_each_item([&](const Value& record) { read_record(record); });
  }

  void read_table(std::string_view text) {
    const Table table = Table::parse(text, std::string(positions_source), header_of(text));
    const TraceLayout layout(table.names(), {});
    if (!layout.has_points() || !layout.has(TraceColumn::time))
      throw Error("the positions need a header such as vehicle,time,lon,lat");
    const std::vector<Table::Row> rows = table.rows();
    check_count(rows.size());
    const TimeZone utc("UTC");
    if (layout.utc) zone_ = &utc;
    const auto bearing = table.find("bearing") ? table.find("bearing") : table.find("heading");
    for (const Table::Row& row : rows) {
      const auto cell = [&](TraceColumn column) {
        return std::string(layout.has(column) ? row.text({*layout.positions[column]}) : "");
      };
      const auto figure = [&](std::optional<Table::Column> column) {
        return column && !row.text(*column).empty() ? row.number(*column, -1, 1e6) : -1;
      };
      const auto degrees = [&](TraceColumn column) {
        const auto number = parse_degrees(cell(column));
        return number ? std::optional(*number / layout.per_degree) : std::nullopt;
      };
      add(
          [&](WrittenFix& fix) {
            for (const TraceColumn column :
                 {TraceColumn::trip, TraceColumn::id, TraceColumn::vehicle}) {
              if (layout.has(column)) fix.vehicle = cell(column);
            }
            fix.time = trim(cell(TraceColumn::date) + ' ' + cell(TraceColumn::time));
            fix.lon = degrees(TraceColumn::lon);
            fix.lat = degrees(TraceColumn::lat);
            fix.bearing = figure(bearing);
            fix.speed = kmh(figure(table.find("speed_kmh")));
            fix.accuracy = figure(table.find("accuracy"));
          },
          row.line());
    }
  }

  Positions found;

 private:
  static void check_count(std::size_t records) {
    if (records > most_fixes)
      throw ApiError(codes::too_big, fmt::format("A request has at most {} fixes", most_fixes));
  }

  /// The name of the latitude, by which the header is told from any title above it.
  static std::vector<std::string_view> header_of(std::string_view text) {
    constexpr int most_cells = 200;
    for (int cell = 0; cell < most_cells && !text.empty(); ++cell) {
      const std::size_t end = std::min(text.find_first_of(",;\t|\r\n\""), text.size() - 1);
      const std::string_view name = trim_cell(text.substr(0, end));
      if (TraceLayout(std::array{std::string(name)}, {}).has(TraceColumn::lat)) return {name};
      text.remove_prefix(end + 1);
    }
    return {};
  }

  /// One of ours, what Traccar's server forwards, or what its app sends: that may be several.
  void read_record(const Value& record) {
    const Value* location = record.is_table() ? record.find("location") : nullptr;
    if (location == nullptr || record.find("device_id") == nullptr) {
      return add([&](WrittenFix& fix) {
        record.find("device") != nullptr ? read_forwarded(record, fix) : read_own(record, fix);
      });
    }
    const auto read_one = [&](const Value& one) {
      add([&](WrittenFix& fix) {
        fix.vehicle = read_name(record.at("device_id"));
        fix.time = text_of(one.at("timestamp"));
        const Value& coords = one.at("coords");
        fix.lon = number_of(coords.at("longitude"));
        fix.lat = number_of(coords.at("latitude"));
        fix.bearing = figure_at(coords, "heading");
        fix.speed = Speed(figure_at(coords, "speed"));
        fix.accuracy = figure_at(coords, "accuracy");
      });
    };
    location->is_list() ? location->for_each_item(read_one) : read_one(*location);
  }

  static void read_own(const Value& record, WrittenFix& fix) {
    if (const Value* vehicle = record.find("vehicle")) fix.vehicle = read_name(*vehicle);
    fix.time = text_of(record.at("time"));
    if (const Value* location = record.find("location")) {
      const graph::Coordinate point = traffic::read_coordinate(*location);
      fix.lon = point.lon();
      fix.lat = point.lat();
    } else {
      fix.lon = number_of(record.at("lon"));
      fix.lat = number_of(record.at("lat"));
    }
    fix.bearing = figure_at(record, "bearing");
    fix.speed = kmh(figure_at(record, "speed_kmh"));
    fix.accuracy = figure_at(record, "accuracy");
  }

  static void read_forwarded(const Value& record, WrittenFix& fix) {
    fix.vehicle = read_name(record.at("device").at("uniqueId"));
    const Value& position = record.at("position");
    fix.time = text_of(position.at("fixTime"));
    fix.lon = number_of(position.at("longitude"));
    fix.lat = number_of(position.at("latitude"));
    fix.bearing = figure_at(position, "course");
    fix.speed = knot * figure_at(position, "speed");
    fix.accuracy = figure_at(position, "accuracy");
    fix.valid = position.find("valid") == nullptr || position.at("valid").boolean();
  }

  static std::string text_of(const Value& time) {
    return time.is_number() ? fmt::format("{:.3f}", time.number()) : time.string();
  }
  static double number_of(const Value& value) {
    const auto number = value.is_string() ? parse_number(value.string()) : std::nullopt;
    return number ? *number : value.number();
  }
  static double figure_at(const Value& table, std::string_view key) {
    return table.find(key) != nullptr ? number_of(table.at(key)) : -1;
  }

  /// Of all that a text may mean, the nearest to now. The others are hours or weeks away.
  Instant time_of(std::string text) const {
    auto written = WrittenTime::parse(text);
    if (!written) {  // in a form, a plus stands for a space
      std::ranges::replace(text, '+', ' ');
      written = WrittenTime::parse(text);
    }
    Instant nearest = never;
    for (const DateOrder order : {DateOrder::day_first, DateOrder::month_first}) {
      for (const Instant after : {Instant(), never}) {
        const auto time = written ? written->instant(order, *zone_, after) : std::nullopt;
        if (time && std::abs((*time - now_).count()) < std::abs((nearest - now_).count()))
          nearest = *time;
      }
    }
    if (nearest < never) return std::chrono::round<std::chrono::milliseconds>(nearest);
    throw Error(fmt::format("'{:.40}' is not a time: expected Unix seconds or ISO 8601", text));
  }

  VehicleFix fix_of(const WrittenFix& written) const {
    constexpr Metres vaguest = 200_m;
    if (!written.valid) throw Error("its tracker says that it is not valid");
    if (!written.lon || !written.lat)
      throw Error("it has no longitude and latitude that can be read");
    const auto point = graph::Coordinate::from_degrees(*written.lon, *written.lat);
    if (!point) throw Error(fmt::format("{},{} is not on the globe", *written.lon, *written.lat));
    if (Metres(written.accuracy) > vaguest)
      throw Error(fmt::format("its accuracy is worse than {} m", vaguest.count()));
    VehicleFix fix;
    fix.point = *point;
    fix.time = written.time ? time_of(*written.time) : now_;
    fix.vehicle = written.vehicle;
    if (written.speed >= 0_kmh) fix.speed = written.speed;
    if (written.accuracy > 0) fix.accuracy = Metres(written.accuracy);
    // A tracker that stands still makes its bearing up, and one that knows none may say 0.
    if (written.bearing > 0 && written.bearing <= 360 && fix.speed.value_or(10_kmh) >= 10_kmh)
      fix.bearing = Degrees(written.bearing);
    return fix;
  }

  void add(const std::function<void(WrittenFix&)>& read, std::size_t line = 0) {
    check_count(found.fixes.size() + found.skipped.size() + 1);
    WrittenFix written;
    bool is_read = false;
    try {
      read(written);
      is_read = true;
      found.fixes.push_back(fix_of(written));
    } catch (const Error& error) {
      const std::string place = is_read && line > 0 ? fmt::format("line {}: ", line) : "";
      found.skipped.push_back({written.vehicle.substr(0, 100), place + error.what()});
    }
  }

  const TimeZone* zone_;
  Instant now_;
};

}  // namespace

Positions Positions::read(Call& call) {
  FixReader reader(call);
  Options& options = call.url.options;
  if (options.has("id") || options.has("deviceid") || options.has("lat") ||
      options.has("location")) {
    reader.read_osmand(options);
    return std::move(reader.found);
  }
  options.refuse_the_rest();
  const std::string& body = call.request.body;
  if (body.size() > most_position_bytes)
    throw ApiError(codes::too_big,
                   fmt::format("Positions take at most {} bytes", most_position_bytes));
  std::string text = is_gzip(body) ? gunzip(body, positions_source, most_position_bytes) : body;
  // A table may have a code page in columns that are not read, so only UTF-16 is decoded here.
  if (is_utf16(text)) text = decode_text(text, positions_source);
  if (constexpr std::string_view mark = "\xEF\xBB\xBF"; text.starts_with(mark))
    text.erase(0, mark.size());
  const std::string_view content = trim(text);
  if (content.empty())
    throw Error("expected CSV with vehicle,time,lon,lat, JSON, or the OsmAnd protocol");
  if (content.starts_with('{') || content.starts_with('[')) {
    reader.read_json(
        Value::parse_json_lazily(decode_text(text, positions_source), positions_source));
  } else if (content.find_first_of("\r\n") == std::string::npos &&
             content.find('=') != std::string::npos) {
    Options form(content);
    reader.read_osmand(form);
  } else {
    reader.read_table(text);
  }
  return std::move(reader.found);
}

}  // namespace edsger::plugin::journeys
