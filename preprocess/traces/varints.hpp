#pragma once

#include <string>
#include <string_view>

#include <protozero/buffer_string.hpp>
#include <protozero/varint.hpp>

#include "edsger/base/error.hpp"

// Numbers in the variable-length encoding of Protocol Buffers, one after another.

namespace edsger::preprocess {

struct VarintWriter {
  std::string bytes;

  void add(std::uint64_t number) { protozero::add_varint_to_buffer(&bytes, number); }
  void add_signed(std::int64_t number) { add(protozero::encode_zigzag64(number)); }
  void add_text(std::string_view text) {
    add(text.size());
    bytes += text;
  }
};

/// Every function throws Error if the bytes end too soon.
struct VarintReader {
  std::string_view rest;

  static void require(bool holds) {
    if (!holds) throw Error("the file is damaged or cut short");
  }

  std::uint64_t take() {
    const char* at = rest.data();
    std::uint64_t number = 0;
    try {
      number = protozero::decode_varint(&at, rest.data() + rest.size());
    } catch (const protozero::exception&) {
      require(false);
    }
    rest.remove_prefix(static_cast<std::size_t>(at - rest.data()));
    return number;
  }
  std::uint64_t take_below(std::uint64_t limit) {
    const std::uint64_t number = take();
    require(number < limit);
    return number;
  }
  /// Of things that follow, each of at least a byte.
  std::size_t take_count() {
    const std::uint64_t count = take();
    require(count <= rest.size());
    return count;
  }
  std::int64_t take_signed() { return protozero::decode_zigzag64(take()); }
  std::string_view take_text() {
    const std::size_t size = take_count();
    const std::string_view text = rest.substr(0, size);
    rest.remove_prefix(size);
    return text;
  }
};

}  // namespace edsger::preprocess
