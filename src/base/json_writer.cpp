#include "edsger/base/json_writer.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include <rapidjson/memorystream.h>
#include <rapidjson/prettywriter.h>
#include <rapidjson/reader.h>
#include <rapidjson/stringbuffer.h>

#include "edsger/base/text.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger {
namespace {

using Digits = std::array<char, 32>;

/// By byte: whether it stands for itself in a string.
constexpr auto is_plain = [] {
  std::array<bool, 256> plain{};
  for (unsigned char letter = ' '; letter <= '~'; ++letter) {
    plain[letter] = letter != '"' && letter != '\\';
  }
  return plain;
}();

template <class Number>
std::string_view print(Digits& digits, Number value) {
  return {digits.begin(), std::to_chars(digits.begin(), digits.end(), value).ptr};
}

/// `scaled` over a power of ten, without zeros at the end. Integers print far faster than doubles.
std::string_view print_fixed(Digits& digits, std::int64_t scaled, int decimals) {
  for (; decimals > 0 && scaled % 10 == 0; --decimals) scaled /= 10;
  char* first = digits.end();
  std::int64_t left = std::abs(scaled);
  for (int place = 0; left > 0 || place <= decimals; ++place, left /= 10) {
    if (place == decimals && place > 0) *--first = '.';
    *--first = static_cast<char>('0' + left % 10);
  }
  if (scaled < 0) *--first = '-';
  return {first, digits.end()};
}

/// Passes numbers on as they were written; RapidJSON 1.1 would put them in quotes.
struct Indenter : rapidjson::PrettyWriter<rapidjson::StringBuffer> {
  using PrettyWriter::PrettyWriter;
  bool RawNumber(const char* text, rapidjson::SizeType length, bool /*copy*/) {
    return RawValue(text, length, rapidjson::kNumberType);
  }
};

}  // namespace

JsonWriter& JsonWriter::token(std::string_view text) {
  if (after_value_) out_ += ',';
  text.size() == 1 ? out_ += text.front() : out_ += text;  // one letter needs no call
  after_value_ = true;
  return *this;
}

JsonWriter& JsonWriter::open(char bracket) {
  token({&bracket, 1});
  after_value_ = false;
  return *this;
}

JsonWriter& JsonWriter::close(char bracket) {
  constexpr std::size_t long_answer = 256 << 10;  // about a millisecond's worth
  if (out_.size() > long_answer) cancellation_point();
  out_ += bracket;
  after_value_ = true;
  return *this;
}

JsonWriter& JsonWriter::key(std::string_view name) {
  string(name);
  out_ += ':';
  after_value_ = false;
  return *this;
}

JsonWriter& JsonWriter::string(std::string_view text) {
  constexpr std::string_view hex = "0123456789abcdef";
  if (std::exchange(after_value_, true)) out_ += ',';
  out_ += '"';
  bool plain = true;
  for (const char letter : text) plain &= is_plain[static_cast<unsigned char>(letter)];
  if (plain) {
    out_.append(text) += '"';
    return *this;
  }
  for (const char letter : valid_utf8(text)) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < 0x20) {
      out_.append("\\u00").append({hex[code / 16], hex[code % 16]});
      continue;
    }
    if (letter == '"' || letter == '\\') out_ += '\\';
    out_ += letter;
  }
  out_ += '"';
  return *this;
}

JsonWriter& JsonWriter::number(double value) {
  Digits digits;
  return std::isfinite(value) ? token(print(digits, value)) : null();
}

JsonWriter& JsonWriter::number(double value, int decimals) {
  constexpr std::array scales{1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
  const double scale = scales.at(static_cast<std::size_t>(decimals));
  if (!(std::abs(value) < 1e15)) return number(value);
  Digits digits;
  if (std::abs(value * scale) < 1e15)
    return token(print_fixed(digits, std::llround(value * scale), decimals));
  const double rounded = std::round(value * scale) / scale;
  const auto printed =
      std::to_chars(digits.begin(), digits.end(), rounded, std::chars_format::fixed);
  return token({digits.begin(), printed.ptr});
}

JsonWriter& JsonWriter::integer(std::int64_t value) {
  Digits digits;
  return token(print(digits, value));
}

std::string indent_json(std::string_view json) {
  rapidjson::StringBuffer buffer;
  Indenter indenter(buffer);
  indenter.SetIndent(' ', 2);
  rapidjson::MemoryStream stream(json.data(), json.size());
  rapidjson::Reader().Parse<rapidjson::kParseNumbersAsStringsFlag>(stream, indenter);
  return {buffer.GetString(), buffer.GetSize()};
}

}  // namespace edsger
