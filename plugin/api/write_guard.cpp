#include "plugin/api/write_guard.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/http/api_error.hpp"

namespace edsger::plugin {
namespace {

/// Takes a time that does not depend on where the two differ.
bool same_secret(std::string_view given, std::string_view secret) {
  unsigned difference = given.size() == secret.size() ? 0 : 1;
  for (std::size_t i = 0; i < given.size(); ++i) {
    difference |= static_cast<unsigned char>(given[i] ^ secret[i % secret.size()]);
  }
  return difference == 0;
}

/// Any site can point a name of its own at loopback, so only these show that a page is ours.
bool names_loopback(std::string_view host) {
  const std::string_view name =
      host.starts_with('[') ? host.substr(0, host.find(']') + 1) : host.substr(0, host.find(':'));
  return name == "localhost" || name == "[::1]" ||
         (name.starts_with("127.") && name.find_first_not_of("0123456789.") == std::string::npos);
}

}  // namespace

void WriteGuard::check(const Request& request) const {
  // A journey's link is a secret of its own.
  if (!request.reads_only() && !request.target.starts_with("/follow/"))
    check_sender(request, "write");
}

void WriteGuard::check_personal(const Request& request) const {
  check_sender(request, "request about journeys");
  // A browser sends a GET with no Origin: for an image, and from a site that has pointed its own
  // name at loopback.
  const std::string host = lower_case(request.header("host"));
  if (!token.empty() ||
      ((host.empty() || names_loopback(host)) && request.header("sec-fetch-site") != "cross-site"))
    return;
  throw ApiError(codes::forbidden,
                 "With no token in EDSGER_TOKEN, journeys are served only as localhost, and to no "
                 "page of another site");
}

void WriteGuard::check_sender(const Request& request, std::string_view deed) const {
  if (const std::string origin = lower_case(request.header("origin")); !origin.empty()) {
    const std::string host = lower_case(request.header("host"));
    const bool own_page = origin == "http://" + host || origin == "https://" + host;
    if (!own_page || (token.empty() && !names_loopback(host))) {
      throw ApiError(codes::forbidden,
                     fmt::format("A page from another origin may make no {}", deed));
    }
  }
  if (token.empty()) {
    if (loopback_only) return;
    throw ApiError(
        codes::forbidden,
        fmt::format("The server listens beyond loopback, so it takes a {} only if it is started "
                    "with a token in EDSGER_TOKEN",
                    deed));
  }
  constexpr std::string_view scheme = "bearer ";
  const std::string_view given = request.header("authorization");
  if (lower_case(given.substr(0, scheme.size())) != scheme ||
      !same_secret(trim(given.substr(scheme.size())), token)) {
    throw ApiError(codes::unauthorized,
                   fmt::format("A {} needs the header 'Authorization: Bearer TOKEN'", deed),
                   {{"WWW-Authenticate", "Bearer"}});
  }
}

}  // namespace edsger::plugin
