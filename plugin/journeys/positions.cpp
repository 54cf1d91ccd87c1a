#include "plugin/journeys/positions.hpp"

#include <fmt/core.h>

#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "plugin/journeys/request.hpp"
#include "src/base/columns/table_head.hpp"
#include "src/base/preamble.hpp"

// docs/journeys.md describes the forms. Trackers send many fields that mean nothing here, so
// unknown ones are ignored.

namespace edsger::plugin::journeys {
namespace {

constexpr std::string_view positions_source = "the positions";
constexpr std::size_t most_position_bytes = 16 << 20;

const TableKind& position_table() {
  using enum Column;
  static const TableKind positions{"positions",
                                   {vehicle, id, trip, time, date, lon, lat, east_west, north_south,
                                    bearing, speed, accuracy, valid},
                                   "vehicle,time,lon,lat",
                                   [](const ColumnLayout& layout) {
                                     return layout.first_missing({lon, lat, time});
                                   },
                                   true};
  return positions;
}

/// A record as it was written. A figure that is negative is unknown, as on phones.
struct WrittenFix {
  std::string vehicle;
  std::optional<double> lon;
  std::optional<double> lat;
  /// Empty if it is of now.
  std::optional<std::string> time;
  std::string date;
  std::optional<Seconds> offset;
  double bearing = -1;
  Speed speed{-1};
  double accuracy = -1;
  bool valid = true;
};

/// JSON with an object on each line becomes a list. No other JSON has "}" and "{" with only a line
/// end between.
std::string lines_as_list(std::string text) {
  if (!trim(text).starts_with('{')) return text;
  bool has_several = false;
  for (std::size_t end = 0; (end = text.find('}', end)) != text.npos; ++end) {
    const std::size_t next = text.find_first_not_of(" \t\r\n", end + 1);
    if (next == text.npos || text[next] != '{') continue;
    const std::size_t line_end =
        std::string_view(text).substr(end, next - end).find_first_of("\r\n");
    if (line_end == text.npos) continue;
    text[end + line_end] = ',';
    has_several = true;
  }
  return has_several ? '[' + text + ']' : text;
}

class FixReader {
 public:
  FixReader(const Call& call, ColumnNames columns)
      : columns_(std::move(columns)), times_(call.engine.dataset.time_zone()), now_(call.now) {}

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
      fix.speed = one_knot * number("speed").value_or(-1);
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
    const NamedTable named =
        NamedTable::parse(text, std::string(positions_source), position_table(), columns_);
    const std::vector<Table::Row> rows = named.table.rows();
    check_count(rows.size());
    study_times(named.layout, rows, {Column::time}, times_);
    for (const Table::Row& row : rows) {
      const auto read = [&](WrittenFix& fix) {
        const NamedRow cells(named.layout, row);
        read_cells(
            cells, [&](Column column) { return cells.number(column, -1, 1e6); }, fix);
      };
      add(read, row.line());
    }
  }

  Positions found;

 private:
  static void check_count(std::size_t records) {
    if (records > most_fixes)
      throw ApiError(codes::too_big, fmt::format("A request has at most {} fixes", most_fixes));
  }

  /// `number` is given the columns of figures whose cells are not empty.
  static void read_cells(const NamedCells& row, const std::function<double(Column)>& number,
                         WrittenFix& fix) {
    const ColumnLayout& layout = row.layout();
    const auto figure = [&](Column column) { return row[column].empty() ? -1 : number(column); };
    for (const Column column : {Column::trip, Column::id, Column::vehicle}) {
      if (layout.has(column)) fix.vehicle = row[column];
    }
    const TimeCell time = row.time(Column::time);
    fix.time = time.text;
    fix.date = time.date;
    fix.offset = time.offset;
    if (const auto point = row.position())
      std::tie(fix.lon, fix.lat) = std::pair(point->lon, point->lat);
    fix.bearing = bearing_of_word(row[Column::bearing]) ? -1 : figure(Column::bearing);
    // A speed with no unit may be in any, and is not needed.
    if (const auto unit = layout.unit(Column::speed); unit && layout.rival(Column::speed).empty())
      fix.speed = Speed(*unit * figure(Column::speed));
    fix.accuracy = figure(Column::accuracy);
    fix.valid = !row.is_void();
  }

