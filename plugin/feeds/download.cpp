#include "plugin/feeds/download.hpp"

#include <curl/curl.h>
#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "src/base/encoding.hpp"
#include "src/base/shared_library.hpp"

namespace edsger::plugin::feeds {
namespace {

const SharedLibrary& curl() {
  static const SharedLibrary library = [] {
    SharedLibrary loaded(EDSGER_CURL_LIBRARY);
    EDSGER_LOAD(loaded, curl_global_init)(CURL_GLOBAL_DEFAULT);
    return loaded;
  }();
  return library;
}

class Transfer {
 public:
  Transfer(std::size_t max_bytes, std::stop_token stop)
      : max_bytes_(max_bytes), stop_(std::move(stop)) {
    set(CURLOPT_WRITEFUNCTION, &on_body);
    set(CURLOPT_WRITEDATA, this);
    set(CURLOPT_HEADERFUNCTION, &on_header);
    set(CURLOPT_HEADERDATA, this);
    set(CURLOPT_XFERINFOFUNCTION, &on_progress);
    set(CURLOPT_XFERINFODATA, this);
    set(CURLOPT_NOPROGRESS, 0L);
    set(CURLOPT_NOSIGNAL, 1L);
    set(CURLOPT_USERAGENT, "Edsger/" EDSGER_VERSION);
    set(CURLOPT_PROTOCOLS_STR, "http,https");
  }

  template <class Value>
  void set(CURLoption option, Value value) {
    check(EDSGER_LOAD(curl(), curl_easy_setopt)(handle_.get(), option, value));
  }

  void add_header(const std::string& line) {
    headers_.reset(EDSGER_LOAD(curl(), curl_slist_append)(headers_.release(), line.c_str()));
  }

  Download run() {
    set(CURLOPT_HTTPHEADER, headers_.get());
    const CURLcode code = EDSGER_LOAD(curl(), curl_easy_perform)(handle_.get());
    if (code == CURLE_WRITE_ERROR) throw Error(too_large(max_bytes_));
    check(code);
    curl_off_t retry_after = 0;
    const auto get = EDSGER_LOAD(curl(), curl_easy_getinfo);
    get(handle_.get(), CURLINFO_RESPONSE_CODE, &result_.status);
    get(handle_.get(), CURLINFO_RETRY_AFTER, &retry_after);
    result_.retry_after = Seconds(retry_after);
    const char* type = nullptr;
    get(handle_.get(), CURLINFO_CONTENT_TYPE, &type);
    if (type != nullptr) result_.charset = charset_in(type);
    return std::move(result_);
  }

 private:
  static void check(CURLcode code) {
    if (code != CURLE_OK) throw Error(EDSGER_LOAD(curl(), curl_easy_strerror)(code));
  }

  static std::size_t on_body(char* data, std::size_t /*one*/, std::size_t size, Transfer* self) {
    if (self->result_.body.size() + size > self->max_bytes_) return 0;
    self->result_.body.append(data, size);
    return size;
  }

  static std::size_t on_header(char* data, std::size_t /*one*/, std::size_t size, Transfer* self) {
    const std::string_view line(data, size);
    const std::string name = lower_case(line.substr(0, line.find(':')));
    const std::string_view value = trim(line.substr(line.find(':') + 1));
    Validators& validators = self->result_.validators;
    if (line.starts_with("HTTP/")) validators = {};  // those of a redirect
    if (name == "etag") validators.etag = value;
    if (name == "last-modified") validators.last_modified = value;
    return size;
  }

  static int on_progress(Transfer* self, curl_off_t, curl_off_t, curl_off_t, curl_off_t) {
    return self->stop_.stop_requested() ? 1 : 0;
  }

