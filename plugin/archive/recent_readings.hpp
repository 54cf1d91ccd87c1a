#pragma once

#include <unordered_map>

#include "plugin/archive/layout.hpp"

namespace edsger::plugin::archive {

/// The latest times that an archive has of each site. Sources send a reading again until they have
/// a newer one, and this tells the repeats.
class RecentReadings {
 public:
  /// Those of a folder's last parts up to the day of `now`. A damaged file is logged and left out.
  RecentReadings(const std::filesystem::path& folder, Instant now);

  /// Returns false if it has that site and second already.
  bool add(const std::string& site, Instant time);
  /// Forgets the sites that have been silent for long, as those of a jam that has gone.
  void forget_silent(Instant now);

 private:
  /// Returns the number of its rows.
  std::size_t read(const std::filesystem::path& file);

  /// Rising.
  std::unordered_map<std::string, std::vector<Instant>> times_;
};

}  // namespace edsger::plugin::archive
