#pragma once

#include <filesystem>
#include <optional>

#include "preprocess/calibrate/speeds/trace_calibration.hpp"

namespace edsger::preprocess {

/// The traffic profile that a refit keeps fresh. A fit replaces its table `[measured]` and its
/// fitted roads. Its other tables and its detectors' sites stay.
///
/// Each file of roads is named after its content, and written before the profile that names it. So
/// one rename changes both, and a reader never sees the roads of another profile.
class ProfileFile {
 public:
  /// The file need not exist. Throws Error if it is wrong, or is not one that a fit can go into.
  explicit ProfileFile(std::filesystem::path path);

  /// Empty if there is no file yet.
  const std::optional<traffic::Profile>& current() const { return current_; }
  /// Without what was measured.
  const traffic::Profile& base() const { return base_; }
  /// What stays beside a new fit, such as "chain" and "12 sites".
  std::vector<std::string> other_parts() const;

  /// The profile as it would be with that fit. It writes only the file of roads.
  traffic::Profile with(const TraceCalibration& fit) const;
  /// Puts the fit in place, after its report and a copy of the current profile.
  void replace(const TraceCalibration& fit) const;
  /// Deletes the files of roads that it once wrote, if no profile in the folder names them. One
  /// that cannot be deleted stays.
  void remove_unused_roads() const;

  std::filesystem::path previous_path() const { return beside(".previous.toml"); }
  std::filesystem::path report_path() const { return beside(".refit.html"); }

 private:
  std::filesystem::path beside(const std::string& extension) const {
    return std::filesystem::path(path_).replace_extension(extension);
  }
  /// Writes the fit's roads, and returns the text of the profile that names them.
  std::string write_roads(const TraceCalibration& fit) const;

  std::filesystem::path path_;
  std::string current_text_;
  std::optional<traffic::Profile> current_;
  std::string base_text_;
  traffic::Profile base_;
};

}  // namespace edsger::preprocess