  std::size_t max_bytes_;
  std::stop_token stop_;
  Download result_;
  std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)> headers_{
      nullptr, EDSGER_LOAD(curl(), curl_slist_free_all)};
  std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> handle_{
      EDSGER_LOAD(curl(), curl_easy_init)(), EDSGER_LOAD(curl(), curl_easy_cleanup)};
};

class ParsedUrl {
 public:
  /// A relative link starts from the URL so far.
  void go_to(const std::string& link) {
    if (link.find('\0') != std::string::npos ||
        !set(CURLUPART_URL, link.c_str(), CURLU_NON_SUPPORT_SCHEME | CURLU_ALLOW_SPACE))
      throw Error("its link is no URL");
  }
  /// Null clears the part.
  bool set(CURLUPart part, const char* text, unsigned flags = 0) {
    return EDSGER_LOAD(curl(), curl_url_set)(handle_.get(), part, text, flags) == CURLUE_OK;
  }
  /// Empty if it has no such part.
  std::string get(CURLUPart part, unsigned flags = 0) const {
    char* text = nullptr;
    EDSGER_LOAD(curl(), curl_url_get)(handle_.get(), part, &text, flags);
    const std::unique_ptr<char, decltype(&curl_free)> owner(text, EDSGER_LOAD(curl(), curl_free));
    return text != nullptr ? text : "";
  }
  std::string origin() const {
    const std::string port = get(CURLUPART_PORT, CURLU_NO_DEFAULT_PORT);
    return lower_case(fmt::format("{}://{}{}{}", get(CURLUPART_SCHEME), get(CURLUPART_HOST),
                                  port.empty() ? "" : ":", port));
  }

 private:
  std::unique_ptr<CURLU, decltype(&curl_url_cleanup)> handle_{
      EDSGER_LOAD(curl(), curl_url)(), EDSGER_LOAD(curl(), curl_url_cleanup)};
};

}  // namespace

std::string follow_link(const std::string& page_url, const std::string& base,
                        const std::string& link) {
  ParsedUrl url;
  url.go_to(page_url);
  const std::string origin = url.origin();
  const std::string user = url.get(CURLUPART_USER);
  const std::string password = url.get(CURLUPART_PASSWORD);
  if (!base.empty()) url.go_to(base);
  url.go_to(link);
  if (url.origin() != origin) {
    throw Error(fmt::format("its link leads to {:.100}, which is not the origin of the feed's URL",
                            valid_utf8(url.origin())));
  }
  url.set(CURLUPART_USER, user.empty() ? nullptr : user.c_str());
  url.set(CURLUPART_PASSWORD, password.empty() ? nullptr : password.c_str());
  url.set(CURLUPART_FRAGMENT, nullptr);
  std::string whole;
  for (const char letter : url.get(CURLUPART_URL))
    whole += letter == ' ' ? "%20" : std::string{letter};
  return whole;
}

Download download(const std::string& url, const Subscription& feed, const Polling& polling,
                  const Validators& known, const std::stop_token& stop) {
  Transfer transfer(polling.max_bytes, stop);
  transfer.set(CURLOPT_URL, url.c_str());
  transfer.set(CURLOPT_TIMEOUT_MS, std::lround(1000 * polling.timeout.count()));
  transfer.set(CURLOPT_REDIR_PROTOCOLS_STR,
               lower_case(feed.location).starts_with("https") ? "https" : "http,https");
  // libcurl keeps a password or a token from other hosts, but would send them a header of our own.
  transfer.set(CURLOPT_FOLLOWLOCATION, feed.header.empty() ? 1L : 0L);
  transfer.set(CURLOPT_MAXREDIRS, 5L);
  if (!feed.header.empty()) transfer.add_header(feed.header);
  if (!feed.token.empty()) transfer.add_header("Authorization: Bearer " + feed.token);
  if (!feed.user.empty()) {
    transfer.set(CURLOPT_USERNAME, feed.user.c_str());
    transfer.set(CURLOPT_PASSWORD, feed.password.c_str());
  }
  // The reader unpacks it, which notices a stream that is cut short.
  transfer.add_header("Accept-Encoding: gzip");
  if (!known.etag.empty()) transfer.add_header("If-None-Match: " + known.etag);
  if (!known.last_modified.empty())
    transfer.add_header("If-Modified-Since: " + known.last_modified);
  return transfer.run();
}

Download send_request(const std::string& base_url, const Request& request) {
  constexpr long patience_s = 120;  // twice what a server lets a request wait and work
  Transfer transfer(default_size_limit, {});
  transfer.set(CURLOPT_URL, (base_url + request.target).c_str());
  transfer.set(CURLOPT_TIMEOUT, patience_s);
  transfer.set(CURLOPT_CUSTOMREQUEST, request.method.c_str());
  if (!request.body.empty()) {
    transfer.set(CURLOPT_POSTFIELDS, request.body.c_str());
    transfer.add_header("Content-Type: application/json");
  }
  for (const auto& [name, value] : request.headers)
    transfer.add_header(fmt::format("{}: {}", name, value));
  return transfer.run();
}

}  // namespace edsger::plugin::feeds
