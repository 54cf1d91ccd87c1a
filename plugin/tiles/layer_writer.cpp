#include "plugin/tiles/layer_writer.hpp"

#include <protozero/pbf_builder.hpp>

#include "edsger/base/text.hpp"

namespace edsger::plugin::tiles {
namespace {

// The fields of the specification's vector_tile.proto.
enum class TileField : protozero::pbf_tag_type { layer = 3 };
enum class LayerField : protozero::pbf_tag_type {
  name = 1,
  feature = 2,
  key = 3,
  value = 4,
  extent = 5,
  version = 15
};
enum class FeatureField : protozero::pbf_tag_type { id = 1, tags = 2, type = 3, geometry = 4 };
enum class ValueField : protozero::pbf_tag_type { text = 1, real = 3, integer = 6, flag = 7 };

enum class Command : std::uint32_t { move_to = 1, line_to = 2 };

/// Appends a command, and each point as a step from the cursor.
void append(std::vector<std::uint32_t>& geometry, Command command, std::span<const Point> points,
            Point& cursor) {
  geometry.push_back(static_cast<std::uint32_t>(command) |
                     static_cast<std::uint32_t>(points.size() << 3U));
  for (const Point point : points) {
    geometry.push_back(protozero::encode_zigzag32(point.x - cursor.x));
    geometry.push_back(protozero::encode_zigzag32(point.y - cursor.y));
    cursor = point;
  }
}

struct WriteValue {
  protozero::pbf_builder<ValueField>& field;

  void operator()(std::string_view text) { field.add_string(ValueField::text, valid_utf8(text)); }
  void operator()(std::int64_t integer) { field.add_sint64(ValueField::integer, integer); }
  void operator()(double real) { field.add_double(ValueField::real, real); }
  void operator()(bool flag) { field.add_bool(ValueField::flag, flag); }
};

}  // namespace

void LayerWriter::add(std::span<const Line> lines, Properties properties) {
  if (lines.empty()) return;
  Point cursor{};
  for (const std::span<const Point> line : lines) {
    append(geometry_, Command::move_to, line.first(1), cursor);
    append(geometry_, Command::line_to, line.subspan(1), cursor);
  }
  add_feature(Shape::line, properties);
}

void LayerWriter::add(Point point, Properties properties) {
  Point cursor{};
  append(geometry_, Command::move_to, {&point, 1}, cursor);
  add_feature(Shape::point, properties);
}

void LayerWriter::add_feature(Shape shape, Properties properties) {
  for (const auto& [key, value] : properties) {
    tags_.push_back(index_of_key(key));
    tags_.push_back(index_of_value(value));
  }
  protozero::pbf_builder<LayerField> layer(fields_);
  protozero::pbf_builder<FeatureField> feature(layer, LayerField::feature);
  feature.add_uint64(FeatureField::id, ++features_);
  feature.add_packed_uint32(FeatureField::tags, tags_.begin(), tags_.end());
  feature.add_enum(FeatureField::type, static_cast<std::int32_t>(shape));
  feature.add_packed_uint32(FeatureField::geometry, geometry_.begin(), geometry_.end());
  tags_.clear();
  geometry_.clear();
}

std::uint32_t LayerWriter::index_of_key(std::string_view key) {
  const auto [entry, added] = keys_.try_emplace(key, static_cast<std::uint32_t>(keys_.size()));
  if (added) {
    protozero::pbf_builder<LayerField>(fields_).add_string(LayerField::key, key.data(), key.size());
  }
  return entry->second;
}

std::uint32_t LayerWriter::index_of_value(const Value& value) {
  const auto [entry, added] =
      values_.try_emplace(value, static_cast<std::uint32_t>(values_.size()));
  if (added) {
    protozero::pbf_builder<LayerField> layer(fields_);
    protozero::pbf_builder<ValueField> field(layer, LayerField::value);
    std::visit(WriteValue{field}, value);
  }
  return entry->second;
}

void LayerWriter::append_to(std::string& tile, std::string_view name) const {
  if (features_ == 0) return;
  std::string encoded;
  protozero::pbf_builder<LayerField> layer(encoded);
  layer.add_uint32(LayerField::version, 2);
  layer.add_string(LayerField::name, name.data(), name.size());
  layer.add_uint32(LayerField::extent, Tile::extent);
  protozero::pbf_builder<TileField>(tile).add_bytes_vectored(TileField::layer, encoded, fields_);
}

}  // namespace edsger::plugin::tiles
