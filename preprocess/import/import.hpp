#pragma once

#include <filesystem>
#include <string>

#include "edsger/base/holidays.hpp"
#include "edsger/base/progress.hpp"
#include "preprocess/import/law/speed_laws.hpp"
#include "preprocess/import/vehicle_profile.hpp"

namespace edsger::preprocess {

struct ImportOptions {
  VehicleProfile vehicle = VehicleProfile::load("car");
  /// The zone whose clock the periods of a traffic profile follow.
  std::string time_zone = "UTC";
  Progress progress = no_progress;
  Holidays holidays;
  SpeedLaws laws = SpeedLaws::load("default");
  /// Where the map lies. If it is empty, the import finds that out.
  std::optional<Territory> country;
};

/// Turns an OSM extract into a dataset. Throws Error, and leaves whatever is at `output` as it
/// was, if the extract is missing, damaged or without roads, or the dataset cannot be written.
void import_extract(const std::filesystem::path& input, const std::filesystem::path& output,
                    const ImportOptions& options = {});

}  // namespace edsger::preprocess
