#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "edsger/base/units.hpp"
#include "plugin/http/counters.hpp"
#include "plugin/http/message.hpp"

namespace edsger::plugin {

/// Each is for a whole phase, so a trickle of bytes does not put it off.
struct Timeouts {
  Seconds idle{60};
  /// From the first byte of a request.
  Seconds header{10};
  Seconds body{60};
  /// For a worker to start on a request.
  Seconds queue{30};
  Seconds write{60};
  /// For the work on a request, from when it starts.
  Seconds request{30};
  /// For the same on a thread that serves connections. A plain route takes a tenth of it or less.
  Seconds quick{0.015};
};

struct ServerOptions {
  std::string ip = "127.0.0.1";
  /// 0 takes any free port.
  std::uint16_t port = 5000;
  /// They serve the connections and the quick lane.
  int threads = 1;
  /// At most, for heavy reads and again for quick ones that turn out slow. They exist only while
  /// there is such work.
  int heavy_threads = 1;
  /// Of heavy reads, and again of publications.
  std::size_t max_queue = 128;
  /// Fewer if the limit on open files is lower.
  std::size_t max_connections = 4096;
  /// Of large bodies on their way in or out. Beyond it, only quick and small requests are taken.
  std::size_t max_buffered_bytes = 256 << 20;
  Timeouts timeouts;
  /// Where it counts, if anywhere.
  ServerCounters* counters = nullptr;
};

/// Beast throws for a longer field, where for a longer header it reports an error.
inline constexpr std::size_t max_header_bytes = (64 << 10) - 8;
inline constexpr std::size_t max_body_bytes = 64 << 20;

/// Whether an address can be reached only from this machine. Throws Error if it is no address.
bool is_loopback(const std::string& ip);

/// HTTP/1.1 with keep-alive. It serves from its construction until its destruction.
///
/// Every handler runs in a CancellationScope, which stops it at its deadline and, for a read, when
/// the client has left. A read in the quick lane has a short deadline, after which it starts again
/// on a worker, so that it holds up no other connection.
class Server {
 public:
  // Each is called from several threads at once, and throws nothing but the handler Cancelled.
  using Handler = std::function<Response(const Request&)>;
  struct Hooks {
    /// Without it, every read is quick.
    std::function<Lane(const Request&)> lane_of;
    /// For each answer, refusals too, with the time since the request was complete.
    std::function<void(const Request&, const Response&, Seconds)> answered;
    /// For a request whose body is yet to come. With an answer, the body is not read.
    std::function<std::optional<Response>(const Request&)> refuse_early;
  };

  /// Throws Error if it cannot listen.
  Server(const ServerOptions& options, Handler handler, Hooks hooks = {});
  /// Drops every connection, and stops the handlers that are running.
  ~Server();
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;

  std::uint16_t port() const;
  /// Such as http://127.0.0.1:5000
  std::string url() const;

  /// Stops listening, and closes each connection after its next answer, or soon if it is idle.
  void drain();
  bool drained() const;
  /// Stops the work on every request, now and from now on. Each is answered with `Draining`.
  void stop_work();

 private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace edsger::plugin
