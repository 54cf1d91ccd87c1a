#pragma once

#include "cli/command.hpp"
#include "plugin/feeds/source_settings.hpp"

namespace edsger::cli {

/// The flags that say how to read a publication from a file.
struct SourceFlags {
  std::string config;
  std::string source;
  std::string format;
  std::string zone;
  std::string trust;
  std::string mapping;
  std::vector<std::string> location_tables;

  /// A command's own options, followed by these.
  std::vector<Option> after(std::vector<Option> own);
  /// Those of the config file, and over them those of the flags.
  plugin::feeds::SourceSettings settings() const;
};

/// `zone` is the dataset's. Throws Error, with the path, if the file is no publication.
plugin::feeds::Publication read_publication_file(const std::string& path,
                                                 const plugin::feeds::SourceSettings& settings,
                                                 const TimeZone& zone);

}  // namespace edsger::cli
