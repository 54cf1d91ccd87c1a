#include "plugin/archive/folder_writer.hpp"

#include <cstring>

#include <fmt/core.h>
#include <sys/file.h>

#include "edsger/base/error.hpp"
#include "edsger/base/gzip.hpp"

namespace edsger::plugin::archive {
namespace {

namespace fs = std::filesystem;

/// An archive has at least this many parts when it is full, so that dropping one loses little.
constexpr std::uint64_t least_parts = 16;
/// Whoever reads a part holds all of it in memory.
constexpr std::size_t most_unpacked = 64 << 20;
constexpr std::size_t largest_append = 4 << 20;

std::uint64_t size_or_zero(const fs::path& file) {
  std::error_code missing;
  const std::uintmax_t size = fs::file_size(file, missing);
  return missing ? 0 : size;
}

/// What a server that was killed has left.
void remove_spares(const fs::path& folder) {
  for (const fs::directory_entry& file : fs::directory_iterator(folder)) {
    const fs::path& path = file.path();
    if (path.extension() == GrowingFile::spare_extension &&
        path.filename().string().find(".csv.gz.") != std::string::npos)
      fs::remove(path);
  }
}

}  // namespace

FolderWriter::FolderWriter(fs::path folder, std::uint64_t most_bytes)
    : folder_(std::move(folder)), most_bytes_(most_bytes) {
  const auto fail = [&](std::string_view cause) {
    throw Error(fmt::format("{}: cannot keep an archive there: {}", folder_.string(), cause));
  };
  std::error_code error;
  fs::create_directories(folder_, error);
  if (error) fail(error.message());
  const bool is_marked = is_archive(folder_);
  lock_.reset(std::fopen((folder_ / "lock").c_str(), "ae"));
  if (!lock_) fail(std::strerror(errno));
  if (flock(fileno(lock_.get()), LOCK_EX | LOCK_NB) != 0)
    fail("another server does; give each a folder of its own");
  if (!is_marked) mark_as_archive(folder_);
  remove_spares(folder_);
  make_room(0);
}

void FolderWriter::open_part(Instant now) {
  Part next{day_of(now)};
  if (open_ && open_->part.day == next.day && open_->unpacked < most_unpacked &&
      open_->speeds.size() + open_->sites.size() < most_bytes_ / least_parts)
    return;
  open_.reset();
  for (const Part& part : list_parts(folder_)) {
    // Sites with no readings are what a failed write has left.
    if (part.day == next.day && fs::exists(folder_ / part.speeds_name()))
      next.number = part.number + 1;
  }
  open_.emplace(folder_, std::move(next));
  recent_->forget_silent(now);
}

void FolderWriter::make_room(std::uint64_t wanted) {
  const auto size_of = [&](const Part& part) {
    return size_or_zero(folder_ / part.speeds_name()) + size_or_zero(folder_ / part.sites_name());
  };
  const std::vector<Part> parts = list_parts(folder_);
  bytes_ = open_ ? open_->speeds.size() + open_->sites.size() : 0;  // for the spare copies
  for (const Part& part : parts) bytes_ += size_of(part);
  for (const Part& part : parts) {
    if (bytes_ + wanted <= most_bytes_) break;
    if (open_ && part == open_->part) continue;
    bytes_ -= std::min(bytes_, size_of(part));
    // In this order, no reading is ever without its site.
    fs::remove(folder_ / part.speeds_name());
    fs::remove(folder_ / part.sites_name());
  }
}

void FolderWriter::append(std::string speed_rows, std::string site_rows) {
  if (open_->unpacked == 0) {
    speed_rows.insert(0, speeds_header);
    site_rows.insert(0, sites_header);
  }
  open_->unpacked += speed_rows.size() + site_rows.size();
  // Pieces of gzip, one after the other, are one gzip file.
  const std::string speeds = gzip(speed_rows);
  const std::string sites = site_rows.empty() ? "" : gzip(site_rows);
  const std::uint64_t with_spares = 2 * (speeds.size() + sites.size());
  make_room(with_spares);
  if (!sites.empty()) open_->sites.append(sites);
  open_->speeds.append(speeds);
  bytes_ += with_spares;
}

void FolderWriter::write(std::span<const speeds::TakenReading> readings, Instant now,
                         std::uint64_t& written) {
  if (!recent_) recent_.emplace(folder_, now);
  const std::size_t enough = std::min<std::uint64_t>(largest_append, most_bytes_ / least_parts);
  for (std::size_t next = 0; next < readings.size();) {
    open_part(now);
    std::string speed_rows;
    std::string site_rows;
    std::size_t rows = 0;
    while (next < readings.size() && speed_rows.size() + site_rows.size() <= enough) {
      const speeds::TakenReading& reading = readings[next++];
      if (!recent_->add(reading.site->id, reading.time)) continue;
      append_row(speed_rows, reading);
      ++rows;
      auto& listed = open_->listed[reading.site->id];
      if (!listed || (listed != reading.site && *listed != *reading.site))
        append_row(site_rows, *reading.site);
      listed = reading.site;
    }
    if (rows > 0) append(std::move(speed_rows), std::move(site_rows));
    written += rows;
  }
}

}  // namespace edsger::plugin::archive