  /// One of ours, what Traccar's server forwards, or what its app sends: that may be several.
  void read_record(const Value& record) {
    const Value* location = record.is_table() ? record.find("location") : nullptr;
    if (location == nullptr || record.find("device_id") == nullptr) {
      return add([&](WrittenFix& fix) {
        const Value* device = record.find("device");
        device != nullptr && device->is_table() ? read_forwarded(record, fix)
                                                : read_own(record, fix);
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

  /// The fields of an object are named as the columns of a table are.
  void read_own(const Value& record, WrittenFix& fix) {
    const std::span<const Value> fields = record.members();
    std::vector<std::string> names;
    std::vector<std::string> texts;
    for (const Value& field : fields) {
      names.push_back(field.is_null() ? "" : field.key());
      texts.push_back(field.is_number()    ? fmt::to_string(field.number())
                      : field.is_boolean() ? fmt::to_string(field.boolean())
                      : field.is_string()  ? field.string()
                                           : "");
    }
    const ColumnLayout& layout = layout_of(names);
    const auto field = [&](Column column) -> const Value& {
      return fields[layout.position(column)];
    };
    read_cells(
        NamedCells(layout, texts, 0), [&](Column column) { return number_of(field(column)); }, fix);
    if (layout.has(Column::vehicle)) fix.vehicle = read_name(field(Column::vehicle));
    if (!layout.absent().empty())
      record.fail(fmt::format("it has no field '{:.60}'", layout.absent()));
    if (!layout.has(Column::time)) record.fail("it has no field 'time'");
    if (const Value* location = record.find("location");
        location != nullptr && !layout.is_given(Column::lon)) {
      const graph::Coordinate point = traffic::read_coordinate(*location);
      fix.lon = point.lon();
      fix.lat = point.lat();
    }
  }

  const ColumnLayout& layout_of(const std::vector<std::string>& names) {
    constexpr std::size_t most_names = 50'000;  // since each takes a while to look up
    if (const auto known = layouts_.find(names); known != layouts_.end()) return known->second;
    if ((names_in_layouts_ += names.size()) > most_names)
      throw Error("the records of the request have too many different fields");
    return layouts_.try_emplace(names, names, position_table().columns, columns_).first->second;
  }

  static void read_forwarded(const Value& record, WrittenFix& fix) {
    fix.vehicle = read_name(record.at("device").at("uniqueId"));
    const Value& position = record.at("position");
    fix.time = text_of(position.at("fixTime"));
    fix.lon = number_of(position.at("longitude"));
    fix.lat = number_of(position.at("latitude"));
    fix.bearing = figure_at(position, "course");
    fix.speed = one_knot * figure_at(position, "speed");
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
  Instant time_of(const TimeCell& cell) {
    const std::string written = cell.whole();
    std::vector<Instant> meanings = times_.meanings(cell);
    if (meanings.empty()) {  // in a form, a plus stands for a space
      std::string spaced = written;
      std::ranges::replace(spaced, '+', ' ');
      meanings = times_.meanings({spaced});
    }
    if (meanings.empty())
      throw Error(
          fmt::format("'{:.40}' is not a time: expected Unix seconds or ISO 8601", written));
    return std::chrono::round<std::chrono::milliseconds>(std::ranges::min(
        meanings, {}, [&](Instant time) { return std::chrono::abs(time - now_); }));
  }

  VehicleFix fix_of(const WrittenFix& written) {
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
    fix.time = written.time ? time_of({*written.time, written.date, written.offset}) : now_;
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

  ColumnNames columns_;
  std::map<std::vector<std::string>, ColumnLayout> layouts_;
  std::size_t names_in_layouts_ = 0;
  TimeReader times_;
  Instant now_;
};

}  // namespace

Positions Positions::read(Call& call) {
  Options& options = call.url.options;
  ColumnNames columns;
  if (const auto given = options.take("columns")) position_table().add_names(columns, *given);
  FixReader reader(call, std::move(columns));
  if (options.has("id") || options.has("deviceid") || options.has("lat") ||
      options.has("location")) {
    reader.read_osmand(options);
    return std::move(reader.found);
  }
  options.refuse_the_rest();
  if (call.request.body.size() > most_position_bytes)
    throw ApiError(codes::too_big,
                   fmt::format("Positions take at most {} bytes", most_position_bytes));
  std::string text = call.body_in_utf8(positions_source, most_position_bytes);
  if (is_gzip(text)) text = gunzip(text, positions_source, most_position_bytes);
  // A table may have a code page in columns that are not read, so only UTF-16 is decoded here.
  if (is_utf16(text)) text = decode_text(text, positions_source);
  if (constexpr std::string_view mark = "\xEF\xBB\xBF"; text.starts_with(mark))
    text.erase(0, mark.size());
  const std::string_view content = trim(text);
  if (content.empty())
    throw Error("expected CSV with vehicle,time,lon,lat, JSON, or the OsmAnd protocol");
  if (const std::string_view json = without_preamble(text); json.find_first_of("{[") == 0) {
    reader.read_json(Value::parse_json_lazily(lines_as_list(decode_text(json, positions_source)),
                                              positions_source));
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
