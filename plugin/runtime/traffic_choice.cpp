#include "plugin/runtime/traffic_choice.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/traffic/profile_chain.hpp"
#include "src/traffic/typical/typical_speeds.hpp"

namespace edsger::plugin {

TrafficChoice::TrafficChoice(std::string usual, std::span<const std::string> own)
    : usual_(std::move(usual)) {
  for (const std::string& text : own) {
    if (const auto [entry, is_new] = own_.insert(split_traffic_choice(text)); !is_new)
      throw Error(fmt::format("--traffic-for names '{}' twice", entry->first));
  }
}

TrafficChoice::ByName::const_iterator TrafficChoice::find(const graph::Dataset& dataset) const {
  const auto by_file = own_.find(file_name(dataset));
  return by_file != own_.end() ? by_file : own_.find(dataset.provenance().vehicle);
}

const std::string& TrafficChoice::of(const graph::Dataset& dataset) const {
  const auto found = find(dataset);
  return found != own_.end() ? found->second : usual_;
}

void TrafficChoice::check_names(std::span<const graph::Dataset* const> datasets) const {
  ByName unused = own_;
  std::vector<std::string> names;
  for (const graph::Dataset* dataset : datasets) {
    if (const auto found = find(*dataset); found != own_.end()) unused.erase(found->first);
    names.push_back(file_name(*dataset));
  }
  if (unused.empty()) return;
  const std::string& name = unused.begin()->first;
  throw Error(
      fmt::format("--traffic-for names '{}', and no dataset would get that profile; {}", name,
                  suggest(name, std::vector<std::string_view>(names.begin(), names.end()))));
}

std::pair<std::string, std::string> split_traffic_choice(std::string_view text) {
  const std::size_t equals = text.find('=');
  const std::string_view dataset = trim(text.substr(0, equals));
  const std::string_view profile = trim(text.substr(equals + 1));
  if (equals == std::string_view::npos || dataset.empty() || profile.empty())
    throw Error(fmt::format("takes DATASET=PROFILE, such as truck=lorries.toml, not '{}'", text));
  return {std::string(dataset), std::string(profile)};
}

std::string file_name(const graph::Dataset& dataset) {
  return std::filesystem::path(dataset.file().path()).stem();
}

std::optional<ProfileDate> ProfileDate::of(const traffic::Profile& profile,
                                           const std::string& source) {
  if (profile.typical && profile.typical->measured_until)
    return ProfileDate{*profile.typical->measured_until, true};
  if (traffic::is_built_in_profile(source)) return std::nullopt;
  return ProfileDate{std::chrono::file_clock::to_sys(std::filesystem::last_write_time(source))};
}

}  // namespace edsger::plugin
