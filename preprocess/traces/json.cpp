#include <fmt/format.h>
#include <rapidjson/document.h>

#include "edsger/base/error.hpp"
#include "edsger/base/json_writer.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/traces/feature_splitter.hpp"
#include "preprocess/traces/fix_intake.hpp"
#include "preprocess/traces/trace_formats.hpp"
#include "src/base/preamble.hpp"

// JSON, an object at a time: a GeoJSON collection, an array, or one object after another. GeoJSON
// has no place for times, so they are looked for where the usual tools put them. Any other object
// is read as a row of a table.

namespace edsger::preprocess {
namespace {

using graph::CoordinateSystem;
using Json = rapidjson::Value;

const Json& json_member(const Json& object, const char* name) {
  static const Json none;
  if (!object.IsObject()) return none;
  const auto found = object.FindMember(name);
  return found == object.MemberEnd() ? none : found->value;
}

/// As a cell of a table would have it.
std::string cell_of(const Json& value, int depth = 0) {
  if (value.IsString()) return std::string(trim(value.GetString()));
  if (value.IsBool()) return value.GetBool() ? "true" : "false";
  if (value.IsInt64()) return std::to_string(value.GetInt64());
  if (value.IsNumber())
    return fmt::format(
        std::abs(value.GetDouble()) < 1e15 ? fmt::runtime("{}") : fmt::runtime("{:.0f}"),
        value.GetDouble());
  if (!value.IsArray() || value.Empty() || depth == 3) return {};
  std::string list;
  for (const Json& item : value.GetArray())
    list += (list.empty() ? "[" : ",") + cell_of(item, depth + 1);
  return list + "]";
}

bool is_list_of_objects(const Json& value) {
  return value.IsArray() && !value.Empty() && value[0].IsObject();
}

/// `depth` is how many lists lie around each position. False if they are not positions.
bool add_positions(const Json& value, int depth, std::vector<WrittenPosition>& positions) {
  if (!value.IsArray()) return false;
  std::vector<double> numbers;
  for (const Json& item : value.GetArray()) {
    if (depth > 0 && !add_positions(item, depth - 1, positions)) return false;
    if (item.IsNumber()) numbers.push_back(item.GetDouble());
    if (const auto number = item.IsString() ? parse_number(item.GetString()) : std::nullopt)
      numbers.push_back(*number);
    // A height may be missing, but not a longitude or a latitude.
    if (depth == 0 && std::ssize(numbers) <= &item - value.Begin() && numbers.size() < 2)
      return false;
  }
  if (depth == 0 && numbers.size() < 2) return false;
  if (depth == 0) positions.push_back(WrittenPosition::from_numbers(numbers));
  return true;
}

/// The fields of an object as the cells of a row. Those of an inner object have its name before
/// theirs.
struct JsonRow {
  void add(const Json& object, const std::string& prefix = "") {
    if (!object.IsObject()) return;
    for (const auto& [name, value] : object.GetObject()) {
      if (value.IsObject()) {
        if (prefix.empty()) add(value, std::string(name.GetString()) + '.');
      } else if (!is_list_of_objects(value)) {
        names.push_back(prefix + name.GetString());
        cells.push_back(cell_of(value));
      }
    }
  }

  std::vector<std::string> names;
  std::vector<std::string> cells;
};

/// Has a parse error if the text is no JSON.
rapidjson::Document parse_object(const std::string& text) {
  rapidjson::Document object;
  object.Parse<rapidjson::kParseIterativeFlag | rapidjson::kParseNanAndInfFlag |
               rapidjson::kParseTrailingCommasFlag>(text.c_str());
  return object;
}

/// Writes only so many levels, since the text may nest deeper than the stack.
void write_levels(JsonWriter& json, const Json& value, int levels) {
  if (!value.IsObject() || levels == 0) {
    value.IsNull() ? json.null() : json.string(cell_of(value));
    return;
  }
  json.begin_object();
  for (const auto& [name, member] : value.GetObject())
    write_levels(json.key(name.GetString()), member, levels - 1);
  json.end_object();
}

/// Empty if the object has no `crs`. Throws Error if that cannot be honoured.
std::optional<CoordinateSystem> declared_system(const Json& object) {
  const Json& crs = json_member(object, "crs");
  if (crs.IsNull()) return std::nullopt;
  std::string text;
  JsonWriter json(text);
  write_levels(json.begin_object().key("crs"), crs, 2);
  json.end_object();
  return CoordinateSystem().within(Value::parse_json(text, "the JSON"));
}

class FeatureReader {
 public:
  FeatureReader(FixIntake& intake, const std::string& path) : intake_(intake), path_(path) {}

  void read(FeatureSplitter::Piece piece, const std::string& text, std::size_t line) {
    using Piece = FeatureSplitter::Piece;
    const rapidjson::Document object = parse_object(text);
    if (piece == Piece::feature) {
      if (object.HasParseError())
        return intake_.leave_out(line, "features that are not valid JSON");
      return read_object(object, {}, line);
    }
    std::optional<CoordinateSystem> declared;
    try {
      declared = declared_system(object);
    } catch (const Error& error) {
      throw Error(fmt::format("{}:{}: {}", path_, line, error.what()));
    }
    if (piece == Piece::head) {
      declared_in_head_ = declared.has_value();
      system_ = declared.value_or(intake_.late_system());
      return;
    }
    if (!declared_in_head_) intake_.note_late_system(declared.value_or(CoordinateSystem()));
    system_ = {};
  }

