#pragma once

#include <span>
#include <string>

namespace edsger::preprocess {

/// A page of HTML that needs no other file. The summary is text, and the sections are HTML.
std::string report_page(std::span<const std::string> summary, std::string_view sections);

}  // namespace edsger::preprocess
