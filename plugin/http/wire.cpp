#include "plugin/http/wire.hpp"

#include <algorithm>
#include <ctime>
#include <utility>  // Boost 1.74's Asio uses std::exchange without it

#include <boost/beast/http/basic_parser.hpp>
#include <boost/beast/http/status.hpp>
#include <fmt/chrono.h>

#include "edsger/base/text.hpp"
#include "plugin/http/api_error.hpp"
#include "plugin/http/server.hpp"

namespace edsger::plugin {
namespace {

namespace http = boost::beast::http;
using boost::beast::error_code;
using Text = boost::beast::string_view;

/// All that an idle connection keeps, and enough for most requests.
constexpr std::size_t small_buffer = 1024;
constexpr std::size_t body_buffer = 32 << 10;
constexpr std::size_t most_headers = 256;

std::string_view view(Text text) {
  return {text.data(), text.size()};
}

ApiError refusal(error_code error) {
  if (error == http::error::header_limit) {
    return {codes::too_big, fmt::format("The URL and headers exceed {} bytes or {} lines",
                                        max_header_bytes, most_headers)};
  }
  if (error == http::error::body_limit) {
    return {codes::too_big, fmt::format("The body exceeds {} bytes", max_body_bytes)};
  }
  return {codes::invalid_url, "Not a valid HTTP request: " + error.message()};
}

/// A proxy is sent the whole URL as the target, and a server must take that too (RFC 9112, 3.2.2).
/// Its host counts, and not the header's.
void take_absolute_form(Request& request) {
  std::string& target = request.target;
  const std::size_t scheme = target.starts_with('/') ? 0 : target.find("://");
  const std::string name = lower_case(std::string_view(target).substr(0, scheme));
  if (scheme == std::string::npos || (name != "http" && name != "https")) return;
  const std::size_t start = scheme + 3;
  const std::size_t path = std::min(target.find_first_of("/?", start), target.size());
  request.headers.emplace(request.headers.begin(), "host", target.substr(start, path - start));
  target.erase(0, path);
  if (!target.starts_with('/')) target.insert(target.begin(), '/');
}

/// What RFC 9112 asks of a header beyond its syntax (3.2 and 6.1).
void check_header(const Request& request, int version) {
  const auto count = [&](std::string_view name) {
    return std::ranges::count(request.headers, name, &Headers::value_type::first);
  };
  const std::string_view host = request.header("host");
  if (count("host") > 1 || (version >= 11 && count("host") == 0) ||
      host.find_first_of(" \t/?#@") != std::string_view::npos) {
    throw ApiError(codes::invalid_url, "Not a valid HTTP request: it needs one Host header");
  }
  const auto codings = count("transfer-encoding");
  if (codings == 0) return;
  // Where such a body ends is in doubt, and a proxy may have decided otherwise.
  const std::string coding = lower_case(request.header("transfer-encoding"));
  if (version < 11 || codings > 1 || count("content-length") > 0 || !coding.ends_with("chunked")) {
    throw ApiError(codes::invalid_url, "Not a valid HTTP request: its length is unclear");
  }
  if (coding != "chunked") {
    throw ApiError(codes::not_implemented, "The only Transfer-Encoding is chunked");
  }
}

/// Such as "Tue, 10 Mar 2026 12:00:00 GMT". It is made once a second.
const std::string& date_now() {
  thread_local std::time_t made = 0;
  thread_local std::string text;
  if (const std::time_t now = std::time(nullptr); std::exchange(made, now) != now) {
    text = fmt::format("{:%a, %d %b %Y %H:%M:%S} GMT", fmt::gmtime(now));
  }
  return text;
}

}  // namespace

/// Beast's parser for one request, writing straight into ours.
class RequestReader::Parser final : public http::basic_parser<true> {
 public:
  explicit Parser(Request& request) : request_(request) {
    header_limit(max_header_bytes);
    body_limit(max_body_bytes);
  }

  int version = 0;  // 11 for HTTP/1.1
  bool expects_continue = false;

