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
    if (!feed_.is_url()) {
      poll_file();
    } else {
      take(
          [&](const std::string& url, const Validators& known) {
            Download answer = download(url, feed_, polling_, known, stop);
            retry_after_ = answer.retry_after;
            return answer;
          },
          stop);
    }
    if (!pages_.publication() || pages_.publication()->fault.empty()) {
      failures_ = 0;
      return polling_.interval;
    }
    // The pages that do come are still wanted as often as ever.
    log_failure(pages_.publication()->fault);
    return std::max(polling_.interval, std::min(retry_after_, longest_retry_after));
  } catch (const std::exception& error) {
    if (stop.stop_requested()) return Seconds(0);
    log_failure(error.what());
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
    take([&](const std::string& path, const Validators& /*known*/) {
      return Download{200, read_file(path, polling_.max_bytes)};
    });
  } catch (const store::Failure&) {
    stamp_ = {};  // the file is not at fault, so it gets another try
    throw;
  }
}

void Poller::log_failure(const std::string& error) {
  if (failures_++ == 0 || last_error_ != error)
    log_error("A feed failed", {{"feed", feed_.source}, {"error", error}});
  last_error_ = error;
}

void Poller::take(const Pages::Fetch& fetch, const std::stop_token& stop) {
  const auto read = [&](const Download& page) {
    const auto engine = host_.engine();
    Publication publication =
        read_publication(page.body, polling_.max_bytes, engine->source_settings->of(feed_.source),
                         engine->dataset.time_zone(), page.charset);
    publication.first_read = engine->clock.now();
    if (!feed_.is_url()) publication.paging.next.clear();  // a file leads nowhere
    return publication;
  };
  Pages pages = pages_.fetched_again(feed_.location, polling_.max_bytes, fetch, read);
  if (stop.stop_requested()) throw Error("the server is stopping");
  const Publication& publication = *pages.publication();
  const bool is_new = pages.publication() != pages_.publication();
  const auto engine = host_.engine();
  const Instant now = engine->clock.now();
  // The same publication confirms its incidents, until it is so old that its publisher seems stuck.
  if (!is_new && now - publication.published.value_or(now) >=
                     engine->model.profile().feed_rules->stale_after) {
    engine->repository->note(feed_.source);
  } else {
    const store::Outcome outcome = engine->repository->take(feed_.source, publication, now);
    if (is_new && (!pages_.publication() || (failures_ > 0 && publication.fault.empty()))) {
      log_info(fmt::format("Feed {}: {} of {} records applied; /feeds/v1/{} says why any were not",
                           feed_.source, outcome.applied(), outcome.records, feed_.source));
      for (const std::string& note : outcome.notes)
        log_info(fmt::format("Feed {}: {}", feed_.source, note));
    }
  }
  pages_ = std::move(pages);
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
