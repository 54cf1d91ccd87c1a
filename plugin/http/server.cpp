#include "plugin/http/server.hpp"

#include <array>
#include <limits>
#include <thread>
#include <utility>  // Boost 1.74's Asio uses std::exchange without it

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/strand.hpp>
#include <boost/asio/write.hpp>
#include <fmt/core.h>
#include <poll.h>

#include "edsger/base/cancellation.hpp"
#include "plugin/http/api_error.hpp"
#include "plugin/http/connection_registry.hpp"
#include "plugin/http/negotiation.hpp"
#include "plugin/http/wire.hpp"
#include "plugin/http/workers.hpp"
#include "plugin/log/log.hpp"
#include "plugin/system/process.hpp"

namespace edsger::plugin {
namespace {

namespace asio = boost::asio;
using namespace std::chrono_literals;
using asio::ip::tcp;
using boost::system::error_code;

using Executor = asio::io_context::executor_type;
using Socket = asio::basic_stream_socket<tcp, Executor>;
using Phase = ConnectionRegistry::Phase;
using Progress = RequestReader::Progress;

asio::ip::address parse_address(const std::string& ip) {
  error_code error;
  asio::ip::address address = asio::ip::make_address(ip == "localhost" ? "127.0.0.1" : ip, error);
  if (error) throw Error(fmt::format("'{}' is not an IP address", ip));
  return address;
}

std::size_t connection_cap(std::size_t wanted) {
  // For datasets, the store, feeds, and connections that have been dismissed and are yet to close.
  constexpr std::size_t other_files = 96;
  const std::size_t files = allow_open_files(wanted + other_files);
  if (files == wanted + other_files) return wanted;
  const std::size_t cap = std::min(wanted, files - std::min(other_files, files / 2));
  log_warning("The limit on open files lowers the cap on connections",
              {{"max_connections", static_cast<std::int64_t>(cap)}});
  return cap;
}

constexpr std::size_t any_number = std::numeric_limits<std::size_t>::max();

/// What the connections of a server have in common.
struct Shared {
  const ServerOptions options;
  const Server::Handler handler;
  const Server::Hooks hooks;
  ServerCounters own_counters;
  ServerCounters& counters = options.counters != nullptr ? *options.counters : own_counters;
  std::atomic<bool> draining = false;
  ConnectionRegistry registry{options.timeouts, connection_cap(options.max_connections), counters};
  asio::io_context context{options.threads};
  /// By lane. The quick lane's take the reads that turn out slow, which thus wait for no heavy one.
  /// Those, writes and fixes are small, so only the cap on connections bounds their queues.
  std::array<Workers, 5> workers{
      Workers(static_cast<std::size_t>(options.heavy_threads), any_number, counters),
      Workers(static_cast<std::size_t>(options.heavy_threads), options.max_queue, counters),
      Workers(1, any_number, counters), Workers(1, options.max_queue, counters),
      Workers(1, any_number, counters)};
};

/// One client. It has one operation or job under way at a time, and the last of them frees it.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(Socket socket, Shared& shared)
      : socket_(std::move(socket)),
        shared_(shared),
        entry_(shared.registry, socket_.native_handle()) {}
  ~Connection() { count_buffered(0); }

  void read() {
    const std::span<char> space = reader_.space();
    socket_.async_read_some(asio::buffer(space.data(), space.size()),
                            [self = shared_from_this()](error_code error, std::size_t bytes) {
                              self->reader_.filled(bytes);
                              if (!error || self->entry_.dismissed()) self->proceed();
                            });
  }

  void shed(ServerCounters::Count& count, const std::string& cause) {
    ++count;
    refuse({codes::overloaded, cause + "; try again shortly", {{"Retry-After", "1"}}});
  }

 private:
  void proceed() {
    Progress progress{};
    try {
      progress = reader_.parse();
    } catch (const ApiError& error) {
      return refuse(error);
    }
    count_buffered(reader_.request().body.size());
    if (progress == Progress::complete) return answer();
    if (entry_.dismissed()) {
      if (progress != Progress::nothing) refuse({codes::timeout, "The request came too slowly"});
      return;
    }
    if (buffered_ > 0 && short_of_memory()) return shed_for_memory();
    if (progress > Progress::in_header && shared_.hooks.refuse_early) {
      if (auto refusal = shared_.hooks.refuse_early(reader_.request())) return send(*refusal);
    }
    entry_.enter(progress == Progress::nothing     ? Phase::idle
                 : progress == Progress::in_header ? Phase::header
                                                   : Phase::body);
    if (progress != Progress::awaits_continue) return read();
    head_ = "HTTP/1.1 100 Continue\r\n\r\n";
    write(&Connection::read);
  }

