#include "plugin/store/file_watch.hpp"

#include <cstring>
#include <filesystem>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "plugin/store/store.hpp"

namespace edsger::plugin::store {
namespace {

struct stat status_of(const Descriptor& file) {
  struct stat status {};
  fstat(file.number(), &status);
  return status;
}

bool is_named(const Descriptor& file, const std::string& path) {
  const struct stat open = status_of(file);
  struct stat named {};
  return stat(path.c_str(), &named) == 0 && named.st_dev == open.st_dev &&
         named.st_ino == open.st_ino;
}

Descriptor open_or_fail(const std::string& path, int flags) {
  Descriptor file(open(path.c_str(), flags | O_CLOEXEC, 0644));
  if (!file.is_open())
    throw Failure(fmt::format("{}: cannot open: {}", path, std::strerror(errno)));
  return file;
}

}  // namespace

FileWatch::FileWatch(std::string path)
    : path_(std::move(path)), main_(open_or_fail(path_, O_RDWR | O_CREAT)) {
  if (flock(main_.number(), LOCK_EX | LOCK_NB) != 0)
    throw Failure(fmt::format("{}: another server is using this state file", path_));
}

void FileWatch::start() {
  std::error_code gone;
  real_path_ = std::filesystem::canonical(path_, gone);
  log_ = open_or_fail(real_path_ + "-wal", O_RDONLY);
  index_ = open_or_fail(real_path_ + "-shm", O_RDONLY);
  last_index_ = read_index();
  last_version_ = read_version();
}

std::uint32_t FileWatch::IndexHeader::page_size() const {
  const std::uint32_t size = words[3] >> 16;
  return size == 1 ? 1 << 16 : size;
}

FileWatch::IndexHeader FileWatch::read_index() const {
  IndexHeader index;
  return pread(index_.number(), index.words.data(), sizeof index.words, 0) > 0 ? index
                                                                               : IndexHeader();
}

/// The hash tells `touch` from an overwrite. It is of the file's start, which has the root of each
/// table.
FileWatch::Version FileWatch::read_version() const {
  constexpr std::int64_t most_hashed = 4 << 20;
  const struct stat status = status_of(main_);
  Version version{status.st_size, status.st_mtim.tv_sec * 1'000'000'000 + status.st_mtim.tv_nsec};
  if (version.size == last_version_.size && version.changed_ns == last_version_.changed_ns)
    return last_version_;
  std::string start(static_cast<std::size_t>(std::min(version.size, most_hashed)), 0);
  if (pread(main_.number(), start.data(), start.size(), 0) > 0)
    version.hash = std::hash<std::string>()(start);
  return version;
}

bool FileWatch::log_agrees_with(const IndexHeader& index) const {
  constexpr std::int64_t header_bytes = 32;
  constexpr std::int64_t frame_header_bytes = 24;
  constexpr off_t salt_offset = 16;
  if (index.words[0] == 0 || index.transactions() < last_index_.transactions()) return false;
  if (index.frames() == 0) return true;
  std::array<std::uint32_t, 2> salt{};
  return pread(log_.number(), salt.data(), sizeof salt, salt_offset) > 0 && salt == index.salt() &&
         status_of(log_).st_size >=
             header_bytes + index.frames() * (frame_header_bytes + index.page_size());
}

FileWatch::Finding FileWatch::look() {
  const IndexHeader index = read_index();
  const Version version = read_version();
  const bool log_agrees = log_agrees_with(index);
  // If the index has changed meanwhile, another program is at work through SQLite. The next look
  // will tell.
  if (index == read_index()) {
    // SQLite changes the main file only in a checkpoint, and notes each in the index.
    const bool had_checkpoint = index.salt() != last_index_.salt() ||
                                index.frames_moved() != last_index_.frames_moved() ||
                                index.frames_moved() < index.frames_to_move();
    const bool has_changed =
        version.size != last_version_.size || version.hash != last_version_.hash;
    log_is_overwritten_ = log_is_overwritten_ || !log_agrees;
    main_is_overwritten_ =
        main_is_overwritten_ || (has_changed && (!had_checkpoint || !log_agrees));
    last_index_ = index;
    last_version_ = version;
  }
  if (main_is_overwritten_ || log_is_overwritten_) return Finding::overwritten;
  const bool are_named = is_named(main_, path_) && is_named(log_, real_path_ + "-wal") &&
                         is_named(index_, real_path_ + "-shm");
  return are_named ? Finding::untouched : Finding::unlinked;
}

void FileWatch::remove_own_log() const {
  if (log_is_overwritten_) return;
  if (is_named(log_, real_path_ + "-wal")) unlink((real_path_ + "-wal").c_str());
  if (is_named(index_, real_path_ + "-shm")) unlink((real_path_ + "-shm").c_str());
}

bool FileWatch::is_in_place() const {
  return !main_is_overwritten_ && !log_is_overwritten_ && is_named(main_, path_);
}

unsigned FileWatch::permissions() const {
  return status_of(main_).st_mode & ACCESSPERMS;
}

}  // namespace edsger::plugin::store
