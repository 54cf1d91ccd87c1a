#pragma once

#include <filesystem>
#include <thread>

#include "plugin/feeds/pages.hpp"
#include "plugin/runtime/host.hpp"

namespace edsger::plugin::feeds {

/// Follows one feed, a poll at a time.
class Poller {
 public:
  /// The host must outlive it.
  Poller(const Host& host, Subscription feed, const Polling& polling);

  /// Takes what is new, or else notes and logs the failure. Returns the time until the next poll.
  Seconds poll(const std::stop_token& stop = {});

 private:
  void poll_file();
  /// `fetch` gets the feed's pages.
  void take(const Pages::Fetch& fetch, const std::stop_token& stop = {});
  void log_failure(const std::string& error);

  const Host& host_;
  Subscription feed_;
  Polling polling_;
  int failures_ = 0;
  std::string last_error_;
  Seconds retry_after_{0};
  /// The last that were taken.
  Pages pages_;
  /// Of the file when it was last read: its time and its size.
  std::pair<std::filesystem::file_time_type, std::uintmax_t> stamp_;
};

/// Polls until the thread is stopped. Each feed has a thread, so that a stall holds up no other.
/// A file is read before this returns.
std::jthread follow(const Host& host, Subscription feed, const Polling& polling);

}  // namespace edsger::plugin::feeds
