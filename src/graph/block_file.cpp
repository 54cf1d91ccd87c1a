#include "edsger/graph/block_file.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cassert>
#include <cstring>

#include <boost/interprocess/file_mapping.hpp>
#include <boost/interprocess/mapped_region.hpp>
#include <fmt/core.h>
#include <sys/mman.h>
#include <xxhash.h>

#include "edsger/base/error.hpp"
#include "src/graph/file_mapper.hpp"

namespace edsger::graph {
namespace {

namespace interprocess = boost::interprocess;

static_assert(std::endian::native == std::endian::little);

/// The line ending shows a transfer in text mode.
constexpr std::array<char, 8> magic{'E', 'D', 'S', 'G', 'E', 'R', '\r', '\n'};
constexpr std::size_t alignment = 64;

struct Header {
  std::array<char, 8> magic;
  std::uint32_t format_version;
  std::uint32_t block_count;
  std::uint64_t file_size;
};

struct Entry {
  std::array<char, 32> name;  // padded with zeros
  std::uint64_t offset;
  std::uint64_t size;
};

/// XXH3 of everything before it, at the end of the file.
using Checksum = std::uint64_t;

std::size_t aligned(std::size_t offset) {
  return (offset + alignment - 1) / alignment * alignment;
}

template <class Value>
Value read(std::span<const std::byte> bytes) {
  Value value;
  std::memcpy(&value, bytes.data(), sizeof value);
  return value;
}

/// Of all that is added to it.
class Hash {
 public:
  Hash() { XXH3_64bits_reset(state_.get()); }
  void add(const void* data, std::size_t size) { XXH3_64bits_update(state_.get(), data, size); }
  Checksum checksum() const { return XXH3_64bits_digest(state_.get()); }

 private:
  std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state_{XXH3_createState(),
                                                                  XXH3_freeState};
};

/// Lets go of each part once it is read, so that blocks which nobody uses take no memory.
Checksum checksum_of(std::span<const std::byte> mapped) {
  constexpr std::size_t part = 2 << 20;
  auto* const first = const_cast<std::byte*>(mapped.data());
  const std::size_t size = mapped.size();
  Hash hash;
  for (std::size_t done = 0; done < size; done += part) {
    hash.add(first + done, std::min(part, size - done));
    madvise(first + done, std::min(part, size - done), MADV_DONTNEED);
  }
  return hash.checksum();
}

MappedFile map_plainly(const std::string& path) {
  try {
    const interprocess::file_mapping file(path.c_str(), interprocess::read_only);
    const auto region =
        std::make_shared<interprocess::mapped_region>(file, interprocess::read_only);
    return {{region, region->get_address()}, region->get_size()};
  } catch (const interprocess::interprocess_exception& failure) {
    throw Error(fmt::format("{}: cannot read: {}", path, failure.what()));
  }
}

std::atomic<FileMapper> file_mapper = map_plainly;

MappedFile map_file(const std::string& path) {
  std::error_code error;
  const std::size_t size = std::filesystem::file_size(path, error);
  if (error) throw Error(fmt::format("{}: cannot read: {}", path, error.message()));
  if (size == 0) throw Error(fmt::format("{}: not an Edsger dataset: the file is empty", path));
  return file_mapper.load()(path);
}

}  // namespace

void map_block_files_with(FileMapper mapper) {
  file_mapper = mapper;
}

void write_block_file(AtomicFile& file, std::span<const Block> blocks) {
  std::vector<Entry> entries;
  std::size_t end = sizeof(Header) + blocks.size() * sizeof(Entry);
  for (const Block& block : blocks) {
    Entry& entry = entries.emplace_back(Entry{{}, aligned(end), block.bytes.size()});
    assert(block.name.size() < entry.name.size());
    std::ranges::copy(block.name, entry.name.begin());
    end = entry.offset + entry.size;
  }
  const Header header{magic, dataset_format_version, static_cast<std::uint32_t>(blocks.size()),
                      end + sizeof(Checksum)};

  Hash hash;
  std::size_t written = 0;
  const auto write = [&](const void* data, std::size_t size) {
    hash.add(data, size);
    file.write({static_cast<const char*>(data), size});
    written += size;
  };
  write(&header, sizeof header);
  write(entries.data(), entries.size() * sizeof(Entry));
  for (const Block& block : blocks) {
    write(std::array<char, alignment>{}.data(), aligned(written) - written);
    write(block.bytes.data(), block.bytes.size());
  }
  const Checksum checksum = hash.checksum();
  write(&checksum, sizeof checksum);
  file.commit();
}

BlockFile::BlockFile(const std::filesystem::path& path) : path_(path) {
  MappedFile mapped = map_file(path_);
  mapping_ = std::move(mapped.start);
  size_ = mapped.size;
  const std::span bytes = this->bytes();
  if (std::memcmp(bytes.data(), magic.data(), std::min(size_, magic.size())) != 0) {
    throw Error(fmt::format("{}: not an Edsger dataset; make one with `edsger import`", path_));
  }
  if (size_ < sizeof(Header) + sizeof(Checksum)) fail_as_damaged("it is cut short");
  const auto header = read<Header>(bytes);
  format_version_ = header.format_version;
  if (format_version_ > dataset_format_version) {
    throw Error(
        fmt::format("{}: format version {} is newer than this Edsger, which reads up to "
                    "version {}; upgrade Edsger or import the extract again",
                    path_, format_version_, dataset_format_version));
  }
  if (size_ != header.file_size) {
    fail_as_damaged(fmt::format("it has {} bytes instead of {}", size_, header.file_size));
  }
  const std::size_t end = size_ - sizeof(Checksum);
  if (checksum_of(bytes.first(end)) != read<Checksum>(bytes.subspan(end))) {
    fail_as_damaged("its checksum does not match");
  }
  if (sizeof(Header) + header.block_count * sizeof(Entry) > end) fail_as_damaged("too many blocks");
  for (std::size_t i = 0; i < header.block_count; ++i) {
    const auto entry = read<Entry>(bytes.subspan(sizeof(Header) + i * sizeof(Entry)));
    if (entry.offset > end || entry.size > end - entry.offset || entry.offset % alignment != 0) {
      fail_as_damaged("a block lies outside the file");
    }
    blocks_.emplace(std::string(entry.name.begin(), std::ranges::find(entry.name, '\0')),
                    bytes.subspan(entry.offset, entry.size));
  }
}

std::span<const std::byte> BlockFile::block(std::string_view name, std::size_t value_size) const {
  const auto found = blocks_.find(name);
  if (found == blocks_.end() || found->second.size() % value_size != 0) {
    fail_as_damaged(fmt::format("the block '{}' is missing or incomplete", name));
  }
  return found->second;
}

void BlockFile::fail_as_damaged(std::string_view cause) const {
  throw Error(
      fmt::format("{}: the dataset is damaged ({}); import the extract again", path_, cause));
}

}  // namespace edsger::graph