  void answer() {
    entry_.enter(Phase::working);
    const Request& request = reader_.request();
    const Lane lane = shared_.hooks.lane_of  ? shared_.hooks.lane_of(request)
                      : request.reads_only() ? Lane::quick
                                             : Lane::write;
    if (lane == Lane::quick) {
      if (auto response = handle({}, shared_.options.timeouts.quick))
        return send(std::move(*response));
      ++shared_.counters.moved_to_worker;
    }
    if (lane <= Lane::heavy && short_of_memory()) return shed_for_memory();
    // A write goes on without its client, which may have had no use for the answer.
    on_worker_ = true;
    const auto job = [self = shared_from_this(),
                      stop = entry_.begin_work(request.reads_only())](bool in_time) {
      if (in_time) return self->work(stop);
      self->shed(self->shared_.counters.shed_queue_timeout, "The request waited too long");
    };
    if (shared_.workers.at(static_cast<std::size_t>(lane)).submit(job)) return;
    shed(shared_.counters.shed_queue_full, "Too many heavy requests are waiting");
  }

  /// Empty if the handler was stopped.
  std::optional<Response> handle(const std::stop_token& stop, Seconds time) const {
    using Steady = std::chrono::steady_clock;
    if (stop.stop_requested()) return std::nullopt;
    try {
      const CancellationScope scope(stop, Steady::now() + duration_cast<Steady::duration>(time));
      return shared_.handler(reader_.request());
    } catch (const Cancelled&) {
      return std::nullopt;
    }
  }

  void work(const std::stop_token& stop) {
    const Seconds time = shared_.options.timeouts.request;
    ServerCounters& counters = shared_.counters;
    if (auto response = handle(stop, time)) return send(std::move(*response));
    if (!stop.stop_requested()) {
      ++counters.stopped_at_deadline;
      refuse({codes::deadline_exceeded,
              fmt::format("The request was stopped at the server's limit of {} s "
                          "(--request-timeout); ask for less at once",
                          time.count())});
    } else if (shared_.registry.work_is_stopped()) {
      ++counters.stopped_for_drain;
      refuse({codes::draining,
              "The server is stopping; send the request again",
              {{"Retry-After", "1"}}});
    } else {
      ++counters.stopped_client_left;
      refuse({codes::client_left, "The client has left"});
    }
  }

  void refuse(const ApiError& error) {
    Response response = error.response();
    allow_any_origin(reader_.request(), response);
    send(std::move(response));
  }

  void send(Response response) {
    entry_.enter(Phase::working);
    const Request& request = reader_.request();
    if (shared_.hooks.answered) shared_.hooks.answered(request, response, entry_.time_in_phase());
    const bool keep_alive =
        reader_.keep_alive() && !shared_.draining && !entry_.dismissed() && !response.more;
    chunked_ = response.more && reader_.takes_chunks();
    write_head(head_, response, keep_alive, chunked_);
    if (std::exchange(on_worker_, false)) head_.erase(0, entry_.end_work());
    if (request.method != "HEAD") {
      body_ =
          chunked_ && !response.body.empty() ? as_chunk(response.body) : std::move(response.body);
      more_ = std::move(response.more);
    }
    reader_.next();
    count_buffered(body_.size());
    entry_.enter(Phase::sending);
    write(more_ ? &Connection::stream : keep_alive ? &Connection::proceed : &Connection::close);
  }

  /// Asks for more of a body only when the last has been sent, so a slow client costs no memory.
  void stream() {
    constexpr auto pause = 25ms;
    entry_.enter(Phase::working);
    const bool ends = shared_.draining || entry_.dismissed() || has_hung_up();
    if (const std::string bytes = ends ? "" : more_(); ends || !bytes.empty()) {
      if (ends) more_ = nullptr;
      head_ = chunked_ ? as_chunk(bytes) : bytes;
      entry_.enter(Phase::sending);
      return write(ends ? &Connection::close : &Connection::stream);
    }
    const auto timer = std::make_shared<asio::steady_timer>(socket_.get_executor(), pause);
    timer->async_wait(
        [self = shared_from_this(), timer](error_code /*never cancelled*/) { self->stream(); });
  }

  bool has_hung_up() {
    pollfd socket{.fd = socket_.native_handle(), .events = POLLRDHUP};
    return poll(&socket, 1, 0) == 1;
  }

  void write(void (Connection::*next)()) {
    asio::async_write(socket_, std::array{asio::buffer(head_), asio::buffer(body_)},
                      [self = shared_from_this(), next](error_code error, std::size_t /*bytes*/) {
                        std::string().swap(self->body_);
                        self->count_buffered(0);
                        if (!error) (*self.*next)();
                      });
  }

  /// Closing with unread input would reset the connection before the client has the answer.
  void close() {
    error_code ignored;
    socket_.shutdown(Socket::shutdown_send, ignored);
    entry_.enter(Phase::closing);
    head_.resize(4096);
    discard_input();
  }

  void discard_input() {
    socket_.async_read_some(asio::buffer(head_),
                            [self = shared_from_this()](error_code error, std::size_t /*bytes*/) {
                              if (!error && !self->entry_.dismissed()) self->discard_input();
                            });
  }

