#include "edsger/base/gzip.hpp"

#include <array>
#include <memory>

#define ZLIB_CONST
#include <fmt/core.h>
#include <zlib.h>

#include "edsger/base/error.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger {

constexpr int gzip_window = 16 + MAX_WBITS;

std::string gzip(std::string_view bytes) {
  constexpr int memory_level = 8;
  z_stream stream{};
  if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, gzip_window, memory_level,
                   Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> closer(&stream, deflateEnd);
  std::string packed(deflateBound(&stream, bytes.size()), '\0');
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_FINISH);  // it cannot fail with room up to its bound
  packed.resize(stream.total_out);
  return packed;
}

std::string gunzip(std::string_view bytes, std::string_view source, std::size_t max_bytes) {
  z_stream stream{};
  if (inflateInit2(&stream, gzip_window) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> closer(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());

  std::string text;
  for (std::array<char, 1 << 16> block{};;) {
    cancellation_point();
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = block.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    const std::size_t unpacked = block.size() - stream.avail_out;
    if (text.size() + unpacked > max_bytes) {
      throw Error(fmt::format("{}: unpacks to more than the limit of {} bytes", source, max_bytes));
    }
    text.append(block.data(), unpacked);
    if (status == Z_STREAM_END && stream.avail_in == 0) return text;
    if (status == Z_STREAM_END) {
      inflateReset(&stream);  // files that were joined with cat
    } else if (status != Z_OK) {
      throw Error(fmt::format("{}: the gzip data is damaged or cut short", source));
    }
  }
}

}  // namespace edsger
