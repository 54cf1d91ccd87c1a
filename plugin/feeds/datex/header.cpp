#include <fmt/core.h>

#include "plugin/feeds/datex/datex.hpp"

// What situations and measurements both say of themselves as a whole.

namespace edsger::plugin::feeds::datex {

bool is_public(Parts& header, Element own) {
  // ConfidentialityValueEnum and InformationDeliveryServicesEnum. Every other value restricts.
  const Element usual = header.take("confidentiality");
  const std::string_view level = value_of(own ? own : usual);
  const std::vector<Element> channels = header.take_all("allowedDeliveryChannel");
  const auto general = [](Element channel) {
    return value_of(channel) == "anyGeneralDeliveryService";
  };
  return (level.empty() || level == "noRestriction") &&
         (channels.empty() || std::ranges::any_of(channels, general));
}

std::string why_not_real(Element status) {
  // InformationStatusEnum: every other value is a test or an exercise.
  const std::string_view word = value_of(status);
  return word.empty() || lower_case(word) == "real" ? ""
                                                    : fmt::format("it is not real: {:.40}", word);
}

void check_version(Element root, bool has_given_something, Publication& publication) {
  const Element model = root.name() == "Envelope" ? root.find("d2LogicalModel") : root;
  const std::string_view version = model.attribute("modelBaseVersion");
  if (version != "1" && !version.starts_with("1.") &&
      model.attribute("xmlns").find("/schema/1_0/") == std::string_view::npos)
    return;
  constexpr std::string_view cause = "it is DATEX II 1.0, and only versions 2 and 3 are read";
  if (!has_given_something) throw Error(std::string(cause));
  publication.notes.push_back(fmt::format("{}; what has the same name in those counts", cause));
}

}  // namespace edsger::plugin::feeds::datex
