#pragma once

#include <map>

#include "plugin/archive/layout.hpp"

namespace edsger::plugin::archive {

/// What one or more archives hold, for a reader of speeds. A server may be writing to them.
struct Contents {
  /// Throws Error if the folder is no archive, has no readings, or has a wrong table of sites.
  void add(const std::filesystem::path& folder);

  /// Adds its sites to a list, under the ids by which its files name them. Where the list has one
  /// already, the archive's place holds only if it is `preferred`.
  void add_sites_to(std::vector<traffic::Site>& list, bool preferred) const;
  /// Gives those sites the ids back that a server knows them by.
  void restore_ids(std::span<traffic::Site> list) const;

  /// Tables of site,time,speed_kmh, oldest first.
  std::vector<std::string> speed_files;
  /// By their stored ids, which each has as its own. A site that has moved is at its last place.
  std::map<std::string, traffic::Site> sites;
};

}  // namespace edsger::plugin::archive
