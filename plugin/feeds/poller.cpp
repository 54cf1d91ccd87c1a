#include "plugin/feeds/poller.hpp"

#include <condition_variable>

#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "edsger/traffic/feed_rules.hpp"
#include "plugin/log/log.hpp"
#include "plugin/store/repository.hpp"

namespace edsger::plugin::feeds {

Poller::Poller(const Host& host, Subscription feed, const Polling& polling)
    : host_(host), feed_(std::move(feed)), polling_(polling) {
  // Looking at a file costs nothing.
  if (!feed_.is_url()) polling_.interval = std::min(polling_.interval, Seconds(1));
  host_.engine()->repository->note(feed_.source);
}

Seconds Poller::poll(const std::stop_token& stop) {
  constexpr Seconds longest_back_off(600);
  constexpr Seconds longest_retry_after(3600);
  retry_after_ = Seconds(0);
  try {
    feed_.is_url() ? poll_url(stop) : poll_file();
    failures_ = 0;
    return polling_.interval;
  } catch (const std::exception& error) {
    if (stop.stop_requested()) return Seconds(0);
    if (failures_++ == 0 || last_error_ != error.what()) {
      log_error("A feed failed", {{"feed", feed_.source}, {"error", error.what()}});
    }
    last_error_ = error.what();
    host_.engine()->repository->note(feed_.source, last_error_);
    // The publisher is not at fault, so there is no reason to ask it less often.
    if (dynamic_cast<const store::Failure*>(&error) != nullptr) return polling_.interval;
  }
  if (!feed_.is_url()) return polling_.interval;
  const Seconds back_off = polling_.interval * std::exp2(std::min(failures_ - 1, 30));
  return std::max({polling_.interval, std::min(back_off, longest_back_off),
                   std::min(retry_after_, longest_retry_after)});
}

/// A file that nobody writes is a silent feed: it confirms nothing.
void Poller::poll_file() {
  std::error_code missing;
  const std::pair stamp(std::filesystem::last_write_time(feed_.location, missing),
                        std::filesystem::file_size(feed_.location, missing));
  if (std::exchange(stamp_, stamp) == stamp) return;
  try {
    take(read_file(feed_.location, polling_.max_bytes));
  } catch (const store::Failure&) {
    stamp_ = {};  // the file is not at fault, so it gets another try
    throw;
  }
}

void Poller::poll_url(const std::stop_token& stop) {
  Download answer = download(feed_, polling_, validators_, stop);
  retry_after_ = answer.retry_after;
  if (answer.status == 304 && last_) return repeat();
  if (answer.status != 200) throw Error(fmt::format("the server answered {}", answer.status));
  take(answer.body);
  validators_ = std::move(answer.validators);
}

void Poller::take(std::string_view bytes) {
  const std::size_t hash = std::hash<std::string_view>()(bytes);
  if (last_ && hash == hash_) return repeat();
  const auto engine = host_.engine();
  Publication publication =
      read_publication(bytes, polling_.max_bytes, engine->source_settings->of(feed_.source),
                       engine->dataset.time_zone());
  publication.first_read = engine->clock.now();
  const store::Outcome outcome =
      host_.engine()->repository->take(feed_.source, publication, host_.engine()->clock.now());
  if (!last_ || failures_ > 0) {
    log_info(fmt::format("Feed {}: {} of {} records applied; /feeds/v1/{} says why any were not",
                         feed_.source, outcome.applied(), outcome.records, feed_.source));
    for (const std::string& note : publication.notes)
      log_info(fmt::format("Feed {}: {}", feed_.source, note));
  }
  last_ = std::move(publication);
  hash_ = hash;
}

/// The same publication confirms its incidents, until it is so old that its publisher seems stuck.
void Poller::repeat() {
  const Instant now = host_.engine()->clock.now();
  const Seconds stale_after = host_.engine()->model.profile().feed_rules->stale_after;
  if (last_ && now - last_->published.value_or(now) < stale_after) {
    host_.engine()->repository->take(feed_.source, *last_, now);
  } else {
    host_.engine()->repository->note(feed_.source);
  }
}

std::jthread follow(const Host& host, Subscription feed, const Polling& polling) {
  const bool is_file = !feed.is_url();
  Poller poller(host, std::move(feed), polling);
  Seconds pause = is_file ? poller.poll() : Seconds(0);
  return std::jthread([poller = std::move(poller), pause](const std::stop_token& stop) mutable {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any alarm;
    while (!alarm.wait_for(lock, stop, pause, [&] { return stop.stop_requested(); })) {
      pause = poller.poll(stop);
    }
  });
}

}  // namespace edsger::plugin::feeds
