#include <algorithm>
#include <array>

#include "edsger/base/text.hpp"
#include "plugin/log/log.hpp"

namespace edsger::plugin {
namespace {

constexpr std::string_view hidden = "***";
constexpr std::string_view digits = "0123456789";

/// Hides the start of the text for which `length_at(rest, before)` is not 0, wherever there is one.
template <class Measure>
std::string hide(std::string_view text, Measure&& length_at) {
  std::string shown;
  for (std::size_t i = 0; i < text.size();) {
    const std::size_t length = length_at(text.substr(i), text.substr(0, i));
    shown += length > 0 ? hidden : text.substr(i, 1);
    i += std::max<std::size_t>(length, 1);
  }
  return shown;
}

std::string_view up_to_any(std::string_view text, std::string_view stops) {
  return text.substr(0, text.find_first_of(stops));
}

std::size_t count_of(std::string_view text, std::string_view letters) {
  return std::min(text.find_first_not_of(letters), text.size());
}

/// The end of a text from the last of `stops` on, as far as that is near.
std::string_view after_any(std::string_view text, std::string_view stops) {
  constexpr std::size_t near = 2048;
  text.remove_prefix(text.size() - std::min(text.size(), near));
  return text.substr(text.find_last_of(stops) + 1);
}

bool names_secret(std::string_view name) {
  constexpr std::array parts{"token", "key", "pass", "pwd", "secret", "auth", "sig", "credential"};
  const std::string lower = lower_case(name);
  return std::ranges::any_of(parts, [&](auto part) { return lower.find(part) != lower.npos; });
}

std::size_t secret_length(std::string_view rest, std::string_view before) {
  if (before.ends_with("://")) {
    // A password may hold any letter, so all goes up to the last '@'.
    const std::size_t at = up_to_any(rest, " \n").rfind('@');
    return at == std::string_view::npos ? 0 : at;
  }
  if (before.ends_with('?') && after_any(before, " \n").find("://") != std::string_view::npos) {
    return up_to_any(rest, " \n").size();
  }
  if (before.ends_with('=') && names_secret(after_any(before, " \n?&"))) {
    return up_to_any(rest, " \n&").size();
  }
  return 0;
}

struct Decimal {
  std::size_t length = 0;
  std::size_t decimals = 0;
};

/// Such as -4.97, and not a part of an address or a version.
Decimal decimal_at(std::string_view text) {
  const std::size_t sign = text.starts_with('-') ? 1 : 0;
  const std::size_t point = sign + count_of(text.substr(sign), digits);
  if (point == sign || !text.substr(point).starts_with('.')) return {};
  const std::size_t decimals = count_of(text.substr(point + 1), digits);
  const std::string_view rest = text.substr(point + 1 + decimals);
  const bool dotted = rest.starts_with('.') && count_of(rest.substr(1), digits) > 0;
  return decimals == 0 || dotted ? Decimal{} : Decimal{point + 1 + decimals, decimals};
}

std::size_t coordinate_length(std::string_view rest, std::string_view before) {
  if (before.ends_with("polyline(") || before.ends_with("polyline6(")) {
    return up_to_any(rest, ") ").size();
  }
  if (!before.empty() && count_of(before.substr(before.size() - 1), ".0123456789") > 0) return 0;
  const Decimal first = decimal_at(rest);
  if (first.length == 0) return 0;
  rest.remove_prefix(first.length);
  const bool escaped = rest.starts_with("%2C") || rest.starts_with("%2c");
  const std::size_t gap = escaped ? 3 : count_of(rest, ", ");
  const Decimal second = decimal_at(rest.substr(gap));
  if (gap > 0 && second.length > 0) return first.length + gap + second.length;
  return first.decimals >= 4 ? first.length : 0;
}

}  // namespace

std::string without_secrets(std::string_view text) {
  return hide(text, secret_length);
}

std::string without_coordinates(std::string_view text) {
  return hide(text, coordinate_length);
}

}  // namespace edsger::plugin
