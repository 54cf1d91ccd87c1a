#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include "edsger/base/progress.hpp"
#include "edsger/graph/records.hpp"
#include "preprocess/import/tags/tags.hpp"

namespace edsger::preprocess {

/// An OSM file of any format, which is told from its content. It gives only the objects that
/// exist: none that an editor marked as deleted, and see `has_outdated_objects`.
///
/// Every function throws Error if the file is missing, cut short or malformed.
class OsmFile {
 public:
  struct Member {
    bool is_way;  // or else a node
    std::int64_t id;
    std::string_view role;
  };

  /// What each is given lasts only for the call. The file is read for those that are set.
  struct Visitor {
    std::function<void(graph::OsmNodeId, graph::Coordinate, const Tags&)> node;
    /// A way may give the locations of its nodes, up to the last one that it knows.
    std::function<void(graph::OsmWayId, const Tags&, std::span<const graph::OsmNodeId>,
                       std::span<const std::optional<graph::Coordinate>>)>
        way;
    std::function<void(const Tags&, std::span<const Member>)> relation;
  };

  OsmFile(const std::filesystem::path& path, const Progress& progress);
  ~OsmFile();

  void read(std::string_view stage, const Visitor& visitor);

  /// Whether what was read so far held an object of which the file has a newer version, as files
  /// that were joined do. Later readings leave those out. It costs nothing for a sorted file.
  bool has_outdated_objects();

 private:
  class Source;
  std::unique_ptr<Source> source_;
};

}  // namespace edsger::preprocess
