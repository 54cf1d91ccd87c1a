#pragma once

#include <memory>
#include <span>

#include "plugin/http/message.hpp"

// HTTP/1.1 as bytes, with no socket.

namespace edsger::plugin {

/// Makes requests of the bytes of one connection. It reuses its buffers from one to the next.
class RequestReader {
 public:
  enum class Progress : std::uint8_t { nothing, in_header, awaits_continue, in_body, complete };

  RequestReader();
  ~RequestReader();
  RequestReader(const RequestReader&) = delete;
  RequestReader& operator=(const RequestReader&) = delete;

  /// Where the next bytes go, and how many have gone there.
  std::span<char> space();
  void filled(std::size_t bytes) { end_ += bytes; }

  /// Reads on, up to the end of a request. Throws ApiError if that is malformed or too big.
  Progress parse();
  /// As much of it as has been read.
  const Request& request() const { return request_; }
  bool keep_alive() const;
  /// Whether the client can read a body in chunks.
  bool takes_chunks() const;
  /// Forgets the request, and keeps any bytes that follow it.
  void next();

 private:
  class Parser;

  Request request_;
  std::unique_ptr<Parser> parser_;
  std::vector<char> buffer_;
  std::size_t begin_ = 0;  // of what is yet to be parsed
  std::size_t end_ = 0;
  std::size_t header_bytes_ = 0;
  bool valid_ = false;  // the header, once it is whole
};

/// Sets `head` to the status line and the headers. A body that goes on has no length: it is
/// `chunked`, or else ends with the connection.
void write_head(std::string& head, const Response& response, bool keep_alive, bool chunked = false);

/// Some bytes as one chunk of a body. An empty one ends it.
std::string as_chunk(std::string_view bytes);

}  // namespace edsger::plugin
