#include "plugin/services/all.hpp"

namespace edsger::plugin {
namespace {

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Woverlength-strings"
/// plugin/api/openapi.json, which test/plugin/check-openapi holds against the real answers.
constexpr std::string_view description =
#include "openapi.inc"
    ;
#pragma GCC diagnostic pop

Response answer_openapi(Call& call) {
  call.allow_methods({"GET"});
  if (!call.url.rest.empty()) throw ApiError(codes::invalid_url, "The path is /openapi.json");
  call.url.options.refuse_the_rest();
  return {.body = std::string(description)};
}

}  // namespace

Service openapi_service() {
  return {"openapi.json", "", answer_openapi, always_quick};
}

}  // namespace edsger::plugin
