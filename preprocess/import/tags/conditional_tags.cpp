#include "edsger/base/text.hpp"
#include "preprocess/import/tags/clauses.hpp"
#include "preprocess/import/tags/opening_hours.hpp"
#include "preprocess/import/tags/quantities.hpp"
#include "src/base/scanning.hpp"

// The value of a conditional tag: "VALUE @ CONDITION [AND CONDITION]...", with semicolons between.

namespace edsger::preprocess {
namespace {

/// Conditions that are understood, and that a trip is taken not to meet.
constexpr auto never_met = std::to_array<std::string_view>({"wet",
                                                            "rain",
                                                            "snow",
                                                            "ice",
                                                            "fog",
                                                            "flood",
                                                            "disabled",
                                                            "emergency",
                                                            "permit_holder",
                                                            "psv",
                                                            "bus",
                                                            "taxi",
                                                            "hgv",
                                                            "hgv_articulated",
                                                            "goods",
                                                            "motorcar",
                                                            "motorcycle",
                                                            "bicycle",
                                                            "agricultural",
                                                            "forestry",
                                                            "trailer",
                                                            "caravan",
                                                            "hov"});

/// Splits "no @ (Mo; We); yes @ Tu" at the semicolons that a value and its "@" follow.
std::vector<std::string_view> split_clauses(std::string_view text) {
  std::vector<std::string_view> parts;
  for (const std::string_view part : split(text, ';')) {
    const bool goes_on = !parts.empty() && (part.find('@') == std::string_view::npos ||
                                            parts.back().find('@') == std::string_view::npos);
    if (goes_on) {
      parts.back() = {parts.back().begin(), part.end()};
    } else {
      parts.push_back(part);
    }
  }
  return parts;
}

/// Blanks out the brackets, but for those of an end of a span such as "(sunset-00:30)-06:00".
std::string without_brackets(std::string text) {
  for (std::size_t at = 0; (at = text.find_first_of("()", at)) != std::string::npos; ++at) {
    const std::size_t end = text.find_first_of("()", at + 1);
    const std::string_view all = text;
    if (text[at] == '(' && end != std::string::npos && text[end] == ')' &&
        (trim(all.substr(0, at)).ends_with('-') || trim(all.substr(end + 1)).starts_with('-'))) {
      at = end;
    } else {
      text[at] = ' ';
    }
  }
  return text;
}

}  // namespace

void ClauseReader::add_conditional(const Clause& tag, std::string_view text,
                                   std::optional<std::size_t> lane,
                                   std::vector<Clause>& clauses) const {
  constexpr std::string_view joint = " and ";
  const std::string plain = without_brackets(lower_case(text));
  bool understood = true;
  for (const std::string_view part : split_clauses(plain)) {
    const std::size_t at = part.find('@');
    Clause clause = tag;
    clause.value = value_for_lane(part.substr(0, at), lane);
    bool readable = at != std::string_view::npos;
    for (std::size_t start = at + 1; readable && !clause.when.never() && start <= part.size();) {
      const std::size_t end = std::min(part.find(joint, start), part.size());
      const auto condition = read_condition(trim(part.substr(start, end - start)), clause);
      readable = condition.has_value();
      if (readable) clause.when = clause.when & *condition;
      start = end + joint.size();
    }
    if (readable && !clause.when.never() && !clause.value.empty())
      clauses.push_back(std::move(clause));
    understood = understood && readable;
  }
  if (!understood) complain_(tag.key, text);
}

std::optional<Condition> ClauseReader::read_condition(std::string_view text, Clause& clause) const {
  if (text.find_first_of("<>=") != std::string_view::npos) return read_comparison(text);
  // Hours that are in doubt count for a ban, and not for what lifts one.
  const bool lifts = clause.value == "none" || vehicle_.allowed_access.contains(clause.value);
  if (auto times = parse_opening_hours(text, !lifts)) return times;
  Condition any(false);
  bool readable = true;
  for (const std::string_view list : split(text, ';')) {
    for (std::string_view word : split(list, ',')) {
      word = trim(word);
      if (std::ranges::count(vehicle_.modes, word) > 0 ||
          (word == "trailer" && vehicle_.own.trailer)) {
        return Condition();
      }
      if (vehicle_.restricted_access.contains(word)) {
        clause.for_destination = true;
        return Condition();
      }
      if (const auto bans = parse_hazmat_key(word)) {
        any = any | Condition::test(graph::Operation::hazmat, *bans);
      } else {
        readable = readable && std::ranges::count(never_met, word) > 0;
      }
    }
  }
  return readable ? std::optional(any) : std::nullopt;
}

std::optional<Condition> ClauseReader::read_comparison(std::string_view text) const {
  const std::size_t start = text.find_first_of("<>=");
  const std::size_t end = std::min(text.find_first_not_of("<>=", start), text.size());
  std::string_view name = trim(text.substr(0, start));
  skip(name, "max");
  if (name == "weightrating" || name == "gcweight") name = "weight";
  if (name == "axleload") name = "axle_load";
  const auto* field = std::ranges::find(graph::measure_fields, name, &graph::MeasureField::option);
  const auto limit = parse_size(text.substr(end));
  if (field == graph::measure_fields.end() || !limit) return std::nullopt;
  const Condition above = exceeds(field->measure, *limit);
  const Condition at_least = exceeds(field->measure, *limit - 0.001);
  const std::string_view relation = text.substr(start, end - start);
  if (relation == ">" || relation == "<=") return relation == ">" ? above : !above;
  if (relation == ">=" || relation == "<") return relation == "<" ? !at_least : at_least;
  return relation == "=" ? std::optional(at_least & !above) : std::nullopt;
}

}  // namespace edsger::preprocess
