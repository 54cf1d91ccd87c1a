#include "plugin/archive/growing_file.hpp"

#include <cstring>
#include <memory>

#include <fmt/core.h>
#include <unistd.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"

namespace edsger::plugin::archive {
namespace {

[[noreturn]] void fail_to_write(const std::filesystem::path& path) {
  throw Error(fmt::format("{}: cannot write: {}", path.string(), std::strerror(errno)));
}

}  // namespace

GrowingFile::GrowingFile(std::filesystem::path path)
    : path_(std::move(path)), spare_(path_.string().append(spare_extension)) {}

GrowingFile::~GrowingFile() {
  unlink(spare_.c_str());
}

void GrowingFile::fill_spare(std::string_view bytes) const {
  // It is copied afresh on a file system with no hard links, or if somebody has removed it.
  std::error_code missing;
  const bool is_in_step = std::filesystem::file_size(spare_, missing) == size_ - behind_.size();
  std::string lacking = is_in_step || size_ == 0 ? behind_ : read_file(path_, size_);
  lacking += bytes;
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(
      std::fopen(spare_.c_str(), is_in_step ? "abe" : "wbe"), std::fclose);
  if (!file || std::fwrite(lacking.data(), 1, lacking.size(), file.get()) != lacking.size() ||
      std::fflush(file.get()) != 0 || fsync(fileno(file.get())) != 0)
    fail_to_write(path_);
}

void GrowingFile::append(std::string_view bytes) {
  fill_spare(bytes);
  const std::string kept = fmt::format("{}.next{}", path_.string(), spare_extension);
  const bool is_kept = size_ > 0 && link(path_.c_str(), kept.c_str()) == 0;
  if (rename(spare_.c_str(), path_.c_str()) != 0) fail_to_write(path_);
  if (is_kept && rename(kept.c_str(), spare_.c_str()) != 0) fail_to_write(path_);
  size_ += bytes.size();
  behind_ = bytes;
}

}  // namespace edsger::plugin::archive
