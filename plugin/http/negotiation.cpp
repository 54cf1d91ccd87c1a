#include "plugin/http/negotiation.hpp"

#include <algorithm>
#include <array>

#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "plugin/http/api_error.hpp"

namespace edsger::plugin {
namespace {

/// How much a list such as "br, gzip;q=0.8, *;q=0" wants a word. Empty if it does not name it.
std::optional<double> quality_in(std::string_view header, std::string_view word) {
  const std::string list = lower_case(header);
  for (const std::string_view item : split(list, ',')) {
    const std::vector<std::string_view> parts = split(item, ';');
    if (trim(parts.front()) != word) continue;
    for (const std::string_view part : parts) {
      const std::vector<std::string_view> sides = split(part, '=');
      if (sides.size() == 2 && trim(sides[0]) == "q")
        return parse_number(trim(sides[1])).value_or(0);
    }
    return 1;
  }
  return std::nullopt;
}

bool accepts_gzip(std::string_view header) {
  return quality_in(header, "gzip").value_or(quality_in(header, "*").value_or(0)) > 0;
}

}  // namespace

bool prefers_to_json(const Request& request, std::string_view media_type) {
  const std::string_view header = request.header("accept");
  const double wanted = quality_in(header, media_type).value_or(0);
  return wanted > 0 && wanted >= quality_in(header, "application/json").value_or(0);
}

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
