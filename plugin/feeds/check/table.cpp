#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "plugin/feeds/check/check.hpp"
#include "src/base/output/text_table.hpp"

namespace edsger::plugin::feeds {
namespace {

std::string describe_time(const traffic::Lifetime& lifetime, Instant now) {
  std::string text = lifetime.start > now ? format_instant(lifetime.start) : "now";
  if (lifetime.end < never) return text + " to " + format_instant(lifetime.end);
  if (!lifetime.clearance) return text + " until it is ended";
  return text + fmt::format(", for about {:.0f} min", lifetime.clearance->mean() / 60);
}

/// Of an incident that recurs, only the first time gets a row.
std::vector<TextRow> rows_of(const CheckedRecord& checked, const FeedCheck& check) {
  const std::string id = checked.record->id.empty() ? "(no id)" : checked.record->id;
  if (checked.incidents.empty()) return {{id, "skipped"}};
  const auto place_of = [](const auto& incident) {
    const std::string_view whole = incident->report.id;
    return whole.ends_with('Z') ? whole.substr(0, whole.rfind('@')) : whole;
  };
  std::vector<TextRow> rows;
  for (auto one = checked.incidents.begin(); one != checked.incidents.end(); ++one) {
    if (std::ranges::find(checked.incidents, place_of(*one), place_of) != one) continue;
    const auto more = std::ranges::count(checked.incidents, place_of(*one), place_of) - 1;
    const traffic::Incident& incident = **one;
    rows.push_back({rows.empty() ? id : "",
                    std::string(traffic::incident_kind_names.at(
                        static_cast<std::size_t>(incident.report.kind))),
                    describe_effect(incident), describe_place(incident, check.roads),
                    describe_time(incident.lifetime, check.now) +
                        (more > 0 ? fmt::format(", and {} more", more) : "")});
  }
  return rows;
}

std::string remarks_of(const CheckedRecord& checked) {
  constexpr std::size_t longest_description = 160;
  std::string text;
  const auto add = [&](std::string_view label, std::string_view remark) {
    if (!remark.empty()) text += fmt::format("    {}: {}\n", label, printable(remark));
  };
  const Record& record = *checked.record;
  const std::string& description = record.report ? record.report->description : record.description;
  add("says", fmt::format("{:.{}}", valid_utf8(description), longest_description));
  add("why not", checked.why_skipped);
  add(checked.incidents.empty() ? "read" : "why",
      fmt::format("{}", fmt::join(checked.notes, "; ")));
  add("warning", fmt::format("{}", fmt::join(checked.warnings, "; ")));
  return text;
}

std::string summary_of(const FeedCheck& check) {
  const Publication& publication = check.publication;
  const auto warned = std::ranges::count_if(
      check.records, [](const CheckedRecord& one) { return !one.warnings.empty(); });
  std::string text =
      fmt::format("A {} in the format {}, checked as of {}",
                  publication.scope == Publication::Scope::snapshot ? "snapshot" : "delta",
                  name_of(publication.format), format_instant(check.now));
  if (!check.records.empty() || check.measured.records == 0) {
    text +=
        fmt::format(": {} records, {} applied, {} skipped, {} with warnings", check.records.size(),
                    check.applied(), check.records.size() - check.applied(), warned);
  }
  text += ".\n";
  if (const store::Outcome& measured = check.measured; measured.records > 0) {
    text += fmt::format("Measured speeds and sites: {} records, {} applied, {} skipped.\n",
                        measured.records, measured.applied(), measured.skipped.size());
    for (const auto& [id, reason] : measured.skipped)
      text += fmt::format("    {}: {}\n", printable(id), printable(reason));
    for (const traffic::Skipped& warning : measured.warnings)
      text += fmt::format("Warning: {}\n", warning.reason);
  }
  for (const std::string& note : publication.notes) text += fmt::format("Note: {}.\n", note);
  if (!publication.partial.empty()) text += fmt::format("Warning: {}.\n", publication.partial);
  if (check.applied() + check.measured.applied() == 0 &&
      check.records.size() + check.measured.records > 0)
    text += "Warning: nothing of it applies.\n";
  return text;
}

}  // namespace

std::string as_table(const FeedCheck& check) {
  if (check.records.empty()) return summary_of(check);
  std::vector<TextRow> rows{{"RECORD", "KIND", "EFFECT", "WHERE", "WHEN"}};
  std::vector<std::string> remarks(1);  // below each row
  for (const CheckedRecord& checked : check.records) {
    std::ranges::move(rows_of(checked, check), std::back_inserter(rows));
    remarks.resize(rows.size());
    remarks.back() = remarks_of(checked);
  }
  const std::vector<std::string> lines = aligned_lines(rows, "<<<<<");
  std::string text;
  for (std::size_t i = 0; i < lines.size(); ++i) text += lines[i] + remarks[i];
  return text + '\n' + summary_of(check);
}

}  // namespace edsger::plugin::feeds
