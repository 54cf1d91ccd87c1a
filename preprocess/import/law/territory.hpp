#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace edsger::preprocess {

/// A country, or a region of one that has speed limits of its own.
struct Territory {
  std::string code;  // of ISO 3166 and in upper case, as "DE" or "GB-SCT"

  Territory country() const { return {code.substr(0, 2)}; }
  bool is_region() const { return code.size() > 2; }
  auto operator<=>(const Territory&) const = default;
};

// These ask the system's time zone database, and find nothing if it is not installed.

bool is_country(const Territory& territory);
/// Takes its English name, in any letter case.
std::optional<Territory> country_named(std::string_view name);
/// Takes a name such as "Europe/Lisbon".
std::optional<Territory> country_of_zone(const std::string& time_zone);

}  // namespace edsger::preprocess
