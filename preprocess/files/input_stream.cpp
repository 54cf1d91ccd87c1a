#include "preprocess/files/input_stream.hpp"

#include <cstring>
#include <utility>

#include <fmt/core.h>
#include <zlib.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/zip_reader.hpp"

namespace edsger::preprocess {

InputStream::InputStream(std::string path)
    : path_(std::move(path)), file_(gzopen(path_.c_str(), "rbe"), gzclose) {
  if (!file_) throw Error(fmt::format("{}: cannot read: {}", path_, std::strerror(errno)));
  buffer_ = read_block();
  if (buffer_.starts_with("PK\3\4")) open_kml();
  if (is_utf16(buffer_)) {
    utf16_mark_ = buffer_[0] == 0 || buffer_[0] == '\xFE' ? "\xFE\xFF" : "\xFF\xFE";
    buffer_ = from_utf16(buffer_);
  }
  if (buffer_.starts_with("\uFEFF")) consumed_ = 3;
}

/// Any other archive stays as it is, for its reader to refuse.
void InputStream::open_kml() {
  constexpr std::size_t largest = 1 << 30;
  std::string bytes = buffer_;
  for (std::string block; bytes.size() <= largest && !(block = read_block()).empty();)
    bytes += block;
  if (bytes.size() > largest) return;
  const auto zip = std::make_shared<ZipReader>(std::move(bytes),
                                               path_ + ": cannot read this workbook or archive");
  while (const std::optional<std::string> inner = zip->next()) {
    if (!lower_case(*inner).ends_with(".kml")) continue;
    zip_ = zip;
    buffer_ = read_block();
    return;
  }
}

double InputStream::share_read() const {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path_, error);
  if (error || size == 0) return 0;
  return static_cast<double>(gzoffset(file_.get())) / static_cast<double>(size);
}

bool InputStream::read_more() {
  buffer_.erase(0, std::exchange(consumed_, 0));
  const std::string block = read_block();
  buffer_ += was_utf16() ? from_utf16(block) : block;
  return !block.empty();
}

std::string InputStream::read_block() {
  constexpr unsigned block_size = 1 << 18;
  std::string block(block_size, '\0');
  if (zip_) {
    std::size_t filled = 0;
    while (const std::size_t size =
               filled < block_size ? zip_->read(std::span(block).subspan(filled)) : 0)
      filled += size;
    return block.substr(0, filled);
  }
  const int size = gzread(file_.get(), block.data(), block_size);
  int status = Z_OK;
  gzerror(file_.get(), &status);
  if (status == Z_ERRNO) throw Error(fmt::format("{}: cannot read: {}", path_, strerror(errno)));
  if (status != Z_OK) throw Error(fmt::format("{}: the gzip data is damaged or cut short", path_));
  block.resize(static_cast<std::size_t>(size));
  return block;
}

std::string InputStream::from_utf16(std::string_view block) {
  std::string bytes = std::string(utf16_mark_) + std::exchange(half_pair_, {});
  bytes += block;
  const char high_byte = bytes[bytes.size() - (utf16_mark_[0] == '\xFE' ? 2 : 1)];
  if (!block.empty() && (high_byte & 0xFC) == 0xD8) {
    half_pair_ = bytes.substr(bytes.size() - 2);
    bytes.resize(bytes.size() - 2);
  }
  return decode_text(bytes, path_);
}

}  // namespace edsger::preprocess
