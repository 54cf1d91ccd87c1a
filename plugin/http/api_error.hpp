#pragma once

#include <string>
#include <string_view>

#include "edsger/base/error.hpp"
#include "plugin/http/message.hpp"

namespace edsger::plugin {

struct ErrorCode {
  std::string_view name;
  int status;
};

namespace codes {

// OSRM's.
inline constexpr ErrorCode invalid_url{"InvalidUrl", 400};
inline constexpr ErrorCode invalid_service{"InvalidService", 400};
inline constexpr ErrorCode invalid_version{"InvalidVersion", 400};
inline constexpr ErrorCode invalid_query{"InvalidQuery", 400};
inline constexpr ErrorCode invalid_options{"InvalidOptions", 400};
inline constexpr ErrorCode invalid_value{"InvalidValue", 400};
inline constexpr ErrorCode no_segment{"NoSegment", 400};
inline constexpr ErrorCode no_route{"NoRoute", 400};
inline constexpr ErrorCode no_match{"NoMatch", 400};
inline constexpr ErrorCode no_trips{"NoTrips", 400};
inline constexpr ErrorCode too_big{"TooBig", 400};
// Ours.
inline constexpr ErrorCode unauthorized{"Unauthorized", 401};
inline constexpr ErrorCode forbidden{"Forbidden", 403};
inline constexpr ErrorCode not_found{"NotFound", 404};
inline constexpr ErrorCode method_not_allowed{"MethodNotAllowed", 405};
inline constexpr ErrorCode timeout{"Timeout", 408};
inline constexpr ErrorCode no_advice{"NoAdvice", 409};
inline constexpr ErrorCode unsupported_encoding{"UnsupportedEncoding", 415};
inline constexpr ErrorCode too_many{"TooMany", 429};
/// Nobody receives it: it is for the log and the metrics, by nginx's convention.
inline constexpr ErrorCode client_left{"ClientLeft", 499};
inline constexpr ErrorCode internal_error{"InternalError", 500};
inline constexpr ErrorCode not_implemented{"NotImplemented", 501};
inline constexpr ErrorCode deadline_exceeded{"DeadlineExceeded", 503};
inline constexpr ErrorCode overloaded{"Overloaded", 503};
inline constexpr ErrorCode draining{"Draining", 503};
inline constexpr ErrorCode not_stored_now{"NotStored", 503};
inline constexpr ErrorCode not_stored{"NotStored", 507};

}  // namespace codes

/// Ends a request with {"code": ..., "message": ...}.
class ApiError : public Error {
 public:
  ApiError(ErrorCode code, const std::string& message, Headers headers = {})
      : Error(message), code_(code), headers_(std::move(headers)) {}

  Response response() const;

 private:
  ErrorCode code_;
  Headers headers_;
};

}  // namespace edsger::plugin
