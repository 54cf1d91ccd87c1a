#include "plugin/runtime/overwrite_guard.hpp"

#include <condition_variable>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <map>
#include <thread>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "plugin/log/log.hpp"
#include "plugin/system/descriptor.hpp"
#include "src/graph/file_mapper.hpp"

namespace edsger::plugin {
namespace {

/// It fails with EAGAIN if the file is open for writing.
bool take_lease(const Descriptor& file) {
  // The holder of a lease gets a signal, and this one is ignored by default.
  return fcntl(file.number(), F_SETSIG, SIGURG) == 0 &&
         fcntl(file.number(), F_SETLEASE, F_RDLCK) == 0;
}

class GuardedMapping {
 public:
  explicit GuardedMapping(std::string path)
      : path_(std::move(path)), file_(open(path_.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (!file_.is_open()) fail(std::strerror(errno));
    const bool is_leased = take_lease(file_);
    struct stat status {};
    fstat(file_.number(), &status);
    size_ = static_cast<std::size_t>(status.st_size);
    if (size_ == 0) fail("it is being written");
    void* const start = mmap(nullptr, size_, PROT_READ, MAP_SHARED, file_.number(), 0);
    if (start == MAP_FAILED) fail(std::strerror(errno));
    start_.reset(start, [size = size_](void* mapped) { munmap(mapped, size); });
    if (is_leased) {
      start_watcher();
    } else if (move_to_memory("the server cannot take a lease on its file") == EFAULT) {
      fail("it is being written");
    }
  }

  const void* start() const { return start_.get(); }
  std::size_t size() const { return size_; }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw Error(fmt::format("{}: cannot read: {}", path_, cause));
  }

  /// Signals are for the main thread, which may begin to wait for them only later.
  void start_watcher() {
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    watcher_ = std::jthread([this](const std::stop_token& stop) { watch(stop); });
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
  }

  void watch(const std::stop_token& stop) const {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    const auto writer_waits = [this] { return fcntl(file_.number(), F_GETLEASE) != F_RDLCK; };
    std::condition_variable_any alarm;
    while (!stop.stop_requested()) {
      if (!alarm.wait_for(lock, stop, std::chrono::milliseconds(200), writer_waits)) continue;
      move_to_memory("its file is about to be overwritten");
      break;
    }
    fcntl(file_.number(), F_SETLEASE, F_UNLCK);  // and so lets the writer go on
  }

  /// Returns errno, or 0. The kernel reads the mapping, so a file that shrinks meanwhile gives
  /// EFAULT and no signal.
  int move_to_memory(std::string_view why) const {
    const Descriptor copy(memfd_create("edsger-dataset", MFD_CLOEXEC));
    std::string_view left(static_cast<const char*>(start()), size_);
    for (ssize_t written = 0;
         !left.empty() && (written = write(copy.number(), left.data(), left.size())) > 0;) {
      left.remove_prefix(static_cast<std::size_t>(written));
    }
    // This replaces the mapping in one step, under the threads that are reading it.
    if (left.empty() && mmap(start_.get(), size_, PROT_READ, MAP_SHARED | MAP_FIXED, copy.number(),
                             0) != MAP_FAILED) {
      log_info(fmt::format("The dataset is copied to memory, as {}", why), {{"dataset", path_}});
      return 0;
    }
    const int error = errno;
    if (error != EFAULT) {
      log_warning("The dataset could not be copied to memory: its file must not be overwritten",
                  {{"dataset", path_}, {"error", std::strerror(error)}});
    }
    return error;
  }

  std::string path_;
  Descriptor file_;
  std::size_t size_ = 0;
  std::shared_ptr<void> start_;
  std::jthread watcher_;
};

graph::MappedFile map_guarded(const std::string& path) {
  const auto mapping = std::make_shared<const GuardedMapping>(path);
  return {{mapping, mapping->start()}, mapping->size()};
}

}  // namespace

void guard_datasets() {
  graph::map_block_files_with(map_guarded);
}

void check_is_complete(const std::string& path) {
  static std::map<std::string, std::string> last_texts;
  std::error_code missing;
  if (!std::filesystem::is_regular_file(path, missing)) return;
  constexpr std::size_t largest = 64 << 20;  // above the limit of any reader
  const std::string text = read_file(path, largest);
  const auto [entry, is_first] = last_texts.try_emplace(path, text);
  if (is_first) return;
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (file.is_open() && !take_lease(file) && errno == EAGAIN)
    throw Error(fmt::format("{}: a program is still writing it", path));
  const std::string_view last = entry->second;
  if (last.starts_with(text) && !text.ends_with('\n') && !trim(last.substr(text.size())).empty())
    throw Error(
        fmt::format("{}: it seems cut short; if it is whole, end it with a line break", path));
  entry->second = text;
}

}  // namespace edsger::plugin
