#include "src/base/encoding.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>

#include <fmt/core.h>
#include <iconv.h>
#include <rapidjson/encodings.h>
#include <rapidjson/memorystream.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"

namespace edsger {
namespace {

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
/// iconv would take others, such as slashes, for options.
constexpr std::string_view letters_of_encodings = "abcdefghijklmnopqrstuvwxyz0123456789_-.:";

/// The length of the longest prefix that is valid UTF-8.
std::size_t valid_prefix(std::string_view bytes) {
  for (std::size_t at = 0; at < bytes.size();) {
    if (static_cast<unsigned char>(bytes[at]) < 0x80) {
      ++at;
      continue;
    }
    rapidjson::MemoryStream stream(bytes.data() + at, bytes.size() - at);
    unsigned code_point = 0;
    if (!rapidjson::UTF8<>::Decode(stream, &code_point)) return at;
    at += stream.Tell();
  }
  return bytes.size();
}

/// The name of the encoding if it is UTF-16. Without a mark, the first character is taken as ASCII.
const char* utf16_encoding(std::string_view bytes) {
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || (bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

/// The same for UTF-32 too.
const char* wide_encoding(std::string_view bytes) {
  constexpr std::string_view zeros("\0\0", 2);
  if (bytes.size() < 4) return utf16_encoding(bytes);
  const bool little = utf16_encoding(bytes) != nullptr && bytes.substr(2, 2) == zeros;
  const bool big = bytes.starts_with(zeros) && utf16_encoding(bytes.substr(2)) != nullptr;
  return little ? "UTF-32LE" : big ? "UTF-32BE" : utf16_encoding(bytes);
}

using Converter = std::unique_ptr<void, decltype(&iconv_close)>;

/// Null if the encoding is unknown.
Converter converter_from(const std::string& encoding) {
  if (lower_case(encoding).find_first_not_of(letters_of_encodings) != std::string::npos)
    return {nullptr, iconv_close};
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  return {reinterpret_cast<std::intptr_t>(opened) == -1 ? nullptr : opened, iconv_close};
}

bool is_within_utf8(std::string_view encoding) {
  return encoding == "utf-8" || encoding == "utf8" || encoding.ends_with("ascii");
}

Transcoded converted(std::string_view bytes, const char* encoding, std::string_view source,
                     std::string note = {}) {
  std::string text = convert_to_utf8(bytes, encoding, source);
  if (text.starts_with(utf8_mark)) text.erase(0, utf8_mark.size());
  return {std::move(text), std::move(note)};
}

/// For bytes whose only label is a `charset` other than UTF-8.
Transcoded by_charset(std::string_view bytes, const std::string& charset, std::string_view source) {
  // The ISO 2022 family writes all its letters in ASCII, after an escape.
  const bool shifts = charset.find("2022") != std::string::npos;
  if (shifts || valid_prefix(bytes) < bytes.size())
    return converted(bytes, charset.c_str(), source);
  const std::string name = valid_utf8(charset.substr(0, 40));
  if (!converter_from(charset))
    return {.note = fmt::format("the charset '{}' is unknown; it is read as UTF-8", name)};
  const bool is_wide = charset.starts_with("utf") || charset.starts_with("ucs");
  if (!is_wide && std::ranges::all_of(bytes, [](unsigned char byte) { return byte < 0x80; }))
    return {};
  // Text in a code page hardly ever happens to be valid UTF-8.
  return {.note = fmt::format("its Content-Type says {}, but it is UTF-8, and is read so", name)};
}

}  // namespace

std::string convert_to_utf8(std::string_view bytes, const char* encoding, std::string_view source) {
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it
  std::size_t in_left = bytes.size();
  const Converter converter = converter_from(encoding);
  if (!converter)
    throw Error(fmt::format("{}: unknown encoding '{:.40}'", source, valid_utf8(encoding)));
  std::string text;
  std::array<char, 1 << 16> block{};
  const auto convert = [&](char** from) {
    char* out = block.data();
    std::size_t out_left = block.size();
    const bool full =
        iconv(converter.get(), from, &in_left, &out, &out_left) == SIZE_MAX && errno == E2BIG;
    text.append(block.data(), out);
    return full;
  };
  while (convert(&in)) continue;
  if (in_left > 0) {
    throw Error(fmt::format("{}: byte {}: not valid {}; save the file as UTF-8", source,
                            bytes.size() - in_left, encoding));
  }
  convert(nullptr);  // windows-1255 and -1258 hold a letter back, in case an accent follows
  return text;
}

std::string charset_in(std::string_view content_type) {
  const std::string lower = lower_case(content_type);
  for (const std::string_view parameter : split(lower, ';')) {
    const std::size_t equals = parameter.find('=');
    if (equals == std::string_view::npos || trim(parameter.substr(0, equals)) != "charset")
      continue;
    std::string name(trim(parameter.substr(equals + 1)));
    std::erase_if(name, [](char letter) { return letter == '"' || letter == '\''; });
    return name;
  }
  return {};
}

std::string declared_encoding(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) return {};
  const std::string head = lower_case(bytes.substr(0, bytes.substr(0, 200).find('>')));
  const std::size_t quote = head.find_first_of("\"'", head.find("encoding"));
  if (quote == std::string::npos) return {};
  return head.substr(quote + 1,
                     head.find_first_not_of(letters_of_encodings, quote + 1) - quote - 1);
}

Transcoded transcode(std::string_view bytes, const std::string& charset, std::string_view source) {
  if (const char* wide = wide_encoding(bytes)) return converted(bytes, wide, source);
  if (bytes.starts_with(utf8_mark)) return {};
  std::string declared = declared_encoding(bytes);
  // A declaration that could be read as ASCII is in no wide encoding, whatever it says.
  if (declared.starts_with("utf") || is_within_utf8(declared)) declared.clear();
  if (declared.empty()) {
    return charset.empty() || is_within_utf8(charset) ? Transcoded()
                                                      : by_charset(bytes, charset, source);
  }
  if (charset.empty() || charset == declared) return converted(bytes, declared.c_str(), source);

  const bool may_hold = is_within_utf8(charset)
                            ? valid_prefix(bytes) == bytes.size()
                            : converter_from(charset) && !charset.starts_with("utf");
  const std::string& chosen = may_hold ? charset : declared;
  return converted(
      bytes, is_within_utf8(chosen) ? "UTF-8" : chosen.c_str(), source,
      fmt::format("its Content-Type says {:.40} and its XML declaration {}; it is read "
                  "as {}",
                  valid_utf8(charset), declared, chosen));
}

void require_utf8(std::string_view text, std::string_view source) {
  const std::string_view valid = text.substr(0, valid_prefix(text));
  if (valid.size() == text.size()) return;
  throw Error(fmt::format("{}:{}: the encoding is not UTF-8 or UTF-16; save the text as UTF-8",
                          source, 1 + std::count(valid.begin(), valid.end(), '\n')));
}

std::string decode_text(std::string_view bytes, std::string_view source) {
  if (auto text = transcode(bytes, "", source).text) return std::move(*text);
  if (bytes.starts_with(utf8_mark)) bytes.remove_prefix(utf8_mark.size());
  require_utf8(bytes, source);
  return std::string(bytes);
}

bool is_utf16(std::string_view bytes) {
  return utf16_encoding(bytes) != nullptr;
}

std::string valid_utf8(std::string_view bytes) {
  std::string text(bytes);
  for (std::size_t at = valid_prefix(text); at < text.size();
       at += valid_prefix(std::string_view(text).substr(at))) {
    text[at] = '?';
  }
  return text;
}

}  // namespace edsger
