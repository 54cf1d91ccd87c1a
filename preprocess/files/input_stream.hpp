#pragma once

#include <memory>
#include <string>
#include <string_view>

struct gzFile_s;

namespace edsger {
class ZipReader;
}

namespace edsger::preprocess {

/// A file that is read a block at a time, gzipped or not. Of a KMZ file it is the KML. Text in
/// UTF-16 comes out as UTF-8, and a byte-order mark is dropped. Every function throws Error if the
/// file is unreadable or damaged.
class InputStream {
 public:
  explicit InputStream(std::string path);

  const std::string& path() const { return path_; }
  bool was_utf16() const { return !utf16_mark_.empty(); }
  /// From 0 to 1.
  double share_read() const;

  /// What has been read and not yet consumed. It lasts until read_more().
  std::string_view buffer() const { return std::string_view(buffer_).substr(consumed_); }
  void consume(std::size_t size) { consumed_ += size; }
  /// Appends a block to the buffer. False at the end of the file.
  bool read_more();

 private:
  void open_kml();
  std::string read_block();
  std::string from_utf16(std::string_view block);

  std::string path_;
  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> file_;
  std::shared_ptr<ZipReader> zip_;  // null unless the file is a KMZ
  std::string buffer_;
  std::size_t consumed_ = 0;
  std::string_view utf16_mark_;
  std::string half_pair_;  // a surrogate that ended the last block
};

}  // namespace edsger::preprocess
