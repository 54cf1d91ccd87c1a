#include "plugin/directions/style.hpp"

#include <array>

#include <fmt/core.h>

#include "plugin/http/api_error.hpp"
#include "plugin/http/url.hpp"

namespace edsger::plugin::directions {

Style Style::take(Options& options) {
  constexpr auto unit_names =
      std::to_array<std::string_view>({"metric", "imperial", "british_imperial"});
  const std::string language = options.take("language").value_or("en");
  const Style style{find_wording(language), options.take_flag("banner_instructions", false),
                    options.take_flag("voice_instructions", false),
                    static_cast<Units>(options.take_word("voice_units", unit_names)),
                    options.take_flag("roundabout_exits", true)};
  if (style.wording == nullptr) {
    throw ApiError(codes::invalid_value,
                   fmt::format("'language' does not take '{}'; this server has {}", language,
                               offered_languages()));
  }
  return style;
}

}  // namespace edsger::plugin::directions
