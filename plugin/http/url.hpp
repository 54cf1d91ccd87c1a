#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace edsger::plugin {

/// The options of a query string. A service takes those that it knows, and the rest are refused by
/// name, so that none is ever ignored. Every function throws ApiError for a wrong value.
class Options {
 public:
  Options() = default;
  explicit Options(std::string_view query);

  /// Gives an option a value in case the request has none. It is not refused if no service takes
  /// it, and has() and peek() do not see it.
  void fall_back_on(std::string name, std::string value);

  /// Whether the request has an option, taken or not.
  bool has(std::string_view name) const;
  /// Looks at a value and leaves it.
  std::string_view peek(std::string_view name, std::string_view otherwise = {}) const;

  std::optional<std::string> take(std::string_view name);
  /// The position of the value among `words`. The first word is the default.
  std::size_t take_word(std::string_view name, std::span<const std::string_view> words);
  bool take_flag(std::string_view name, bool otherwise);
  std::size_t take_count(std::string_view name, std::size_t least, std::size_t most,
                         std::size_t otherwise);
  /// `what` is for the message, such as "seconds".
  std::optional<double> take_number(std::string_view name, double least, double most,
                                    std::string_view what);
  /// Accepts an option of OSRM only with the values that ask for nothing.
  void take_unsupported(std::string_view name, std::initializer_list<std::string_view> harmless);

  void refuse_the_rest() const;

 private:
  std::vector<std::pair<std::string, std::string>> left_;
  std::vector<std::pair<std::string, std::string>> fallbacks_;
  std::vector<std::string> taken_;
  std::vector<std::string_view> known_;
};

/// A request's target: /{service}/{rest}?{options}, with its escapes decoded.
struct Url {
  /// Throws ApiError if it is malformed.
  static Url parse(std::string_view target);

  /// Removes and returns the part of `rest` before the next slash.
  std::string take_segment();
  /// About how many coordinates `rest` holds, without reading them.
  std::size_t coordinate_count() const;

  std::string service;
  std::string rest;
  Options options;
};

/// An option's value as a whole number within bounds. Throws ApiError.
std::size_t parse_count(std::string_view name, std::string_view value, std::size_t least,
                        std::size_t most);

/// Escapes every byte but letters, digits and -._~
std::string percent_encode(std::string_view text);
/// A plus stays a plus, as in a time's offset. Throws ApiError.
std::string percent_decode(std::string_view text);

}  // namespace edsger::plugin
