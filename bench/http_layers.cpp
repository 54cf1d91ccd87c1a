#include <thread>
#include <utility>  // Boost 1.74's Asio uses std::exchange without it

#include <boost/asio/post.hpp>
#include <boost/asio/strand.hpp>
#include <boost/asio/thread_pool.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/http.hpp>

#include "plugin/http/server.hpp"

// For bench/http-layers: one fixed answer, from our server or from Beast as its manual uses it, on
// one thread. The path /heavy goes by a worker.
// Usage: http_layers ours|beast --ip IP --port PORT

namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
using asio::ip::tcp;

const std::string answer(1000, 'x');

struct Session : std::enable_shared_from_this<Session> {
  Session(tcp::socket socket, asio::thread_pool& pool) : stream(std::move(socket)), workers(pool) {}

  void read() {
    request = {};
    stream.expires_after(std::chrono::seconds(60));
    http::async_read(stream, buffer, request, [self = shared_from_this()](auto error, auto) {
      if (error) return;
      if (self->request.target() != "/heavy") return self->write();
      asio::post(self->workers,
                 [self] { asio::post(self->stream.get_executor(), [self] { self->write(); }); });
    });
  }

  void write() {
    response = {http::status::ok, request.version(), answer};
    response.set(http::field::content_type, "application/json; charset=utf-8");
    response.prepare_payload();
    stream.expires_after(std::chrono::seconds(60));
    http::async_write(stream, response, [self = shared_from_this()](auto error, auto) {
      if (!error) self->read();
    });
  }

  beast::tcp_stream stream;
  asio::thread_pool& workers;
  beast::flat_buffer buffer;
  http::request<http::string_body> request;
  http::response<http::string_body> response;
};

void accept(asio::io_context& context, tcp::acceptor& acceptor, asio::thread_pool& workers) {
  acceptor.async_accept(asio::make_strand(context), [&](auto error, tcp::socket socket) {
    socket.set_option(tcp::no_delay(true), error);
    std::make_shared<Session>(std::move(socket), workers)->read();
    accept(context, acceptor, workers);
  });
}

}  // namespace

int main(int count, char** arguments) try {
  using namespace edsger::plugin;
  if (count != 6) return 2;
  const auto port = static_cast<std::uint16_t>(std::stoi(arguments[5]));
  if (std::string_view(arguments[1]) == "ours") {
    const Server server({.ip = arguments[3], .port = port},
                        [](const Request&) { return Response{.body = answer}; },
                        {[](const Request& request) {
                          return request.target == "/heavy" ? Lane::heavy : Lane::quick;
                        }});
    return pause();
  }
  asio::io_context context(1);
  asio::thread_pool workers(1);
  tcp::acceptor acceptor(context, {asio::ip::make_address(arguments[3]), port});
  accept(context, acceptor, workers);
  context.run();
} catch (...) {
  return 1;
}
