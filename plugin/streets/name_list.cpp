#include "plugin/streets/name_list.hpp"

#include <array>

#include "edsger/base/text.hpp"

namespace edsger::plugin::streets {

std::vector<std::string_view> names_in(std::string_view list) {
  std::vector<std::string_view> names;
  for (const std::string_view name : split(list, ';')) {
    if (!trim(name).empty()) names.push_back(trim(name));
  }
  return names;
}

std::vector<Phrase> phrases_of(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> umlauts = {
      {{"ä", "ae"}, {"ö", "oe"}, {"ü", "ue"}, {"Ä", "Ae"}, {"Ö", "Oe"}, {"Ü", "Ue"}}};
  if (typed_words(name).empty()) return {};
  std::string spelled_out(name);
  for (const auto& [umlaut, letters] : umlauts) {
    for (std::size_t at = 0; (at = spelled_out.find(umlaut, at)) != std::string::npos;)
      spelled_out.replace(at, umlaut.size(), letters);
  }
  std::vector<Phrase> phrases{Phrase(name)};
  if (spelled_out != name) phrases.emplace_back(spelled_out);
  return phrases;
}

}  // namespace edsger::plugin::streets
