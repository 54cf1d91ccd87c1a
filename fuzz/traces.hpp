#pragma once

#include <stdexcept>

#include <sys/mman.h>
#include <unistd.h>

#include "edsger/base/error.hpp"
#include "fuzz/project_file.hpp"
#include "preprocess/traces/trips.hpp"

namespace edsger::fuzz {

/// In any format. Each trip has two fixes or more, with rising times. Returns the number of trips.
inline std::size_t check_traces(std::string_view bytes) {
  static const graph::Dataset dataset(project_file("test/released/2/dataset.bin"));
  // The readers open a path, and may do so twice.
  static const int file = memfd_create("traces", MFD_CLOEXEC);
  if (ftruncate(file, 0) != 0 || pwrite(file, bytes.data(), bytes.size(), 0) != std::ssize(bytes))
    throw std::logic_error("the input cannot be written");
  const std::array path{"/proc/self/fd/" + std::to_string(file)};
  std::size_t trips = 0;
  try {
    for_each_trip(dataset, path, preprocess::TraceOptions(), [&](preprocess::RawTrip&& trip) {
      const auto& fixes = trip.fixes;
      const auto stands = [](const auto& one, const auto& next) { return next.time <= one.time; };
      if (fixes.size() < 2 || std::ranges::adjacent_find(fixes, stands) != fixes.end())
        throw std::logic_error("a trip whose times do not rise");
      ++trips;
    });
  } catch (const Error&) {
    return 0;
  }
  return trips;
}

}  // namespace edsger::fuzz
