#include "plugin/archive/archive.hpp"

#include "plugin/archive/folder_writer.hpp"
#include "plugin/log/log.hpp"

namespace edsger::plugin::archive {

Archive::Archive(std::filesystem::path folder, Limits limits)
    : folder_(std::move(folder)),
      limits_(limits),
      writer_(std::make_unique<FolderWriter>(folder_, limits.bytes)),
      status_{writer_->bytes(), limits.bytes},
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

Archive::~Archive() {
  thread_.request_stop();
  thread_.join();
  flush();
}

void Archive::add(std::vector<speeds::TakenReading> readings, Instant now) {
  if (readings.empty()) return;
  const std::scoped_lock lock(queue_);
  if (status_.waiting + readings.size() > limits_.waiting) {
    status_.lost += readings.size();
    if (status_.warning.empty()) status_.warning = "readings come faster than they are written";
    return;
  }
  status_.waiting += readings.size();
  if (!arrivals_.empty() && day_of(arrivals_.back().time) == day_of(now)) {
    std::ranges::move(readings, std::back_inserter(arrivals_.back().readings));
  } else {
    arrivals_.push_back({std::move(readings), now});
  }
  arrived_.notify_one();
}

bool Archive::flush() {
  const std::scoped_lock one_at_a_time(writing_);
  std::unique_lock lock(queue_);
  // What comes meanwhile is left for the next time, so that it is written in larger pieces.
  std::ranges::move(arrivals_, std::back_inserter(in_hand_));
  arrivals_.clear();
  while (!in_hand_.empty()) {
    lock.unlock();
    const Arrival& first = in_hand_.front();
    std::uint64_t written = 0;
    std::string failure;
    try {
      if (!writer_) writer_ = std::make_unique<FolderWriter>(folder_, limits_.bytes);
      writer_->write(first.readings, first.time, written);
    } catch (const std::exception& error) {
      failure = error.what();
      writer_.reset();
      log_warning("Readings could not be archived", {{"error", failure}});
    }
    lock.lock();
    status_.written += written;
    status_.warning = failure;
    if (!writer_) return false;
    status_.bytes = writer_->bytes();
    status_.waiting -= first.readings.size();
    in_hand_.pop_front();
  }
  return true;
}

Archive::Status Archive::status() const {
  const std::scoped_lock lock(queue_);
  return status_;
}

void Archive::run(const std::stop_token& stop) {
  // The pause gathers small writes, which pack badly one by one.
  constexpr std::chrono::seconds pause(1);
  constexpr std::chrono::seconds after_failure(15);
  std::unique_lock lock(queue_);
  while (arrived_.wait(lock, stop, [&] { return status_.waiting > 0; }) && !stop.stop_requested()) {
    lock.unlock();
    const bool succeeded = flush();
    lock.lock();
    arrived_.wait_for(lock, stop, succeeded ? pause : after_failure, [] { return false; });
  }
}

}  // namespace edsger::plugin::archive
