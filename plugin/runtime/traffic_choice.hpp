#pragma once

#include <concepts>
#include <map>
#include <optional>
#include <span>
#include <string>

#include "edsger/graph/dataset.hpp"
#include "edsger/traffic/profile.hpp"

namespace edsger::plugin {

/// Which traffic profile each dataset of a server gets. A profile is a built-in name or a path.
class TrafficChoice {
 public:
  /// The same for every dataset, so that a name or a path may stand for a choice.
  template <std::convertible_to<std::string> Text>
  TrafficChoice(const Text& usual) : usual_(usual) {}
  /// Each of `own` is DATASET=PROFILE. Throws Error if one is not, or names a dataset again.
  TrafficChoice(std::string usual, std::span<const std::string> own);

  /// The name of the dataset's file goes before that of its vehicle profile.
  const std::string& of(const graph::Dataset& dataset) const;
  /// Throws Error if a profile was given for a name that means none of these.
  void check_names(std::span<const graph::Dataset* const> datasets) const;

 private:
  using ByName = std::map<std::string, std::string>;
  ByName::const_iterator find(const graph::Dataset& dataset) const;

  std::string usual_;
  ByName own_;
};

/// The two sides of DATASET=PROFILE. Throws Error, with the cause alone, if it is not of that form.
std::pair<std::string, std::string> split_traffic_choice(std::string_view text);

/// The name of a dataset's file, without its extension.
std::string file_name(const graph::Dataset& dataset);

/// From when a traffic profile's age counts.
struct ProfileDate {
  /// Empty for a built-in profile. `source` is what it was loaded by.
  static std::optional<ProfileDate> of(const traffic::Profile& profile, const std::string& source);

  Seconds age(Instant now) const { return std::max(Seconds(0), now - time); }
  std::string_view basis() const { return ends_records ? "records" : "file"; }

  Instant time;
  /// Whether it is the end of the records that a fit saw. If not, the file was last changed then.
  bool ends_records = false;
};

}  // namespace edsger::plugin
