#include "plugin/http/negotiation.hpp"

#include <algorithm>
#include <array>

#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "plugin/http/api_error.hpp"

namespace edsger::plugin {
namespace {

/// From a list such as "br, gzip;q=0.8, *;q=0".
bool accepts_gzip(std::string_view header) {
  const std::string encodings = lower_case(header);
  bool any = false;
  for (const std::string_view encoding : split(encodings, ',')) {
    const std::string_view name = trim(encoding.substr(0, encoding.find(';')));
    const std::size_t equals = encoding.find('=');
    const bool wanted =
        equals == std::string_view::npos || parse_number(trim(encoding.substr(equals + 1))) > 0;
    if (name == "gzip") return wanted;
    if (name == "*") any = wanted;
  }
  return any;
}

}  // namespace

Response answer_preflight(const Request& request) {
  const bool reads_by_post = Request{"POST", request.target}.reads_only();
  return {.content_type = "text/plain",
          .headers = {{"Access-Control-Allow-Methods", reads_by_post ? "POST" : "GET, HEAD"},
                      {"Access-Control-Allow-Headers", "Content-Type, X-Requested-With"},
                      {"Access-Control-Max-Age", "86400"}}};
}

void allow_any_origin(const Request& request, Response& response) {
  if (request.reads_only()) response.headers.emplace_back("Access-Control-Allow-Origin", "*");
}

void check_content_encoding(const Request& request) {
  constexpr auto known = std::to_array<std::string_view>({"", "identity", "gzip", "x-gzip"});
  if (std::ranges::count(known, lower_case(request.header("content-encoding"))) > 0) return;
  throw ApiError(codes::unsupported_encoding, "The only Content-Encoding is gzip",
                 {{"Accept-Encoding", "gzip"}});
}

void compress(const Request& request, Response& response) {
  constexpr std::size_t one_packet = 1400;
  if (response.body.size() <= one_packet || is_gzip(response.body) || response.more) return;
  response.headers.emplace_back("Vary", "Accept-Encoding");
  if (!accepts_gzip(request.header("accept-encoding"))) return;
  response.body = gzip(response.body);
  response.headers.emplace_back("Content-Encoding", "gzip");
}

}  // namespace edsger::plugin
