#include <charconv>

#include <fmt/core.h>

#include "plugin/journeys/journeys.hpp"
#include "plugin/services/all.hpp"

namespace edsger::plugin {
namespace {

/// One open stream. It counts against the limit for as long as it lives.
class Listener {
 public:
  Listener(std::shared_ptr<journeys::Journeys> all, store::EventId after, std::string journey)
      : all_(std::move(all)), after_(after), journey_(std::move(journey)) {
    if (std::cmp_less(all_->registry.tally.listeners++, all_->limits.listeners)) return;
    --all_->registry.tally.listeners;
    throw ApiError(codes::too_many,
                   fmt::format("The server has {} listeners, which is its limit (--max-listeners)",
                               all_->limits.listeners),
                   {{"Retry-After", "5"}});
  }
  ~Listener() { --all_->registry.tally.listeners; }
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  std::string more() {
    constexpr std::size_t enough_bytes = 32 << 10;
    // A proxy gives up on a stream that is silent for long.
    constexpr std::chrono::seconds longest_silence(15);
    std::string text = all_->registry.events.read(after_, journey_, enough_bytes);
    const auto now = std::chrono::steady_clock::now();
    if (text.empty() && now - spoken_ > longest_silence) text = ":\n\n";
    if (!text.empty()) spoken_ = now;
    return text;
  }

 private:
  std::shared_ptr<journeys::Journeys> all_;
  store::EventId after_;
  std::string journey_;
  std::chrono::steady_clock::time_point spoken_ = std::chrono::steady_clock::now();
};

/// The header goes first, since a browser sends it when it comes back to the same URL.
std::optional<store::EventId> take_last_event(Call& call) {
  const std::string option = call.url.options.take("after").value_or("");
  const std::string_view header = call.request.header("last-event-id");
  const std::string_view text = header.empty() ? option : header;
  if (text.empty()) return std::nullopt;
  store::EventId id = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), id);
  if (error == std::errc() && end == text.end() && id >= 0) return id;
  throw ApiError(codes::invalid_query, "Last-Event-ID and 'after' take the id of an event, or 0");
}

Response answer_events(Call& call) {
  call.allow_methods({"GET"});
  if (!call.url.rest.empty()) throw ApiError(codes::invalid_url, "The path is /events/v1");
  Options& options = call.url.options;
  const std::optional<store::EventId> last = take_last_event(call);
  const std::string journey = options.take("journey").value_or("");
  const bool waits = options.take_flag("wait", true);
  options.refuse_the_rest();

  journeys::Journeys& all = *call.host.journeys;
  const journeys::EventLog& log = all.registry.events;
  Response response{.content_type = "text/event-stream", .headers = {{"X-Accel-Buffering", "no"}}};
  if (!waits) {
    all.reviewer.bring_up_to_date(journey.empty() ? std::nullopt
                                                  : std::optional<std::string_view>(journey));
    store::EventId after = last.value_or(0);
    response.body = log.read(after, journey, SIZE_MAX);
    return response;
  }
  const store::EventId after = last.value_or(log.newest());
  const auto listener = std::make_shared<Listener>(call.host.journeys, after, journey);
  // With this id, a client that is cut off before the first event misses none.
  response.body = fmt::format("retry: 1000\nid: {}\n\n", after);
  response.more = [listener] { return listener->more(); };
  return response;
}

bool is_a_stream(const Url& url) {
  return url.options.peek("wait") != "false";
}

}  // namespace

Service events_service() {
  return {"events", "v1", answer_events, is_a_stream, true};
}

}  // namespace edsger::plugin
