#include "preprocess/calibrate/report_page.hpp"

#include <fmt/core.h>

#include "src/base/output/html.hpp"

namespace edsger::preprocess {
namespace {

constexpr std::string_view plot_style = R"(.history { stroke: #9db4c8; stroke-width: 4 }
.fit { stroke: #c2410c; stroke-width: 1.5 }
.grid { stroke: #e5e5e5 }
.gap { fill: #f1f1f1 }
)";

constexpr std::string_view page_head = R"(<h1>Calibration</h1>
<p>In each plot the <b style="color:#64819b">data</b> are the broad line and the
<b style="color:#c2410c">fit</b> the thin one.
)";

}  // namespace

std::string report_page(std::span<const std::string> summary, std::string_view sections) {
  std::string body = fmt::format("{}<ul>\n", page_head);
  for (const std::string& line : summary) body += "<li>" + html_text(line) + "\n";
  return html_page("Edsger calibration", plot_style, fmt::format("{}</ul>\n{}", body, sections));
}

}  // namespace edsger::preprocess