  /// Small bodies are bounded by the cap on connections, and do not count.
  void count_buffered(std::size_t bytes) {
    const auto large = static_cast<std::int64_t>(bytes > max_header_bytes ? bytes : 0);
    if (large != buffered_) shared_.counters.buffered_bytes += large - buffered_;
    buffered_ = large;
  }

  bool short_of_memory() const {
    return std::cmp_greater(shared_.counters.buffered_bytes.load(),
                            shared_.options.max_buffered_bytes);
  }

  void shed_for_memory() {
    shed(shared_.counters.shed_memory, "Too many large bodies are under way");
  }

  Socket socket_;
  Shared& shared_;
  ConnectionRegistry::Entry entry_;
  RequestReader reader_;
  std::string head_;
  std::string body_;
  std::int64_t buffered_ = 0;
  bool on_worker_ = false;
  std::function<std::string()> more_;
  bool chunked_ = false;
};

}  // namespace

bool is_loopback(const std::string& ip) {
  return parse_address(ip).is_loopback();
}

struct Server::Implementation {
  Shared shared;
  /// For the acceptor and the timer.
  asio::strand<Executor> strand = asio::make_strand(shared.context);
  tcp::acceptor acceptor{strand};
  asio::steady_timer timer{strand};
  tcp::endpoint endpoint;
  bool accepting = false;
  std::atomic<bool> closed = false;
  std::vector<std::jthread> threads;

  /// A failure while one connection is served, such as a lack of memory, ends only that one.
  void serve() {
    while (!shared.context.stopped()) {
      try {
        shared.context.run();
      } catch (const std::exception& error) {
        log_error("A connection failed", {{"error", error.what()}});
      }
    }
  }

  /// After a failure, which most likely is a lack of descriptors, the next tick tries again.
  void accept() {
    accepting = true;
    acceptor.async_accept(shared.context.get_executor(), [this](error_code error, Socket socket) {
      accepting = false;
      if (error) return;
      admit(std::move(socket));
      if (closed) return;
      constexpr int burst = 15;  // so that newcomers get their share beside many busy clients
      admit_waiting(burst);
      accept();
    });
  }

  void admit_waiting(int most) {
    for (error_code error; most > 0 && !error; --most) {
      Socket socket = acceptor.accept(shared.context.get_executor(), error);
      if (!error) admit(std::move(socket));
    }
  }

  void admit(Socket socket) {
    error_code ignored;
    socket.set_option(tcp::no_delay(true), ignored);
    const bool room = shared.registry.make_room();
    const auto connection = std::make_shared<Connection>(std::move(socket), shared);
    if (room) return connection->read();
    connection->shed(shared.counters.shed_connections, "Every connection is busy");
  }

  void tick() {
    constexpr auto idle_worker = 30s;
    timer.expires_after(25ms);  // how long a client that has left may go unnoticed
    timer.async_wait([this](error_code /*never cancelled*/) { tick(); });
    if (!accepting && !closed) accept();
    shared.registry.sweep(shared.draining);
    const auto now = Workers::Steady::now();
    const auto queue = duration_cast<Workers::Steady::duration>(shared.options.timeouts.queue);
    for (Workers& workers : shared.workers) workers.tidy(now - queue, now - idle_worker);
  }
};

Server::Server(const ServerOptions& options, Handler handler, Hooks hooks)
    : implementation_(new Implementation{{options, std::move(handler), std::move(hooks)}}) {
  Implementation& self = *implementation_;
  try {
    self.acceptor = tcp::acceptor(self.strand, {parse_address(options.ip), options.port});
    self.acceptor.non_blocking(true);
    self.endpoint = self.acceptor.local_endpoint();
  } catch (const boost::system::system_error& error) {
    const bool taken = error.code() == boost::system::errc::address_in_use;
    throw Error(fmt::format("cannot listen on {} port {}: {}{}", options.ip, options.port,
                            error.code().message(),
                            taken ? "; stop the other server, or give --port" : ""));
  }
  self.tick();
  for (int i = 0; i < options.threads; ++i) self.threads.emplace_back([&self] { self.serve(); });
}

Server::~Server() {
  stop_work();
  implementation_->shared.context.stop();
}

std::uint16_t Server::port() const {
  return implementation_->endpoint.port();
}

std::string Server::url() const {
  const asio::ip::address address = implementation_->endpoint.address();
  return address.is_v6() ? fmt::format("http://[{}]:{}", address.to_string(), port())
                         : fmt::format("http://{}:{}", address.to_string(), port());
}

void Server::drain() {
  Implementation& self = *implementation_;
  self.shared.draining = true;
  asio::post(self.strand, [&self] {
    // Those in the backlog believe that they are connected.
    self.admit_waiting(tcp::acceptor::max_listen_connections);
    error_code ignored;
    self.acceptor.close(ignored);
    self.closed = true;
  });
}

void Server::stop_work() {
  implementation_->shared.registry.stop_work();
}

bool Server::drained() const {
  return implementation_->closed && implementation_->shared.counters.connections == 0;
}

}  // namespace edsger::plugin
