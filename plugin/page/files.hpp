#pragma once

#include <optional>
#include <string_view>

namespace edsger::plugin {

/// The text of a file of the map page or of Leaflet, which cmake/page.cmake puts into the binary.
std::optional<std::string_view> find_page_file(std::string_view name);

}  // namespace edsger::plugin
