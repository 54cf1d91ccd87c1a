#include "plugin/service.hpp"

#include <fmt/format.h>

#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "plugin/http/server.hpp"
#include "src/base/encoding.hpp"

namespace edsger::plugin {

void Call::allow_methods(std::initializer_list<std::string_view> methods) const {
  const std::string_view method = request.method;
  if (std::ranges::count(methods, method == "HEAD" ? "GET" : method) > 0) return;
  const std::string allowed = fmt::format("{}", fmt::join(methods, ", "));
  throw ApiError(codes::method_not_allowed, fmt::format("This path takes {}", allowed),
                 {{"Allow", allowed}});
}

std::string Call::body_in_utf8(std::string_view source, std::size_t max_bytes) const {
  const std::string charset = charset_in(request.header("content-type"));
  if (charset.empty() || charset == "utf-8") return request.body;
  const std::string plain =
      is_gzip(request.body) ? gunzip(request.body, source, max_bytes) : request.body;
  return transcode(plain, charset, source).text.value_or(request.body);
}

Value Call::json_body() const {
  constexpr std::string_view source = "body";
  std::string text = body_in_utf8(source, max_body_bytes);
  if (is_gzip(text)) text = gunzip(text, source, max_body_bytes);
  text = decode_text(text, source);
  return Value::parse_json_lazily(std::move(text), source);
}

}  // namespace edsger::plugin
