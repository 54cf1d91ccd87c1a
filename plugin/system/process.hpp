#pragma once

#include <cstddef>

#include "edsger/base/units.hpp"

// What the operating system knows of this process.

namespace edsger::plugin {

struct ProcessUsage {
  std::size_t resident_bytes = 0;
  std::size_t virtual_bytes = 0;
  Seconds cpu{0};
};

ProcessUsage process_usage();

/// Opens /dev/null in place of a standard stream that is closed. The next file to be opened would
/// otherwise take its number, and with it the log.
void fill_standard_streams();

/// Makes the heap hand large blocks back to the system as soon as they are free. Call it before any
/// other thread starts.
void keep_heap_tight();

/// Hands the heap's free pages back to the system.
void return_free_memory();

/// Raises the limit on open files towards `wanted`, and returns how many of them it allows.
std::size_t allow_open_files(std::size_t wanted);

}  // namespace edsger::plugin
