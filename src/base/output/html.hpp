#pragma once

#include <string>
#include <string_view>

namespace edsger {

/// Text as it may stand between the tags of HTML or SVG. It is not safe in an attribute.
std::string html_text(std::string_view text);

/// A page that needs no other file. The title is text, the style is CSS that adds to what all
/// reports share, and the body is HTML.
std::string html_page(std::string_view title, std::string_view style, std::string_view body);

}  // namespace edsger
