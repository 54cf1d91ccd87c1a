#include "preprocess/import/tags/clauses.hpp"

#include "edsger/base/text.hpp"

namespace edsger::preprocess {
namespace {

/// Removes a whole part of a key, with the colon after it.
bool take_part(std::string_view& key, std::string_view part) {
  if (!key.starts_with(part) || (key.size() > part.size() && key[part.size()] != ':')) return false;
  key.remove_prefix(std::min(key.size(), part.size() + 1));
  return true;
}

}  // namespace

/// What follows the key in a tag's name. The greater overrides the lesser.
struct ClauseReader::Qualifiers {
  std::size_t mode = 0;  // counted from the most general, and 0 if there is none
  bool by_lane = false;
  bool directed = false;
  bool conditional = false;

  auto operator<=>(const Qualifiers&) const = default;
};

ClauseReader::ClauseReader(const VehicleProfile& vehicle, Complain complain)
    : vehicle_(vehicle), complain_(std::move(complain)) {
  using Type = graph::Vehicle::Type;
  // The European Union's classes. What holds for N2 holds for the heavier N3 too, unless that is
  // tagged.
  if (vehicle.own.type == Type::truck || vehicle.own.type == Type::van) {
    const Condition heavy = exceeds(graph::Measure::weight, 3.5);
    modes_ = {{"N3", exceeds(graph::Measure::weight, 12)}, {"N2", heavy}, {"N1", !heavy}};
  }
  if (vehicle.own.type == Type::car) modes_.push_back({"M1", Condition()});
  for (const std::string& mode : vehicle.modes) {
    if (vehicle.own.trailer) modes_.push_back({mode + ":trailer", Condition()});
    modes_.push_back({mode, Condition()});
  }
  for (const std::string& mode : vehicle.barred_with) barred_with_.push_back({mode, Condition()});
}

Condition ClauseReader::exceeds(graph::Measure measure, double limit) const {
  const std::uint32_t most = graph::in_thousandths(limit);
  if (in_thousandths(vehicle_.smallest, measure) > most) return Condition();
  return Condition::test(graph::Operation::exceeds, most, static_cast<std::uint32_t>(measure));
}

std::optional<ClauseReader::Qualifiers> ClauseReader::qualifiers_of(std::string_view tag,
                                                                    std::string_view key,
                                                                    Along along,
                                                                    std::span<const Mode> modes) {
  const bool keyed = take_part(tag, key);
  if (!keyed && key != "access") return std::nullopt;  // access for a mode is tagged as the mode
  Qualifiers found;
  // Mappers put the parts in any order.
  const std::string_view direction = along == Along::forward ? "forward" : "backward";
  for (std::size_t before = SIZE_MAX; std::exchange(before, tag.size()) != tag.size();) {
    for (std::size_t i = 0; i < modes.size() && found.mode == 0; ++i) {
      if (take_part(tag, modes[i].name)) found.mode = modes.size() - i;
    }
    if (!keyed && found.mode == 0) return std::nullopt;
    found.by_lane = take_part(tag, "lanes") || found.by_lane;
    found.directed = (along != Along::either && take_part(tag, direction)) || found.directed;
    found.conditional = take_part(tag, "conditional") || found.conditional;
    if (tag.empty()) return found;
  }
  return std::nullopt;
}

std::size_t ClauseReader::count_lanes(const Tags& tags, std::string_view key, Along along) const {
  std::size_t count = 0;
  for (const auto& [name, value] : tags) {
    const auto found = qualifiers_of(name, key, along, modes_);
    if (!found || !found->by_lane) continue;
    count = std::max(count, split(value.substr(0, value.find('@')), '|').size());
  }
  return count;
}

std::vector<Clause> ClauseReader::read(const Tags& tags, std::string_view key, WayPart part,
                                       std::span<const Mode> modes) const {
  std::vector<std::tuple<Qualifiers, std::string_view, std::string_view>> found;
  for (const auto& [name, value] : tags) {
    const auto qualifiers = qualifiers_of(name, key, part.along, modes);
    if (qualifiers && !value.empty() && (part.lane || !qualifiers->by_lane)) {
      found.emplace_back(*qualifiers, name, value);
    }
  }
  std::ranges::sort(found);
  std::vector<Clause> clauses;
  for (const auto& [qualifiers, name, value] : found) {
    Clause clause{.key = name, .names_mode = qualifiers.mode > 0};
    if (clause.names_mode) clause.when = modes[modes.size() - qualifiers.mode].fits;
    const auto lane = qualifiers.by_lane ? part.lane : std::nullopt;
    if (qualifiers.conditional) {
      add_conditional(clause, value, lane, clauses);
      continue;
    }
    clause.value = lower_case(value_for_lane(value, lane));
    if (!clause.value.empty() && !clause.when.never()) clauses.push_back(std::move(clause));
  }
  return clauses;
}

std::string_view value_for_lane(std::string_view value, std::optional<std::size_t> lane) {
  if (!lane) return trim(value);
  const auto lanes = split(value, '|');
  return *lane < lanes.size() ? trim(lanes[*lane]) : "";
}

}  // namespace edsger::preprocess
