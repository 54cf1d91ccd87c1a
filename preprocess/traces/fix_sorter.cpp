#include "preprocess/traces/fix_sorter.hpp"

#include <cstdlib>
#include <cstring>
#include <queue>

#include <fmt/core.h>
#include <unistd.h>

#include "edsger/base/error.hpp"

namespace edsger::preprocess {
namespace {

std::string temporary_folder() {
  const char* folder = std::getenv("TMPDIR");
  return folder != nullptr && *folder != 0 ? folder : "/tmp";
}

[[noreturn]] void fail_to_sort() {
  throw Error(fmt::format("cannot sort the traces in {}: {}; set TMPDIR to a folder with room",
                          temporary_folder(), std::strerror(errno)));
}

/// Reads or writes fixes at a position in the file, with pread or pwrite.
template <class Transfer>
void transfer_fixes(Transfer transfer, int file, std::span<KeyedFix> fixes, std::size_t position) {
  const std::span<std::byte> bytes = std::as_writable_bytes(fixes);
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t size = transfer(file, &bytes[done], bytes.size() - done,
                                  static_cast<off_t>(position * sizeof(KeyedFix) + done));
    if (size <= 0 && errno != EINTR) fail_to_sort();
    if (size > 0) done += static_cast<std::size_t>(size);
  }
}

/// A sorted part of the temporary file, and a window on it.
struct SortedRun {
  std::size_t unread;
  std::size_t end;
  std::vector<KeyedFix> window;
  std::size_t next = 0;

  std::optional<KeyedFix> take(int file) {
    constexpr std::size_t window_size = 2048;
    if (next == window.size()) {
      window.resize(std::min(window_size, end - unread));
      transfer_fixes(pread, file, window, unread);
      unread += window.size();
      next = 0;
    }
    return window.empty() ? std::nullopt : std::optional(window[next++]);
  }
};

}  // namespace

FixSorter::~FixSorter() {
  if (file_ >= 0) close(file_);
}

void FixSorter::add(const KeyedFix& fix) {
  if (fixes_.size() == capacity_) spill();
  fixes_.reserve(capacity_);  // growing would need half as much again
  fixes_.push_back(fix);
}

void FixSorter::spill() {
  if (file_ < 0) {
    std::string name = temporary_folder() + "/edsger-XXXXXX";
    file_ = mkstemp(name.data());
    if (file_ < 0) fail_to_sort();
    unlink(name.c_str());
  }
  std::sort(fixes_.begin(), fixes_.end());
  transfer_fixes(pwrite, file_, fixes_, spilled_);
  spilled_ += fixes_.size();
  fixes_.clear();
}

void FixSorter::drain(const std::function<void(const KeyedFix&)>& visit) {
  if (spilled_ == 0) {
    std::sort(fixes_.begin(), fixes_.end());
    for (const KeyedFix& fix : fixes_) visit(fix);
    return;
  }
  spill();
  fixes_.shrink_to_fit();
  merge_runs(visit);
}

void FixSorter::merge_runs(const std::function<void(const KeyedFix&)>& visit) const {
  using Head = std::pair<KeyedFix, std::size_t>;  // with the index of its run
  std::priority_queue<Head, std::vector<Head>, std::greater<>> heads;
  std::vector<SortedRun> runs;
  const auto advance = [&](std::size_t run) {
    if (const auto fix = runs[run].take(file_)) heads.emplace(*fix, run);
  };
  for (std::size_t first = 0; first < spilled_; first += capacity_) {
    runs.push_back({first, std::min(spilled_, first + capacity_)});
    advance(runs.size() - 1);
  }
  while (!heads.empty()) {
    const auto [fix, run] = heads.top();
    heads.pop();
    visit(fix);
    advance(run);
  }
}

}  // namespace edsger::preprocess
