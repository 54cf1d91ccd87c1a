#include "src/base/output/html.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"

namespace edsger {

std::string html_text(std::string_view text) {
  std::string safe;
  for (const char c : valid_utf8(text)) {
    safe += c == '<' ? "&lt;" : c == '&' ? "&amp;" : std::string(1, c);
  }
  return safe;
}

std::string html_page(std::string_view title, std::string_view style, std::string_view body) {
  return fmt::format(R"(<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{}</title>
<style>
body {{ font: 15px/1.5 system-ui, sans-serif; color: #222; max-width: 900px; margin: 2em auto; padding: 0 1em }}
svg {{ max-width: 100%; font-size: 12px }}
path {{ fill: none; stroke-linejoin: round; stroke-linecap: round }}
th, td {{ padding: 0.2em 1.2em 0.2em 0; text-align: left }}
{}</style>
{}</html>
)",
                     html_text(title), style, body);
}

}  // namespace edsger
