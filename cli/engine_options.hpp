#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "plugin/runtime/engine.hpp"

namespace edsger::cli {

/// The arguments of every command that answers from a dataset and its traffic.
struct EngineOptions {
  std::string dataset;
  std::string traffic = "default";
  std::string now;
  std::vector<std::string> holidays;
  std::vector<std::string> wordings;

  /// These options, followed by a command's own.
  std::vector<Option> with(std::vector<Option> own);
  std::unique_ptr<plugin::Engine> open() const { return open(traffic); }
  std::unique_ptr<plugin::Engine> open(const plugin::TrafficChoice& choice) const;
};

/// A relative path starts from the folder. A URL stays as it is.
std::string locate_file(const std::string& location, const std::filesystem::path& folder);
/// The same for a traffic profile, whose name stays as it is if it is built in.
std::string locate_profile(const std::string& name, const std::filesystem::path& folder);

/// Reports the incidents of a JSON file. An answer that left one out would be wrong, so this throws
/// Error unless every record applies or is for other vehicles.
void report_incidents(plugin::Engine& engine, const std::string& path);

}  // namespace edsger::cli
