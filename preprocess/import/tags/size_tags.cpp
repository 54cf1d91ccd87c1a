#include "edsger/base/text.hpp"
#include "preprocess/import/tags/quantities.hpp"
#include "preprocess/import/tags/tag_rules.hpp"

// Limits on a vehicle's size and on what it carries or tows. They stay in the timetable as tests,
// so that a request can describe its own vehicle.

namespace edsger::preprocess {

using graph::Measure;
using graph::Passage;

namespace {

struct SizeKey {
  std::string_view key;
  Measure measure;
  /// The tag gives the road's own width and no limit, so the vehicle needs room to spare.
  bool is_width_of_road = false;
};

constexpr auto size_keys = std::to_array<SizeKey>({{"maxheight", Measure::height},
                                                   {"maxheight:physical", Measure::height},
                                                   {"maxwidth", Measure::width},
                                                   {"maxwidth:physical", Measure::width},
                                                   {"width", Measure::width, true},
                                                   {"est_width", Measure::width, true},
                                                   {"maxlength", Measure::length},
                                                   {"maxweight", Measure::weight},
                                                   {"maxweightrating", Measure::weight},
                                                   {"maxgcweight", Measure::weight},
                                                   {"maxgcweightrating", Measure::weight},
                                                   {"maxaxleload", Measure::axle_load}});

constexpr auto hazmat_keys = std::to_array<std::string_view>(
    {"hazmat", "hazmat:water", "hazmat:explosive", "hazmat:B", "hazmat:C", "hazmat:D", "hazmat:E"});

/// Infinite for no limit, and empty if the text cannot be read.
std::optional<double> parse_size_limit(std::string_view text) {
  // Lower than the legal height of a lorry, by an unknown amount.
  constexpr double below_default = 3;
  if (text == "below_default") return below_default;
  if (among(text, {"none", "no", "default", "unsigned", "no_sign", "no-sign", "no_indications",
                   "unknown"})) {
    return infinity;
  }
  std::optional<double> lowest;
  for (const std::string_view part : split(text, ';')) {
    const auto limit = parse_size(part);
    if (!limit) return std::nullopt;
    lowest = std::min(lowest.value_or(infinity), *limit > 0 ? *limit : infinity);  // 0 is "none"
  }
  return lowest;
}

}  // namespace

void TagRules::limit_size(const Tags& tags, WayPart part, bool is_physical,
                          Permission& permission) {
  constexpr double room_to_spare = 0.101;  // metres
  constexpr double widest_vehicle = 5;     // metres; wider roads need no test
  for (const auto& [key, measure, is_width_of_road] : size_keys) {
    if (is_width_of_road && !is_physical) continue;
    Timetable timetable;
    // A vehicle may straddle two lanes, so the width of one does not keep it out.
    for (Clause& clause : clauses_.read(tags, key, is_width_of_road ? WayPart{} : part)) {
      std::optional<double> limit = parse_size_limit(clause.value);
      if (!limit && !is_width_of_road) complain(clause.key, clause.value);
      if (!limit) continue;
      if (is_width_of_road) limit = *limit > widest_vehicle ? infinity : *limit - room_to_spare;
      const Condition too_large =
          *limit < infinity ? clauses_.exceeds(measure, *limit) : Condition(false);
      if (clause.for_destination) {
        timetable.exempt_destination(clause.when & !too_large);
      } else {
        timetable.set(Passage::open, clause.when);
        timetable.set(Passage::closed, clause.when & too_large);
      }
    }
    permission.add(timetable, key, "less than the vehicle's");
  }
}

void TagRules::limit_load(const Tags& tags, WayPart part, Permission& permission) {
  if (vehicle_.own.trailer) {
    permission.add(timetable_of(clauses_.read(tags, "trailer", part)), "trailer", tags["trailer"]);
  }
  if (std::ranges::none_of(tags, [](const auto& tag) { return tag.first.starts_with("hazmat"); }))
    return;
  const auto carries = [](std::string_view key) {
    const auto bans = parse_hazmat_key(lower_case(key));
    return bans ? Condition::test(graph::Operation::hazmat, *bans) : Condition(false);
  };
  for (const std::string_view key : hazmat_keys) {
    permission.timetable.add(timetable_of(clauses_.read(tags, key, part)).only(carries(key)));
  }
  for (const std::string_view key : {"hazmat:adr_tunnel_cat", "hazmat:tunnel_cat"}) {
    Timetable tunnel;
    for (const Clause& clause : clauses_.read(tags, key, part)) {
      tunnel.set(Passage::open, clause.when);
      tunnel.set(Passage::closed, clause.when & carries("hazmat:" + clause.value));
    }
    permission.timetable.add(tunnel);
  }
}

std::size_t TagRules::count_lanes(const Tags& tags, Along along) const {
  const auto by_lane = [](const auto& tag) {
    return tag.first.find(":lanes") != std::string_view::npos;
  };
  if (std::ranges::none_of(tags, by_lane)) return 0;
  std::size_t most = 0;
  const auto count = [&](std::string_view key) {
    most = std::max(most, clauses_.count_lanes(tags, key, along));
  };
  for (const std::string_view key : {"access", "toll", "trailer"}) count(key);
  for (const std::string_view key : hazmat_keys) count(key);
  for (const std::string_view tag : vehicle_.closing_tags) count(tag.substr(0, tag.find('=')));
  for (const SizeKey& size : size_keys) {
    if (!size.is_width_of_road) count(size.key);
  }
  return most;
}

}  // namespace edsger::preprocess
