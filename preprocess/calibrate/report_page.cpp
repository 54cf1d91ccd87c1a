#include "preprocess/calibrate/report_page.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"

namespace edsger::preprocess {
namespace {

constexpr std::string_view page_head = R"(<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Edsger calibration</title>
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #222; max-width: 900px; margin: 2em auto; padding: 0 1em }
svg { max-width: 100%; font-size: 12px }
path { fill: none; stroke-linejoin: round; stroke-linecap: round }
.history { stroke: #9db4c8; stroke-width: 4 }
.fit { stroke: #c2410c; stroke-width: 1.5 }
.grid { stroke: #e5e5e5 }
th, td { padding: 0.2em 1.2em 0.2em 0; text-align: left }
.gap { fill: #f1f1f1 }
</style>
<h1>Calibration</h1>
<p>In each plot the <b style="color:#64819b">data</b> are the broad line and the
<b style="color:#c2410c">fit</b> the thin one.
)";

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char c : valid_utf8(text)) {
    safe += c == '<' ? "&lt;" : c == '&' ? "&amp;" : std::string(1, c);
  }
  return safe;
}

}  // namespace

std::string report_page(std::span<const std::string> summary, std::string_view sections) {
  std::string page = fmt::format("{}<ul>\n", page_head);
  for (const std::string& line : summary) page += "<li>" + escaped(line) + "\n";
  return fmt::format("{}</ul>\n{}</html>\n", page, sections);
}

}  // namespace edsger::preprocess
