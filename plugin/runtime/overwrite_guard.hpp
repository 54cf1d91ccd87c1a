#pragma once

#include <string>

// Files that are overwritten in place, as `cp` does, while the server needs them.

namespace edsger::plugin {

/// Keeps whole every dataset that this process opens from now on, from its first byte. An overwrite
/// would otherwise end the server with SIGBUS or give wrong routes.
///
/// Each holds a lease on its file, so the kernel makes a writer wait while the mapping is moved to
/// a copy in memory. Where no lease can be had, that copy is made at once.
void guard_datasets();

/// Comes before each reading of a text file, since half a text may well be valid. From the second
/// time on it throws Error if a program is known to have the file open for writing, or if the file
/// is what it was the last time but breaks off inside a line. One thread at a time may call it.
void check_is_complete(const std::string& path);

}  // namespace edsger::plugin
