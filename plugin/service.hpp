#pragma once

#include <functional>
#include <initializer_list>
#include <string>

#include "edsger/base/json_writer.hpp"
#include "edsger/base/value.hpp"
#include "edsger/routing/router.hpp"
#include "plugin/http/api_error.hpp"
#include "plugin/http/url.hpp"
#include "plugin/runtime/host.hpp"

namespace edsger::plugin {

/// One request, as a service sees it.
struct Call {
  const Request& request;
  /// Its `rest` is what follows the service's name and version.
  Url url;
  Engine& engine;
  /// The traffic and the time for the whole request.
  const traffic::Snapshot& snapshot;
  Instant now;
  /// This thread's.
  routing::Router& router;
  const Host& host;

  /// Throws ApiError for any other method. GET stands for HEAD too.
  void allow_methods(std::initializer_list<std::string_view> methods) const;
  /// The body as it came, unless its Content-Type names a charset that it must be converted from.
  /// It is then unpacked too. Throws Error if that fails, or gives more than `max_bytes`.
  std::string body_in_utf8(std::string_view source, std::size_t max_bytes) const;
  /// Throws Error if the body is not JSON. Read a long list in it with Value::for_each_item.
  Value json_body() const;
};

/// A plugin: it answers every path that starts with its name.
struct Service {
  std::string name;
  /// The segment that must follow the name, such as "v1". Empty if there is none.
  std::string version;
  /// Reports failure by throwing. It runs on several threads at once.
  std::function<Response(Call&)> answer;
  /// Whether a read should take no more than a few routes' time, so that it may start on the
  /// threads that serve the connections. If it does take longer, it starts again on a worker.
  /// Without this every read counts as heavy, and waits for a worker.
  bool (*is_quick)(const Url&) = nullptr;
  /// It tells where people are, so only those who may write may read it.
  bool is_personal = false;
};

inline bool always_quick(const Url& /*url*/) {
  return true;
}

/// A response of {"code": "Ok", ...}, whose other members `write(json)` adds.
template <class Write>
Response ok(Write&& write) {
  Response response;
  JsonWriter json(response.body);
  json.begin_object().key("code").string("Ok");
  write(json);
  json.end_object();
  return response;
}

}  // namespace edsger::plugin
