#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "edsger/base/atomic_file.hpp"

namespace edsger::graph {

/// The version that this build writes, and the newest that it reads.
inline constexpr std::uint32_t dataset_format_version = 3;

struct Block {
  std::string_view name;
  std::span<const std::byte> bytes;
};

/// Writes named blocks with a version and a checksum (docs/dataset.md), and commits the file.
void write_block_file(AtomicFile& file, std::span<const Block> blocks);

/// Such a file, mapped read-only.
class BlockFile {
 public:
  /// Throws Error if the file is missing, of another kind, damaged, or of a newer version.
  explicit BlockFile(const std::filesystem::path& path);

  std::uint32_t format_version() const { return format_version_; }
  const std::string& path() const { return path_; }
  std::size_t size() const { return size_; }
  /// The whole mapping.
  std::span<const std::byte> bytes() const {
    return {static_cast<const std::byte*>(mapping_.get()), size_};
  }
  bool has(std::string_view name) const { return blocks_.contains(name); }

  /// Throws Error if there is no such block.
  template <class Value>
  std::span<const Value> array(std::string_view name) const {
    static_assert(std::is_trivially_copyable_v<Value>);
    const std::span<const std::byte> bytes = block(name, sizeof(Value));
    return {reinterpret_cast<const Value*>(bytes.data()), bytes.size() / sizeof(Value)};
  }

  /// Throws Error, for a fault that the reader has found in the blocks.
  [[noreturn]] void fail_as_damaged(std::string_view cause) const;

 private:
  std::span<const std::byte> block(std::string_view name, std::size_t value_size) const;

  std::string path_;
  std::shared_ptr<const void> mapping_;
  std::size_t size_ = 0;
  std::uint32_t format_version_ = 0;
  std::map<std::string, std::span<const std::byte>, std::less<>> blocks_;
};

}  // namespace edsger::graph
