#include <fmt/format.h>
#include <rapidjson/document.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/traces/fix_intake.hpp"

// GeoJSON, a feature at a time: a collection, an array of features, or one after another. GeoJSON
// has no place for times, so they are looked for where the usual tools put them.

namespace edsger::preprocess {
namespace {

using Json = rapidjson::Value;

/// Cuts the text into features by its brackets alone, so that only one is in memory.
class FeatureSplitter {
 public:
  /// Returns true if the character ends a feature.
  bool add(char c) {
    if (c == '\n') ++line_;
    if (c == '{' && !in_string_ && depth_ == feature_depth_) {
      text_.clear();
      first_line_ = line_;
    }
    text_ += c;
    if (in_string_) {
      in_string_ = escaped_ || c != '"';
      escaped_ = !escaped_ && c == '\\';
      return false;
    }
    in_string_ = c == '"';
    if (c == '[' && (depth_ == 0 || (depth_ == 1 && feature_depth_ == 0 && opens_features()))) {
      feature_depth_ = depth_ + 1;
    }
    if (c == '[' || c == '{') ++depth_;
    if (c != ']' && c != '}') return false;
    if (--depth_ > 0) return c == '}' && depth_ == feature_depth_;
    return std::exchange(feature_depth_, 0) == 0 && c == '}';
  }

  const std::string& text() const { return text_; }
  std::size_t first_line() const { return first_line_; }
  bool is_complete() const { return depth_ == 0 && !in_string_; }

 private:
  bool opens_features() const {
    const std::size_t end = text_.find_last_not_of(" \t\r\n:[");
    return std::string_view(text_).substr(0, end + 1).ends_with("\"features\"");
  }

  std::string text_;
  int depth_ = 0;
  int feature_depth_ = 0;
  bool in_string_ = false;
  bool escaped_ = false;
  std::size_t line_ = 1;
  std::size_t first_line_ = 1;
};

const Json& json_member(const Json& object, const char* name) {
  static const Json none;
  if (!object.IsObject()) return none;
  const auto found = object.FindMember(name);
  return found == object.MemberEnd() ? none : found->value;
}

/// As a cell of a table would have it. The items of lists are parted by commas.
std::string cell_of(const Json& value, int depth = 0) {
  if (value.IsString()) return std::string(trim(value.GetString()));
  if (value.IsBool()) return value.GetBool() ? "true" : "false";
  if (value.IsInt64()) return std::to_string(value.GetInt64());
  if (value.IsNumber()) return fmt::format("{:f}", value.GetDouble());
  std::string list;
  for (rapidjson::SizeType i = 0; value.IsArray() && depth < 2 && i < value.Size(); ++i) {
    list += (i > 0 ? "," : "") + cell_of(value[i], depth + 1);
  }
  return list;
}

/// `depth` is how many lists lie around each position. False if they are not positions.
bool add_positions(const Json& value, int depth, std::vector<WrittenPosition>& positions) {
  if (!value.IsArray()) return false;
  std::vector<double> numbers;
  for (const Json& item : value.GetArray()) {
    if (depth > 0 && !add_positions(item, depth - 1, positions)) return false;
    if (item.IsNumber()) numbers.push_back(item.GetDouble());
  }
  if (depth == 0 && numbers.size() < 2) return false;
  if (depth == 0) positions.push_back(WrittenPosition::from_numbers(numbers));
  return true;
}

class FeatureReader {
 public:
  explicit FeatureReader(FixIntake& intake) : intake_(intake) {}

  void read(const std::string& text, std::size_t line) {
    rapidjson::Document feature;
    feature.Parse<rapidjson::kParseIterativeFlag | rapidjson::kParseNanAndInfFlag>(text.c_str());
    if (feature.HasParseError()) return intake_.leave_out(line, "features that are not valid JSON");
    const Json& geometry = feature.HasMember("geometry") ? feature["geometry"] : feature;
    // With no geometry, an object is a row: {"time": ..., "lon": ..., "lat": ...}.
    read_properties(feature.HasMember("properties") ? feature["properties"] : feature);
    TraceRecord record{layout_, line};
    for (std::size_t i = 0; i < trace_columns.size(); ++i) {
      if (const auto at = layout_->positions.values[i]) record.cells.values[i] = cells_[*at];
    }
    const std::string type = cell_of(json_member(geometry, "type"));
    record.is_point = type == "Point";
    if (record.is_point || type == "MultiPoint" || type.ends_with("LineString")) {
      const int depth = record.is_point ? 0 : (type == "MultiLineString" ? 2 : 1);
      if (!add_positions(json_member(geometry, "coordinates"), depth, record.positions.emplace())) {
        return intake_.leave_out(line, "features whose coordinates cannot be read");
      }
    } else if (!layout_->has_points()) {
      return intake_.leave_out(line, "features that are neither points nor lines", type);
    }
    // Some tools give a line's times under the name of a single one.
    if (!record.is_point && is_list(TraceColumn::time) && !layout_->has(TraceColumn::times)) {
      std::swap(record.cells[TraceColumn::time], record.cells[TraceColumn::times]);
    }
    intake_.add(record);
  }

 private:
  void read_properties(const Json& properties) {
    std::vector<std::string> names;
    cells_.clear();
    lists_.clear();
    for (const Json* object : {&json_member(properties, "coordinateProperties"), &properties}) {
      if (!object->IsObject()) continue;
      for (const auto& [name, value] : object->GetObject()) {
        names.emplace_back(name.GetString());
        cells_.push_back(cell_of(value));
        lists_.push_back(value.IsArray());
      }
    }
    constexpr std::size_t most_layouts = 1000;
    if (layouts_.size() > most_layouts) layouts_.clear();
    layout_ = &layouts_.try_emplace(names, names, intake_.options().columns).first->second;
  }

  bool is_list(TraceColumn column) const {
    const auto position = layout_->positions[column];
    return position && lists_[*position];
  }

  FixIntake& intake_;
  std::map<std::vector<std::string>, TraceLayout> layouts_;
  const TraceLayout* layout_ = nullptr;
  std::vector<std::string> cells_;
  std::vector<bool> lists_;
};

}  // namespace

void read_geojson_traces(InputStream& file, FixIntake& intake) {
  constexpr std::size_t longest_feature = 256 << 20;
  FeatureSplitter splitter;
  FeatureReader reader(intake);
  do {
    for (const char c : file.buffer()) {
      if (splitter.add(c)) reader.read(splitter.text(), splitter.first_line());
    }
    file.consume(file.buffer().size());
    if (splitter.text().size() > longest_feature) {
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
