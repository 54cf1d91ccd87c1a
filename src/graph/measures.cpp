#include "src/graph/measures.hpp"

#include <algorithm>
#include <cmath>

#include "edsger/base/text.hpp"

namespace edsger::graph {
namespace {

/// The bans that bind each kind of load. A tunnel restriction code names the first category of
/// tunnel that the load may not pass.
constexpr auto load_kinds = std::to_array<std::pair<std::string_view, std::uint8_t>>(
    {{"water", HazmatBan::water},
     {"explosive", HazmatBan::explosive},
     {"b", HazmatBan::tunnel_b | HazmatBan::tunnel_c | HazmatBan::tunnel_d},
     {"c", HazmatBan::tunnel_c | HazmatBan::tunnel_d},
     {"d", HazmatBan::tunnel_d},
     {"e", 0}});
constexpr std::uint8_t every_tunnel = load_kinds[2].second;

}  // namespace

std::uint32_t in_thousandths(double figure) {
  return static_cast<std::uint32_t>(std::lround(1000 * std::clamp(figure, 0.0, 1e6)));
}

std::uint32_t in_thousandths(const Vehicle& vehicle, Measure measure) {
  const auto member = measure_fields.at(static_cast<std::size_t>(measure)).member;
  return in_thousandths((vehicle.*member).value_or(0));
}

bool set_hazmat(Vehicle& vehicle, std::string_view text) {
  const std::string list = lower_case(text);
  vehicle.hazmat = list != "false";
  vehicle.hazmat_exemptions = 0;
  if (list == "true" || list == "false") return true;
  unsigned binding = 0;
  bool has_code = false;
  for (const std::string_view word : split(list, ',')) {
    const auto* kind =
        std::ranges::find(load_kinds, trim(word), [](auto& each) { return each.first; });
    if (kind == load_kinds.end()) return false;
    binding |= kind->second;
    has_code = has_code || kind->first.size() == 1;
  }
  // A load with no code could be of any.
  if (!has_code) binding |= every_tunnel;
  vehicle.hazmat_exemptions = (HazmatBan::water | HazmatBan::explosive | every_tunnel) & ~binding;
  return true;
}

std::string hazmat_text(const Vehicle& vehicle) {
  if (!vehicle.hazmat || vehicle.hazmat_exemptions == 0) return vehicle.hazmat ? "true" : "false";
  std::string text;
  for (const auto& [word, bans] : load_kinds) {
    if ((bans & vehicle.hazmat_exemptions) != 0) continue;
    text.append(text.empty() ? "" : ",").append(word);
    if (word.size() == 1) break;
  }
  return text;
}

}  // namespace edsger::graph
