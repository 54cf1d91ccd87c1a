#include "plugin/http/url.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>

#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "plugin/http/api_error.hpp"

namespace edsger::plugin {
namespace {

constexpr std::size_t most_options = 64;

/// A polyline in the path may hold question marks of its own, and never a bracket.
std::size_t find_query(std::string_view target) {
  const std::size_t first = target.find('?');
  if (target.substr(0, first).find("/polyline") == std::string_view::npos) return first;
  const std::size_t close = std::min(target.find(')'), target.find("%29"));
  return close == std::string_view::npos ? first : target.find('?', close);
}

}  // namespace

Options::Options(std::string_view query) {
  for (const std::string_view option : split(query, '&')) {
    if (option.empty()) continue;
    const std::size_t equals = option.find('=');
    std::string name = percent_decode(option.substr(0, equals));
    if (equals == std::string_view::npos) {
      throw ApiError(codes::invalid_query, fmt::format("The option '{}' has no value", name));
    }
    std::string value = percent_decode(option.substr(equals + 1));
    const auto earlier = std::ranges::find(left_, name, &decltype(left_)::value_type::first);
    if (earlier != left_.end() && earlier->second != value) {
      throw ApiError(codes::invalid_query, fmt::format("The option '{}' is given twice", name));
    }
    if (earlier == left_.end()) left_.emplace_back(std::move(name), std::move(value));
    if (left_.size() > most_options) {
      throw ApiError(codes::too_big, fmt::format("More than {} options", most_options));
    }
  }
}

void Options::fall_back_on(std::string name, std::string value) {
  if (!has(name)) fallbacks_.emplace_back(std::move(name), std::move(value));
}

bool Options::has(std::string_view name) const {
  return std::ranges::count(taken_, name) > 0 ||
         std::ranges::count(left_, name, &decltype(left_)::value_type::first) > 0;
}

std::string_view Options::peek(std::string_view name, std::string_view otherwise) const {
  const auto found = std::ranges::find(left_, name, &decltype(left_)::value_type::first);
  return found != left_.end() ? found->second : otherwise;
}

std::optional<std::string> Options::take(std::string_view name) {
  if (known_.empty()) known_.reserve(most_options / 2);
  known_.push_back(name);
  const auto found = std::ranges::find(left_, name, &decltype(left_)::value_type::first);
  if (found == left_.end()) {
    const auto usual = std::ranges::find(fallbacks_, name, &decltype(left_)::value_type::first);
    return usual != fallbacks_.end() ? std::optional(usual->second) : std::nullopt;
  }
  std::string value = std::move(found->second);
  taken_.emplace_back(name);
  left_.erase(found);
  return value;
}

std::size_t Options::take_word(std::string_view name, std::span<const std::string_view> words) {
  const std::optional<std::string> value = take(name);
  if (!value) return 0;
  const auto found = std::ranges::find(words, *value);
  if (found != words.end()) return static_cast<std::size_t>(found - words.begin());
  throw ApiError(codes::invalid_query, fmt::format("'{}={}' is not supported; expected one of: {}",
                                                   name, *value, fmt::join(words, ", ")));
}

bool Options::take_flag(std::string_view name, bool otherwise) {
  std::array<std::string_view, 2> words{"false", "true"};
  if (otherwise) std::swap(words[0], words[1]);
  return words[take_word(name, words)] == "true";
}

std::size_t Options::take_count(std::string_view name, std::size_t least, std::size_t most,
                                std::size_t otherwise) {
  const std::optional<std::string> value = take(name);
  return value ? parse_count(name, *value, least, most) : otherwise;
}

std::optional<double> Options::take_number(std::string_view name, double least, double most,
                                           std::string_view what) {
  const std::optional<std::string> text = take(name);
  if (!text) return std::nullopt;
  const std::optional<double> number = parse_number(*text);
  if (number && *number >= least && *number <= most) return number;
  throw ApiError(number ? codes::invalid_value : codes::invalid_query,
                 fmt::format("'{}' takes {} from {} to {}", name, what, least, most));
}

std::size_t parse_count(std::string_view name, std::string_view value, std::size_t least,
                        std::size_t most) {
  const bool whole = value.find_first_not_of("0123456789") == std::string_view::npos;
  const double count = whole ? parse_number(value).value_or(-1) : -1;
  const bool too_big = count > static_cast<double>(most);
  if (count >= static_cast<double>(least) && !too_big) return static_cast<std::size_t>(count);
  throw ApiError(too_big ? codes::too_big : codes::invalid_query,
                 fmt::format("'{}' takes a whole number from {} to {}", name, least, most));
}

void Options::take_unsupported(std::string_view name,
                               std::initializer_list<std::string_view> harmless) {
  const std::optional<std::string> value = take(name);
  if (!value || std::ranges::count(harmless, *value) > 0) return;
  throw ApiError(codes::invalid_options, fmt::format("'{}={}' is not supported", name, *value));
}

void Options::refuse_the_rest() const {
  if (left_.empty()) return;
  const std::string& name = left_.front().first;
  throw ApiError(codes::invalid_query,
                 fmt::format("The option '{}' is not supported; {}", name, suggest(name, known_)));
}

Url Url::parse(std::string_view target) {
  if (!target.starts_with('/')) throw ApiError(codes::invalid_url, "The path must start with '/'");
  const std::size_t query = find_query(target);
  Url url{.rest = percent_decode(target.substr(0, query).substr(1))};
  url.service = url.take_segment();
  if (query != std::string_view::npos) url.options = Options(target.substr(query + 1));
  return url;
}

std::string Url::take_segment() {
  std::string segment = rest.substr(0, rest.find('/'));
  rest.erase(0, segment.size() + 1);
  return segment;
}

std::size_t Url::coordinate_count() const {
  const std::string_view list =
      std::string_view(rest).substr(rest.find('/') + 1);  // past the profile
  if (!list.starts_with("polyline")) return 1 + std::ranges::count(list, ';');
  // Each number of a polyline ends in one letter of this range.
  const auto ends_number = [](char letter) { return letter >= '?' && letter < '_'; };
  return std::ranges::count_if(list, ends_number) / 2;
}

std::string percent_decode(std::string_view text) {
  if (text.find('%') == std::string_view::npos) return std::string(text);
  std::string decoded;
  decoded.reserve(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '%') {
      decoded += text[i];
      continue;
    }
    const std::string_view digits = text.substr(i + 1, 2);
    unsigned char byte = 0;
    if (std::from_chars(digits.begin(), digits.end(), byte, 16).ptr - digits.begin() != 2) {
      throw ApiError(codes::invalid_url, fmt::format("'%{}' is not an escape such as %2C", digits));
    }
    decoded += static_cast<char>(byte);
    i += 2;
  }
  return decoded;
}

std::string percent_encode(std::string_view text) {
  std::string encoded;
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool plain =
        std::isalnum(byte) != 0 || std::ranges::count(std::string_view("-._~"), letter) > 0;
    encoded += plain ? std::string(1, letter) : fmt::format("%{:02X}", byte);
  }
  return encoded;
}

}  // namespace edsger::plugin
