#include "preprocess/import/osm/osm_file.hpp"

#include <cerrno>
#include <charconv>
#include <cstring>
#include <fstream>
#include <map>
#include <set>

#define OSMIUM_WITH_LZ4
#include <expat.h>
#include <fmt/core.h>
#include <osmium/io/bzip2_compression.hpp>
#include <osmium/io/gzip_compression.hpp>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>

#include "edsger/base/error.hpp"

namespace edsger::preprocess {
namespace {

/// The format as libosmium names it.
std::string detect_format(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::string start(256, '\0');
  file.read(start.data(), static_cast<std::streamsize>(start.size()));
  if (!file && !file.eof()) throw Error(fmt::format("cannot read: {}", std::strerror(errno)));
  if (file.gcount() == 0) throw Error("the file is empty");
  if (start.starts_with("\x1f\x8b")) return "osm.gz";
  if (start.starts_with("BZh")) return "osm.bz2";
  if (start.find("OSMHeader") < 16) return "pbf";
  std::erase(start, '\0');  // of UTF-16
  const std::size_t first = start.find_first_not_of(" \t\r\n\xEF\xBB\xBF\xFE\xFF");
  if (first != std::string::npos && start[first] == '<') return "osm";
  throw Error("not OpenStreetMap data; expected PBF, or XML that is plain, gzip or bzip2");
}

using ObjectKey = std::pair<osmium::item_type, osmium::object_id_type>;
using Objects = std::set<ObjectKey>;

void note_if_deleted(void* objects, const char* element, const char** attributes) {
  bool deleted = false;
  osmium::object_id_type id = 0;
  for (; *attributes != nullptr; attributes += 2) {
    const std::string_view name = attributes[0];
    const std::string_view value = attributes[1];
    if (name == "action") deleted = value == "delete";
    if (name == "id") std::from_chars(value.begin(), value.end(), id);
  }
  if (deleted) static_cast<Objects*>(objects)->emplace(osmium::char_to_item_type(*element), id);
}

/// An editor keeps what was deleted in the file, with action="delete", which libosmium ignores.
/// Faults in the XML are left for the next pass to report.
Objects find_deleted(const osmium::io::File& file) {
  Objects deleted;
  const auto input = osmium::io::CompressionFactory::instance().create_decompressor(
      file.compression(), osmium::io::detail::open_for_reading(file.filename()));
  const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(
      XML_ParserCreate(nullptr), XML_ParserFree);
  XML_SetUserData(parser.get(), &deleted);
  XML_SetStartElementHandler(parser.get(), note_if_deleted);
  for (std::string text = input->read(); !text.empty(); text = input->read()) {
    if (XML_Parse(parser.get(), text.data(), static_cast<int>(text.size()), 0) != XML_STATUS_OK)
      break;
  }
  return deleted;
}

/// libosmium and protozero throw many kinds of exception.
auto naming_damage(auto read) {
  try {
    return read();
  } catch (const Error&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    const std::string_view cause = error.what();
    if (cause.find("blobs not") != std::string_view::npos) {
      throw Error(fmt::format("packed in a way that cannot be read ({}); zlib and lz4 can", cause));
    }
    throw Error(fmt::format("damaged or truncated: {}", cause));
  }
}

}  // namespace

class OsmFile::Source {
 public:
  Source(const std::filesystem::path& path, const Progress& progress)
      // An absolute path, because libosmium hands names that look like URLs to curl.
      : file_(std::filesystem::absolute(path), detect_format(path)), progress_(progress) {
    if (file_.format() == osmium::io::file_format::xml) deleted_ = find_deleted(file_);
  }

  void read(std::string_view stage, const Visitor& visitor) {
    namespace bits = osmium::osm_entity_bits;
    const auto kinds = (visitor.node ? bits::node : bits::nothing) |
                       (visitor.way ? bits::way : bits::nothing) |
                       (visitor.relation ? bits::relation : bits::nothing);
    ObjectKey previous;
    for_each_object(stage, kinds, !newest_.empty(), [&](const osmium::OSMObject& object) {
      const ObjectKey key(object.type(), object.id());
      in_order_ = in_order_ && std::exchange(previous, key) < key;
      if (!object.visible() || deleted_.contains(key)) return;
      const auto newest = newest_.find(key);
      if (newest == newest_.end() || newest->second == object.version()) visit(object, visitor);
    });
  }

