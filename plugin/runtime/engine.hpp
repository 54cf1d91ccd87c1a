#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "edsger/base/time.hpp"
#include "edsger/traffic/live_state.hpp"
#include "plugin/runtime/traffic_choice.hpp"

namespace edsger::plugin {

class StreetIndex;
namespace feeds {
class SettingsBySource;
}
namespace store {
class Repository;
}

inline constexpr std::size_t default_table_size = 1000;

/// All that the services answer from: one dataset under one traffic profile.
struct Engine {
  /// Throws Error if a file is wrong.
  Engine(const std::filesystem::path& dataset_path, const TrafficChoice& traffic, Clock time = {},
         const Holidays& holidays = {});
  /// One to take over from another or to serve beside it, whose repository and settings it shares.
  Engine(const std::filesystem::path& dataset_path, const TrafficChoice& traffic,
         const Engine& predecessor, const Holidays& holidays = {});

  /// No two engines of a process have the same.
  const std::uint64_t serial;
  const graph::Dataset dataset;
  const traffic::Model model;
  /// Empty if the traffic profile is built in.
  const std::optional<ProfileDate> profile_date;
  traffic::LiveState state;
  const Clock clock;
  /// Writes go through it, so that they are stored before `state` shows them. It outlasts a reload.
  const std::shared_ptr<store::Repository> repository;
  /// The name by which services for release 0.1 know it.
  const std::shared_ptr<store::Repository>& ledger = repository;
  /// After decompression. It is set before the first request.
  std::size_t max_publication_bytes;
  /// A table may have the square of this many cells. It is set before the first request too.
  std::size_t max_table_size = default_table_size;
  /// Never null. Any other than the defaults are set before the first request.
  std::shared_ptr<const feeds::SettingsBySource> source_settings;
  const std::shared_ptr<const StreetIndex> streets = index_streets();

 private:
  std::shared_ptr<const StreetIndex> index_streets() const;
};

}  // namespace edsger::plugin
