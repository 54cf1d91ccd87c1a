#include "test/support/http_client.hpp"

#include <array>
#include <cerrno>
#include <stdexcept>

#include <arpa/inet.h>
#include <fmt/core.h>
#include <sys/socket.h>
#include <unistd.h>

#include "edsger/base/text.hpp"

namespace edsger::test {

HttpClient::HttpClient(std::uint16_t port)
    : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  const timeval patience{.tv_sec = 30};
  setsockopt(socket_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
  if (connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    close(socket_);
    throw std::runtime_error(fmt::format("cannot connect to port {}", port));
  }
}

HttpClient::~HttpClient() {
  close(socket_);
}

void HttpClient::write(std::string_view bytes) const {
  // If the server has hung up, the next read shows it.
  ::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

bool HttpClient::receive() {
  std::array<char, 1 << 16> block{};
  const ssize_t size = recv(socket_, block.data(), block.size(), 0);
  if (size < 0 && errno == EAGAIN) throw std::runtime_error("the server does not answer");
  if (size > 0) received_.append(block.data(), static_cast<std::size_t>(size));
  return size > 0;
}

plugin::Response HttpClient::read() {
  while (received_.find("\r\n\r\n") == std::string::npos) {
    if (!receive()) return {.status = 0};
  }
  const std::string head = received_.substr(0, received_.find("\r\n\r\n"));
  received_.erase(0, head.size() + 4);
  plugin::Response response{.status = std::stoi(head.substr(head.find(' ')))};
  std::size_t length = 0;
  for (const std::string_view line : split(head, '\n')) {
    const std::size_t colon = line.find(':');
    if (colon == std::string_view::npos) continue;
    const auto& [name, value] = response.headers.emplace_back(lower_case(line.substr(0, colon)),
                                                              trim(line.substr(colon + 1)));
    if (name == "content-length") length = std::stoul(value);
  }
  while (received_.size() < length) {
    if (!receive()) return {.status = 0};
  }
  response.body = received_.substr(0, length);
  received_.erase(0, length);
  return response;
}

plugin::Response HttpClient::send(const plugin::Request& request) {
  std::string head = fmt::format("{} {} HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: {}\r\n",
                                 request.method, request.target, request.body.size());
  for (const auto& [name, value] : request.headers) head += fmt::format("{}: {}\r\n", name, value);
  write(head + "\r\n" + request.body);
  return read();
}

std::string HttpClient::read_until(std::string_view text) {
  for (std::size_t searched = 0;;) {
    if (const std::size_t at = received_.find(text, searched); at != std::string::npos) {
      std::string bytes = received_.substr(0, at + text.size());
      received_.erase(0, bytes.size());
      return bytes;
    }
    searched = received_.size() - std::min(received_.size(), text.size());
    if (!receive())
      throw std::runtime_error("the server closed before it sent " + std::string(text));
  }
}

}  // namespace edsger::test
