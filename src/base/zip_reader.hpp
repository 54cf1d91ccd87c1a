#pragma once

#include <memory>
#include <optional>
#include <span>

#include <archive.h>
#include <archive_entry.h>

#include "src/base/shared_library.hpp"

// It is all in the header, so that only the targets that use it depend on libarchive.

namespace edsger {

/// The files of a zip archive, one after another. Every function throws Error if it is damaged.
class ZipReader {
 public:
  /// `failure` is how such a message begins.
  ZipReader(std::string bytes, std::string failure)
      : bytes_(std::move(bytes)),
        failure_(std::move(failure)),
        zip_(EDSGER_LOAD(library(), archive_read_new)(),
             EDSGER_LOAD(library(), archive_read_free)) {
    EDSGER_LOAD(library(), archive_read_support_format_zip)(zip_.get());
    require(EDSGER_LOAD(library(), archive_read_open_memory)(zip_.get(), bytes_.data(),
                                                             bytes_.size()) == ARCHIVE_OK);
  }
  ZipReader(const ZipReader&) = delete;
  ZipReader& operator=(const ZipReader&) = delete;

  /// Moves to the next file and gives its path. Empty after the last.
  std::optional<std::string> next() {
    archive_entry* entry = nullptr;
    const int status = EDSGER_LOAD(library(), archive_read_next_header)(zip_.get(), &entry);
    if (status == ARCHIVE_EOF) return std::nullopt;
    require(status >= ARCHIVE_WARN);
    const char* path = EDSGER_LOAD(library(), archive_entry_pathname)(entry);
    return path != nullptr ? path : "";
  }

  /// Returns how many bytes of that file it has put in the block, and 0 at its end.
  std::size_t read(std::span<char> block) {
    const la_ssize_t size =
        EDSGER_LOAD(library(), archive_read_data)(zip_.get(), block.data(), block.size());
    require(size >= 0);
    return static_cast<std::size_t>(size);
  }

 private:
  static const SharedLibrary& library() {
    static const SharedLibrary loaded(EDSGER_ARCHIVE_LIBRARY);
    return loaded;
  }

  void require(bool good) const {
    if (good) return;
    const char* cause = EDSGER_LOAD(library(), archive_error_string)(zip_.get());
    throw Error(failure_ + ": " + (cause != nullptr ? cause : "it is damaged"));
  }

  std::string bytes_;
  std::string failure_;
  std::unique_ptr<archive, decltype(&archive_read_free)> zip_;
};

}  // namespace edsger
