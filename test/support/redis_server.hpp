#pragma once

#include <catch2/catch.hpp>
#include <fmt/core.h>
#include <netinet/in.h>
#include <unistd.h>

#include "plugin/store/redis.hpp"
#include "test/support/program.hpp"

namespace edsger::test {

/// Debian's redis-server, on a port of loopback that stays reserved while it is down.
class RedisServer {
 public:
  using Words = plugin::store::Redis::Words;

  explicit RedisServer(Words settings = {}) : settings_(std::move(settings)) {
    const int yes = 1;
    setsockopt(reservation_, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    REQUIRE(bind(reservation_, reinterpret_cast<sockaddr*>(&address), size) == 0);
    getsockname(reservation_, reinterpret_cast<sockaddr*>(&address), &size);
    port_ = std::to_string(ntohs(address.sin_port));
    start();
  }
  ~RedisServer() { close(reservation_); }

  std::string url(std::string_view credentials = "") const {
    return fmt::format("redis://{}127.0.0.1:{}/2", credentials, port_);
  }
  Words run(const Words& command) const {
    return plugin::store::Redis(plugin::store::RedisAddress::parse(url())).run(command);
  }

  void start() {
    Words arguments{"--port", port_, "--bind", "127.0.0.1", "--dir", folder_.path(), "--save", ""};
    arguments.insert(arguments.end(), {"--logfile", "/dev/stderr"});
    arguments.insert(arguments.end(), settings_.begin(), settings_.end());
    process_ = std::make_unique<Program>("redis-server", arguments);
    process_->wait_for("Ready to accept connections");
  }
  void kill() { process_.reset(); }
  void restart() {
    kill();
    start();
  }
  void signal(int number) const { process_->signal(number); }

 private:
  Words settings_;
  TemporaryFolder folder_;
  int reservation_ = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  std::string port_;
  std::unique_ptr<Program> process_;
};

}  // namespace edsger::test
