#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "plugin/feeds/check/check.hpp"

namespace edsger::plugin::feeds {
namespace {

using Cells = std::array<std::string, 5>;

/// A publisher's text must not steer the terminal.
std::string printable(std::string_view text) {
  std::string plain = valid_utf8(text);
  for (std::size_t i = 0; i < plain.size(); ++i) {
    const auto byte = static_cast<unsigned char>(plain[i]);
    const bool c1 =
        byte == 0xC2 && i + 1 < plain.size() && static_cast<unsigned char>(plain[i + 1]) < 0xA0;
    if (byte < ' ' || byte == 0x7F || c1) plain.replace(i, c1 ? 2 : 1, " ");
  }
  return plain;
}

std::string describe_place(const traffic::Incident& incident, const graph::RoadGraph& roads) {
  const auto first = std::ranges::find(incident.covers, false, &traffic::Cover::spillback);
  const graph::LinkId link = first->stretch.heading.link();
  const std::string_view road = roads.ref(link).empty() ? roads.name(link) : roads.ref(link);
  const auto lines = incident.lines(roads);
  const double sides = lines.size() == 2 ? 2 : 1;
  constexpr auto compass =
      std::to_array<std::string_view>({"N", "NE", "E", "SE", "S", "SW", "W", "NW"});
  const Degrees bearing = graph::bearing(lines.front().front(), lines.front().back());
  const std::string side =
      incident.side_unsure ? "side unsure"
      : sides == 2
          ? "both ways"
          : fmt::format("heading {}",
                        compass.at(static_cast<std::size_t>(std::lround(bearing / 45_deg)) %
                                   compass.size()));
  return fmt::format("{:.0f} m{}{:.30}, {}", incident.length().count() / sides,
                     road.empty() ? "" : " of ", road, side);
}

std::string describe_time(const traffic::Lifetime& lifetime, Instant now) {
  std::string text = lifetime.start > now ? format_instant(lifetime.start) : "now";
  if (lifetime.end < never) return text + " to " + format_instant(lifetime.end);
  if (!lifetime.clearance) return text + " until it is ended";
  return text + fmt::format(", for about {:.0f} min", lifetime.clearance->mean() / 60);
}

/// Of an incident that recurs, only the first time gets a row.
std::vector<Cells> rows_of(const CheckedRecord& checked, const FeedCheck& check) {
  const std::string id = checked.record->id.empty() ? "(no id)" : checked.record->id;
  if (checked.incidents.empty()) return {{id, "skipped"}};
  const auto place_of = [](const auto& incident) {
    const std::string_view whole = incident->report.id;
    return whole.ends_with('Z') ? whole.substr(0, whole.rfind('@')) : whole;
  };
  std::vector<Cells> rows;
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
  if (check.applied() + check.measured.applied() == 0 &&
      check.records.size() + check.measured.records > 0)
    text += "Warning: nothing of it applies.\n";
  return text;
}

}  // namespace

std::string as_table(const FeedCheck& check) {
  if (check.records.empty()) return summary_of(check);
  constexpr std::size_t widest_column = 44;  // a longer cell pushes on the rest of its own row
  const Cells heading{"RECORD", "KIND", "EFFECT", "WHERE", "WHEN"};
  std::vector<std::vector<Cells>> blocks{{heading}};
  for (const CheckedRecord& checked : check.records) blocks.push_back(rows_of(checked, check));
  std::array<std::size_t, heading.size()> widths{};
  for (auto& block : blocks) {
    for (Cells& row : block) {
      for (std::size_t i = 0; i < row.size(); ++i) {
        row[i] = printable(row[i]);
        widths[i] = std::max(widths[i], std::min(row[i].size(), widest_column));
      }
    }
  }
  std::string text;
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    for (const Cells& row : blocks[block]) {
      for (std::size_t i = 0; i < row.size(); ++i)
        text += fmt::format("{:{}}  ", row[i], widths[i]);
      text.erase(text.find_last_not_of(' ') + 1) += '\n';
    }
    if (block > 0) text += remarks_of(check.records[block - 1]);
  }
  return text + '\n' + summary_of(check);
}

}  // namespace edsger::plugin::feeds