  bool find_outdated() {
    if (in_order_) return false;
    std::vector<std::pair<ObjectKey, osmium::object_version_type>> all;
    for_each_object("Comparing versions", osmium::osm_entity_bits::nwr, true,
                    [&](const osmium::OSMObject& object) {
                      all.push_back({{object.type(), object.id()}, object.version()});
                    });
    std::ranges::sort(all);
    for (std::size_t i = 1; i < all.size(); ++i) {
      if (all[i].first == all[i - 1].first && all[i] != all[i - 1])
        newest_[all[i].first] = all[i].second;
    }
    return !newest_.empty();
  }

 private:
  void for_each_object(std::string_view stage, osmium::osm_entity_bits::type kinds,
                       bool with_versions,
                       const std::function<void(const osmium::OSMObject&)>& take) {
    progress_(stage, 0);
    osmium::io::Reader reader(
        file_, kinds, with_versions ? osmium::io::read_meta::yes : osmium::io::read_meta::no);
    if (reader.header().has_multiple_object_versions()) {
      throw Error("a history or change file, not an extract");
    }
    while (const osmium::memory::Buffer buffer = reader.read()) {
      for (const osmium::OSMObject& object : buffer.select<osmium::OSMObject>()) take(object);
      progress_(stage, static_cast<double>(reader.offset()) /
                           static_cast<double>(std::max<std::size_t>(reader.file_size(), 1)));
    }
    reader.close();
  }

  void visit(const osmium::OSMObject& object, const Visitor& visitor) {
    tags_.clear();
    for (const osmium::Tag& tag : object.tags()) tags_.add(tag.key(), tag.value());
    if (object.type() == osmium::item_type::node) {
      const osmium::Location place = static_cast<const osmium::Node&>(object).location();
      if (place.valid()) visitor.node(graph::OsmNodeId{object.id()}, {place.x(), place.y()}, tags_);
    } else if (object.type() == osmium::item_type::way) {
      nodes_.clear();
      locations_.clear();
      for (const osmium::NodeRef& node : static_cast<const osmium::Way&>(object).nodes()) {
        nodes_.push_back(graph::OsmNodeId{node.ref()});
        if (!node.location().valid()) continue;
        locations_.resize(nodes_.size());
        locations_.back() = {node.x(), node.y()};
      }
      visitor.way(graph::OsmWayId{object.id()}, tags_, nodes_, locations_);
    } else {
      members_.clear();
      for (const osmium::RelationMember& member :
           static_cast<const osmium::Relation&>(object).members()) {
        if (member.type() == osmium::item_type::relation) continue;
        members_.push_back({member.type() == osmium::item_type::way, member.ref(), member.role()});
      }
      visitor.relation(tags_, members_);
    }
  }

  osmium::io::File file_;
  const Progress& progress_;
  Objects deleted_;
  bool in_order_ = true;  // so far, which rules out that an object stands twice
  std::map<ObjectKey, osmium::object_version_type> newest_;  // of those with several versions

  Tags tags_;
  std::vector<graph::OsmNodeId> nodes_;
  std::vector<std::optional<graph::Coordinate>> locations_;
  std::vector<Member> members_;
};

OsmFile::OsmFile(const std::filesystem::path& path, const Progress& progress)
    : source_(naming_damage([&] { return std::make_unique<Source>(path, progress); })) {}

OsmFile::~OsmFile() = default;

void OsmFile::read(std::string_view stage, const Visitor& visitor) {
  naming_damage([&] { source_->read(stage, visitor); });
}

bool OsmFile::has_outdated_objects() {
  return naming_damage([&] { return source_->find_outdated(); });
}

}  // namespace edsger::preprocess
