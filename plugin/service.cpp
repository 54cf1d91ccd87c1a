#include "plugin/service.hpp"

#include <fmt/format.h>

#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "plugin/http/server.hpp"

namespace edsger::plugin {

void Call::allow_methods(std::initializer_list<std::string_view> methods) const {
  const std::string_view method = request.method;
  if (std::ranges::count(methods, method == "HEAD" ? "GET" : method) > 0) return;
  const std::string allowed = fmt::format("{}", fmt::join(methods, ", "));
  throw ApiError(codes::method_not_allowed, fmt::format("This path takes {}", allowed),
                 {{"Allow", allowed}});
}

Value Call::json_body() const {
  constexpr std::string_view source = "body";
  std::string text = is_gzip(request.body)
                         ? decode_text(gunzip(request.body, source, max_body_bytes), source)
                         : decode_text(request.body, source);
  return Value::parse_json_lazily(std::move(text), source);
}

}  // namespace edsger::plugin