 private:
  void on_request_impl(http::verb, Text method, Text target, int number, error_code&) override {
    version = number;
    request_.method = view(method);
    request_.target = view(target);
  }
  void on_field_impl(http::field field, Text name, Text value, error_code& error) override {
    if (is_header_done()) return;  // a trailer
    if (request_.headers.size() == most_headers) error = http::error::header_limit;
    if (field == http::field::expect && version >= 11) {
      expects_continue = lower_case(view(value)) == "100-continue";
    }
    request_.headers.emplace_back(lower_case(view(name)), view(value));
  }
  std::size_t on_body_impl(Text body, error_code&) override {
    // Growing by steps would leave copies behind. But a mere claim of a length earns no memory.
    constexpr std::size_t earnest = 1 << 20;
    if (request_.body.size() > earnest) request_.body.reserve(content_length().value_or(0));
    request_.body += view(body);
    return body.size();
  }
  std::size_t on_chunk_body_impl(std::uint64_t, Text body, error_code& error) override {
    return on_body_impl(body, error);
  }
  void on_response_impl(int, Text, int, error_code&) override {}
  void on_header_impl(error_code&) override {}
  void on_body_init_impl(const boost::optional<std::uint64_t>&, error_code&) override {}
  void on_chunk_header_impl(std::uint64_t, Text, error_code&) override {}
  void on_finish_impl(error_code&) override {}

  Request& request_;
};

RequestReader::RequestReader()
    : parser_(std::make_unique<Parser>(request_)), buffer_(small_buffer) {}

RequestReader::~RequestReader() = default;

std::span<char> RequestReader::space() {
  const bool was_full = end_ == buffer_.size();
  if (begin_ > 0) std::copy(buffer_.data() + begin_, buffer_.data() + end_, buffer_.data());
  end_ -= std::exchange(begin_, 0);
  if (end_ == buffer_.size() || (was_full && buffer_.size() < body_buffer)) {
    buffer_.resize(2 * buffer_.size());
  }
  return std::span(buffer_).subspan(end_);
}

RequestReader::Progress RequestReader::parse() {
  Parser& parser = *parser_;
  // Some clients send an empty line after a body (RFC 9112, 2.2).
  while (!parser.got_some() && begin_ < end_ &&
         (buffer_[begin_] == '\r' || buffer_[begin_] == '\n')) {
    ++begin_;
    ++header_bytes_;
  }
  const bool had_header = parser.is_header_done();
  error_code error;
  while (begin_ < end_ && !parser.is_done() && !error) {
    const bool in_header = !parser.is_header_done();
    const std::size_t used =
        parser.put(boost::asio::const_buffer(buffer_.data() + begin_, end_ - begin_), error);
    begin_ += used;
    if (in_header) header_bytes_ += used;
  }
  if (error && error != http::error::need_more) throw refusal(error);
  // Beast 1.74 holds its limits only against what it is given in one call.
  if (header_bytes_ + (error ? end_ - begin_ : 0) > max_header_bytes) {
    throw refusal(http::error::header_limit);
  }
  if (!parser.is_header_done()) return parser.got_some() ? Progress::in_header : Progress::nothing;
  if (!had_header) {
    if (parser.content_length().value_or(0) > max_body_bytes)
      throw refusal(http::error::body_limit);
    check_header(request_, parser.version);
    take_absolute_form(request_);
    valid_ = true;
  }
  if (parser.is_done()) return Progress::complete;
  return std::exchange(parser.expects_continue, false) ? Progress::awaits_continue
                                                       : Progress::in_body;
}

bool RequestReader::keep_alive() const {
  return valid_ && parser_->is_done() && parser_->keep_alive();
}

bool RequestReader::takes_chunks() const {
  return parser_->version >= 11;
}

void RequestReader::next() {
  std::destroy_at(parser_.get());  // Beast's parser cannot be reset
  std::construct_at(parser_.get(), request_);
  header_bytes_ = 0;
  valid_ = false;
  request_.method = "GET";
  request_.target.clear();
  request_.headers.clear();
  std::string().swap(request_.body);
  if (begin_ < end_) return;
  begin_ = end_ = 0;
  if (buffer_.size() == small_buffer) return;
  buffer_ = std::vector<char>(small_buffer);
  request_.target.shrink_to_fit();
}

void write_head(std::string& head, const Response& response, bool keep_alive, bool chunked) {
  head.assign("HTTP/1.1 ").append(std::to_string(response.status)).append(" ");
  head.append(view(http::obsolete_reason(http::status(response.status))));
  head.append("\r\nDate: ").append(date_now());
  head.append("\r\nContent-Type: ").append(response.content_type);
  if (chunked) head.append("\r\nTransfer-Encoding: chunked");
  if (!response.more)
    head.append("\r\nContent-Length: ").append(std::to_string(response.body.size()));
  head.append(keep_alive ? "\r\nConnection: keep-alive\r\n" : "\r\nConnection: close\r\n");
  for (const auto& [name, value] : response.headers) {
    head.append(name).append(": ").append(value).append("\r\n");
  }
  head.append("\r\n");
}

std::string as_chunk(std::string_view bytes) {
  return fmt::format("{:x}\r\n{}\r\n", bytes.size(), bytes);
}

}  // namespace edsger::plugin
