#pragma once

#include <filesystem>
#include <string>

namespace edsger::plugin::archive {

/// A file that grows, and is whole at every moment: for a reader, after a kill and on a full disk.
///
/// An append can be cut short, and writing the file anew each time costs too much. So there are two
/// copies. The spare one gets the new bytes, and then the two change names.
class GrowingFile {
 public:
  /// That of the spare copy, which may be removed once nothing writes to the file.
  static constexpr std::string_view spare_extension = ".spare";

  /// The first append replaces whatever is at the path.
  explicit GrowingFile(std::filesystem::path path);
  ~GrowingFile();
  GrowingFile(const GrowingFile&) = delete;
  GrowingFile& operator=(const GrowingFile&) = delete;

  std::size_t size() const { return size_; }
  /// The bytes are durable when this returns. If it throws Error, it may not be called again.
  void append(std::string_view bytes);

 private:
  void fill_spare(std::string_view bytes) const;

  std::filesystem::path path_;
  std::filesystem::path spare_;
  std::size_t size_ = 0;
  /// What the spare copy lacks.
  std::string behind_;
};

}  // namespace edsger::plugin::archive