 private:
  /// False if they cannot be converted, and are counted as left out.
  bool convert(graph::WrittenLine& positions, const Json& feature, const Json& geometry,
               std::size_t line) {
    try {
      const CoordinateSystem of_feature = declared_system(feature).value_or(system_);
      convert_to_degrees(positions, declared_system(geometry).value_or(of_feature));
      return true;
    } catch (const Error& error) {
      intake_.leave_out(line, std::string(unconverted), error.what());
      return false;
    }
  }

  /// `row` has the ids of the trip whose list holds this object, if any.
  void read_object(const Json& feature, JsonRow row, std::size_t line) {
    const Json& properties =
        json_member(feature, "properties").IsNull() ? feature : feature["properties"];
    const bool is_inner = !row.names.empty();
    row.add(properties);
    const Json& geometry =
        json_member(feature, "geometry").IsObject() ? feature["geometry"] : feature;
    const std::string type = cell_of(json_member(geometry, "type"));
    const bool is_point = type == "Point";
    const bool has_geometry = is_point || type == "MultiPoint" || type.ends_with("LineString");
    if (!has_geometry && !is_inner && read_inner_fixes(properties, row, line)) return;
    const ColumnLayout& layout = layout_of(row);
    const NamedCells record(layout, row.cells, line);
    const bool is_row = layout.has_point() || layout.has_ends() ||
                        (layout.has(Column::line) && !type.ends_with("Polygon"));
    if (!layout.absent().empty() && !is_inner)
      intake_.doubt(fmt::format("records that have no field '{}'", layout.absent()));
    if (has_geometry) {
      std::vector<WrittenPosition> positions;
      const int depth = is_point ? 0 : (type == "MultiLineString" ? 2 : 1);
      if (!add_positions(json_member(geometry, "coordinates"), depth, positions))
        return intake_.leave_out(line, "features whose coordinates cannot be read");
      if (!convert(positions, feature, geometry, line)) return;
      return is_point ? intake_.add_point(record, positions.front())
                      : intake_.add_line(record, positions);
    }
    if (is_row) return intake_.add(record);
    if (!type.empty())
      return intake_.leave_out(line, "features that are neither points nor lines", type);
    intake_.leave_out(
        line, "objects with no field for a position; name them as in --column lon=NAME lat=NAME",
        fmt::to_string(fmt::join(row.names, ",")));
  }

  /// A trip may hold its fixes as a list of objects. False if it has no such list.
  bool read_inner_fixes(const Json& trip, const JsonRow& row, std::size_t line) {
    if (!trip.IsObject()) return false;
    for (const auto& [name, list] : trip.GetObject()) {
      if (!is_list_of_objects(list) || layout_of(row).has_point()) continue;
      JsonRow first;
      first.add(list[0]);
      if (!layout_of(first).has_point()) continue;
      const NamedCells own(layout_of(row), row.cells, line);
      // Its fixes stay apart from those of the next, also if neither has an id.
      JsonRow ids{
          {"trip", "vehicle"},
          {fmt::format("{} {} {}", own[Column::trip], own[Column::id], fmt::join(first.cells, " ")),
           std::string(own[Column::vehicle])}};
      if (ids.cells.back().empty()) ids.names.back().clear();  // the fixes may name it
      for (const Json& fix : list.GetArray()) read_object(fix, ids, line);
      return true;
    }
    return false;
  }

  /// It lasts until the next is asked for.
  const ColumnLayout& layout_of(const JsonRow& row) {
    constexpr std::size_t most_layouts = 1000;
    if (layouts_.size() > most_layouts) layouts_.clear();
    return layouts_
        .try_emplace(row.names, row.names, trace_table().columns, intake_.options().columns)
        .first->second;
  }

  FixIntake& intake_;
  const std::string& path_;
  /// Of the collection at hand.
  CoordinateSystem system_;
  bool declared_in_head_ = false;
  std::map<std::vector<std::string>, ColumnLayout> layouts_;
};

}  // namespace

bool is_json(std::string_view text) {
  text = without_preamble(text);
  const std::size_t first = text.find_first_not_of("[ \t\r\n\x1E");
  return first != std::string_view::npos && text[first] == '{';
}

void read_json_traces(InputStream& file, FixIntake& intake) {
  constexpr std::size_t longest_feature = 256 << 20;
  FeatureSplitter splitter;
  FeatureReader reader(intake, file.path());
  do {
    for (const char c : file.buffer()) {
      if (const auto piece = splitter.add(c))
        reader.read(*piece, splitter.text(), splitter.first_line());
    }
    file.consume(file.buffer().size());
    if (splitter.held_bytes() > longest_feature) {
      throw Error(fmt::format("{}:{}: the feature is longer than the limit of {} bytes",
                              file.path(), splitter.first_line(), longest_feature));
    }
  } while (file.read_more());
  if (!splitter.is_complete()) {
    throw Error(fmt::format("{}:{}: the JSON is cut short, or its brackets do not match",
                            file.path(), splitter.first_line()));
  }
}

}  // namespace edsger::preprocess
