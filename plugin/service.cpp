#include "plugin/service.hpp"

#include <fmt/format.h>

#include "edsger/base/text.hpp"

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
  return Value::parse_json(decode_text(request.body, source), source);
}

}  // namespace edsger::plugin
