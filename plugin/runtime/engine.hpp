#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "edsger/base/time.hpp"
#include "edsger/traffic/live_state.hpp"

namespace edsger::plugin {

namespace store {
class Ledger;
}

/// All that the services answer from: one dataset under one traffic profile.
struct Engine {
  /// `traffic` is the name or the path of a traffic profile. Throws Error if a file is wrong.
  Engine(const std::filesystem::path& dataset_path, const std::string& traffic, Clock time = {});
  /// One to take over from another, whose ledger and settings it shares: see Host::reload.
  Engine(const std::filesystem::path& dataset_path, const std::string& traffic,
         const Engine& predecessor);
  ~Engine();

  /// No two engines of a process have the same.
  const std::uint64_t serial;
  const graph::Dataset dataset;
  const traffic::Model model;
  traffic::LiveState state;
  const Clock clock;
  /// Writes go through it, so that they are stored before `state` shows them. It outlasts a reload.
  const std::shared_ptr<store::Ledger> ledger;
  /// After decompression. It is set before the first request.
  std::size_t max_publication_bytes;
};

}  // namespace edsger::plugin
