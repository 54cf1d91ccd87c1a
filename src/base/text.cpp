#include "edsger/base/text.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstring>
#include <fstream>
#include <numeric>

#include <fmt/format.h>
#include <iconv.h>
#include <rapidjson/encodings.h>
#include <rapidjson/memorystream.h>

#include "edsger/base/error.hpp"
#include "src/base/encoding.hpp"

namespace edsger {
namespace {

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
const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || (bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

/// The code page that an XML declaration names, if any.
std::string declared_code_page(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) return {};
  const std::string head = lower_case(bytes.substr(0, bytes.substr(0, 200).find('>')));
  const std::size_t quote = head.find_first_of("\"'", head.find("encoding"));
  if (quote == std::string::npos) return {};
  const std::size_t end =
      head.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-", quote + 1);
  const std::string name = head.substr(quote + 1, end - quote - 1);
  return name.starts_with("utf") || name.ends_with("ascii") ? "" : name;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string convert_to_utf8(std::string_view bytes, const char* encoding, std::string_view source) {
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it
  std::size_t in_left = bytes.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw Error(fmt::format("{}: unknown encoding '{}'", source, encoding));
  }
  std::string text;
  std::array<char, 1 << 16> block{};
  for (bool more = true; more;) {
    char* out = block.data();
    std::size_t out_left = block.size();
    more = iconv(converter, &in, &in_left, &out, &out_left) == SIZE_MAX && errno == E2BIG;
    text.append(block.data(), out);
  }
  iconv_close(converter);
  if (in_left > 0) {
    throw Error(fmt::format("{}: byte {}: not valid {}; save the file as UTF-8", source,
                            bytes.size() - in_left, encoding));
  }
  return text;
}

std::string decode_text(std::string_view bytes, std::string_view source) {
  const char* wide = wide_encoding(bytes);
  const std::string encoding = wide != nullptr ? wide : declared_code_page(bytes);
  std::string text =
      encoding.empty() ? std::string(bytes) : convert_to_utf8(bytes, encoding.c_str(), source);
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  const std::string_view valid = std::string_view(text).substr(0, valid_prefix(text));
  if (valid.size() < text.size()) {
    throw Error(fmt::format("{}:{}: the encoding is not UTF-8 or UTF-16; save the text as UTF-8",
                            source, 1 + std::count(valid.begin(), valid.end(), '\n')));
  }
  return text;
}

bool is_utf16(std::string_view bytes) {
  return wide_encoding(bytes) != nullptr;
}

std::string read_file(const std::filesystem::path& path, std::size_t max_bytes) {
  std::ifstream file(path, std::ios::binary);
  const auto check = [&](std::size_t size) {
    if (size <= max_bytes) return;
    throw Error(fmt::format("{}: larger than the limit of {} bytes", path.string(), max_bytes));
  };
  std::string bytes;
  std::error_code no_size;  // as of a pipe
  if (const std::size_t size = std::filesystem::file_size(path, no_size); !no_size) {
    check(size);
    bytes.reserve(size);
  }
  std::array<char, 1 << 16> block{};
  while (file.read(block.data(), block.size()) || file.gcount() > 0) {
    bytes.append(block.data(), static_cast<std::size_t>(file.gcount()));
    check(bytes.size());
  }
  if (!file.eof()) {
    throw Error(fmt::format("{}: cannot read: {}", path.string(), std::strerror(errno)));
  }
  return bytes;
}

std::string read_text_file(const std::filesystem::path& path, std::size_t max_bytes) {
  return decode_text(read_file(path, max_bytes), path.string());
}

std::string valid_utf8(std::string_view bytes) {
  std::string text(bytes);
  for (std::size_t at = valid_prefix(text); at < text.size();
       at += valid_prefix(std::string_view(text).substr(at))) {
    text[at] = '?';
  }
  return text;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view blank = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blank);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blank) - first + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> fields;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos;) {
    fields.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  fields.push_back(text);
  return fields;
}

std::optional<double> parse_number(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::string suggest(std::string_view word, std::span<const std::string_view> known) {
  constexpr std::size_t longest_typo = 64;
  const std::string lower = lower_case(word.substr(0, longest_typo));
  const auto nearest = std::min_element(known.begin(), known.end(), [&](auto a, auto b) {
    return edit_distance(lower, a) < edit_distance(lower, b);
  });
  if (nearest == known.end()) return "none is expected here";
  if (edit_distance(lower, *nearest) <= nearest->size() / 3) {
    return fmt::format("did you mean '{}'?", *nearest);
  }
  return fmt::format("expected one of: {}", fmt::join(known, ", "));
}

}  // namespace edsger
