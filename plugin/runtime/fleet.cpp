#include "plugin/runtime/fleet.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"

namespace edsger::plugin {
namespace {

std::string file_name(const Engine& engine) {
  return std::filesystem::path(engine.dataset.file().path()).stem();
}

}  // namespace

std::optional<std::size_t> find_engine(const Fleet& fleet, std::string_view word) {
  if (fleet.size() == 1) return 0;
  const auto by_profile = [&](const auto& engine) {
    return engine->dataset.provenance().vehicle == word;
  };
  const auto by_file = [&](const auto& engine) { return file_name(*engine) == word; };
  if (std::ranges::count_if(fleet, by_profile) == 1)
    return std::ranges::find_if(fleet, by_profile) - fleet.begin();
  if (std::ranges::count_if(fleet, by_file) == 1)
    return std::ranges::find_if(fleet, by_file) - fleet.begin();
  if (word != "driving") return std::nullopt;
  const auto car = std::ranges::find_if(fleet, [](const auto& engine) {
    const graph::Provenance& made = engine->dataset.provenance();
    return made.vehicle_facts ? made.vehicle_facts->type == graph::Vehicle::Type::car
                              : made.vehicle == "car";
  });
  return car == fleet.end() ? 0 : car - fleet.begin();
}

std::string profile_words(const Fleet& fleet) {
  std::string words;
  for (std::size_t i = 0; i < fleet.size(); ++i) {
    const std::string& profile = fleet[i]->dataset.provenance().vehicle;
    const std::string word = find_engine(fleet, profile) == i ? profile : file_name(*fleet[i]);
    if (find_engine(fleet, word) != i) {
      throw Error(
          fmt::format("no word in a URL would mean the dataset '{}', for the profile '{}'; give "
                      "its file a name of its own",
                      file_name(*fleet[i]), profile));
    }
    words.append(i == 0 ? "" : ", ").append(word);
  }
  return words;
}

}  // namespace edsger::plugin
