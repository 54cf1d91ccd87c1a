#pragma once

#include <stop_token>
#include <string>

#include "plugin/feeds/subscription.hpp"
#include "plugin/http/message.hpp"

namespace edsger::plugin::feeds {

/// What a server gave us to ask whether a publication has changed.
struct Validators {
  std::string etag;
  std::string last_modified;
};

struct Download {
  long status = 0;
  /// As it was sent, so perhaps gzipped.
  std::string body;
  /// Of its Content-Type. Empty if that names none.
  std::string charset;
  Validators validators;
  Seconds retry_after{0};
};

/// One conditional GET of a URL at the feed's origin, with its credentials. Throws Error if no
/// whole answer comes in time and within the size limit, or if `stop` is requested. No message
/// shows the URL, which may hold a key.
Download download(const std::string& url, const Subscription& feed, const Polling& polling,
                  const Validators& known, const std::stop_token& stop);

/// The URL of a link on a page, which may give its links a `base`. Throws Error, naming only the
/// origin, if that is not the page's: a publication must not send us, or our credentials,
/// elsewhere.
std::string follow_link(const std::string& page_url, const std::string& base,
                        const std::string& link);

/// Any one request to the HTTP server at a URL. It follows no redirect, and throws as above.
Download send_request(const std::string& base_url, const Request& request);

}  // namespace edsger::plugin::feeds
