#pragma once

#include <cstddef>
#include <memory>
#include <string>

namespace edsger::graph {

/// All the bytes of a file, read-only, for as long as `start` is held.
struct MappedFile {
  std::shared_ptr<const void> start;
  std::size_t size = 0;
};

/// Throws Error if the file cannot be read.
using FileMapper = MappedFile (*)(const std::string& path);

/// Has every BlockFile that this process opens from now on mapped by `mapper`.
void map_block_files_with(FileMapper mapper);

}  // namespace edsger::graph
