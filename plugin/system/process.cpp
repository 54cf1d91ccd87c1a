#include "plugin/system/process.hpp"

#include <algorithm>
#include <ctime>
#include <fstream>

#include <fcntl.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

namespace edsger::plugin {

ProcessUsage process_usage() {
  std::size_t mapped = 0;
  std::size_t resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  return {resident * page, mapped * page,
          Seconds(static_cast<double>(std::clock()) / CLOCKS_PER_SEC)};
}

void fill_standard_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDWR);  // it gets the lowest free number
  }
}

/// Left alone, glibc raises both limits to fit the largest block that was ever freed. Each thread
/// then keeps up to 64 MB at the end of its heap, where malloc_trim() does not reach.
void keep_heap_tight() {
#ifdef __GLIBC__
  constexpr int large = 1 << 20;  // bytes; a usual request needs no block of this size
  mallopt(M_MMAP_THRESHOLD, large);
  mallopt(M_TRIM_THRESHOLD, large);
#endif
}

void return_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

std::size_t allow_open_files(std::size_t wanted) {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  if (limit.rlim_cur < wanted) {
    limit.rlim_cur = std::min<rlim_t>(wanted, limit.rlim_max);
    setrlimit(RLIMIT_NOFILE, &limit);
    getrlimit(RLIMIT_NOFILE, &limit);
  }
  return std::min<rlim_t>(wanted, limit.rlim_cur);
}

}  // namespace edsger::plugin
