#include <fmt/core.h>

#include "plugin/dry_run/maps.hpp"
#include "plugin/dry_run/reports.hpp"
#include "plugin/dry_run/words.hpp"
#include "src/base/output/html.hpp"

namespace edsger::plugin::dry_run {
namespace {

constexpr std::string_view page_style = R"(body { max-width: 1100px }
h2 { font-size: 1.15em; margin: 1.6em 0 0.4em }
ul { padding-left: 1.2em }
.caveat, .warning { padding: 0.5em 0.9em; border-left: 4px solid #f0921e; background: #fff6e9 }
.warning { border-color: #b0001e; background: #fdf0f2; overflow-wrap: anywhere }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { border-bottom: 1px solid #e5e5e5; vertical-align: top; padding-right: 0.9em }
td:first-child { min-width: 4.5em }
.figure { text-align: right; white-space: nowrap }
.note { color: #555; font-size: 14px; margin: 0.4em 0 }
)";

std::string listing_html(const Listing& listing) {
  std::string html =
      fmt::format("<h2>{}</h2>\n<div class=\"scroll\"><table>\n", html_text(listing.title));
  for (std::string_view tag = "th"; const TextRow& row : listing.rows) {
    html += "<tr>";
    for (std::size_t i = 0; i < row.size(); ++i) {
      html += fmt::format("<{}{}>{}", tag, listing.sides[i] == '>' ? " class=\"figure\"" : "",
                          html_text(printable(row[i])));
    }
    html += '\n';
    tag = "td";
  }
  html += "</table></div>\n";
  for (const std::string& note : listing.notes)
    html += fmt::format("<p class=\"note\">{}</p>\n", html_text(note));
  return html;
}

}  // namespace

std::string as_page(const Summary& summary) {
  constexpr std::size_t most_trips = 1000;
  constexpr std::size_t most_others = 20;
  std::string body = "<h1>Dry run</h1>\n<ul>\n";
  for (const std::string& line : headlines(summary)) body += "<li>" + html_text(line) + '\n';
  body += fmt::format("</ul>\n<p class=\"caveat\">{}</p>\n", html_text(caveat));
  for (const std::string& warning : summary.warnings)
    body += fmt::format("<p class=\"warning\">{}</p>\n", html_text(warning));
  body += draw_maps(summary);
  // The trips come last, since they may fill many screens.
  std::vector<Listing> all = listings(summary, most_trips, most_others);
  std::rotate(all.begin(), all.begin() + 1, all.end());
  for (const Listing& listing : all) body += listing_html(listing);
  return html_page("Edsger dry run", fmt::format("{}{}", page_style, map_style), body);
}

}  // namespace edsger::plugin::dry_run
