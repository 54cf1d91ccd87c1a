#pragma once

#include <vector>

#include "plugin/api/write_guard.hpp"
#include "plugin/service.hpp"

namespace edsger::plugin {

/// Hands each request to its service, and turns every failure into an answer. It needs no socket:
/// the server, the command line and the tests all go through it.
class Api {
 public:
  /// Starts with the built-in services. The host or the engine must outlive it.
  explicit Api(Host& host, WriteGuard guard = {});
  explicit Api(Engine& engine, WriteGuard guard = {});

  /// Before the first request.
  void add(Service service);

  // Any number of threads may call these.

  /// Throws only Cancelled, which is for whoever has set the deadline to answer.
  Response answer(const Request& request) const;
  /// The answer to a request that its head already rules out, so that its body need not be read.
  std::optional<Response> refuse_early(const Request& request) const;
  /// A request that will be refused for its path or its token is quick.
  Lane lane_of(const Request& request) const;
  /// Counts and logs an answer, also one that the server gave by itself.
  void record(const Request& request, const Response& response, Seconds duration) const;

 private:
  Response answer_or_refuse(const Request& request) const;
  Response dispatch(const Request& request) const;
  const Service& find_service(Url& url) const;

  std::shared_ptr<Host> own_host_;  // if it was given only an engine
  Host& host_;
  WriteGuard guard_;
  std::vector<Service> services_;
};

}  // namespace edsger::plugin
