#pragma once

#include "plugin/http/message.hpp"

// What a client's headers change about any answer.

namespace edsger::plugin {

/// Whether the header Accept names a media type, and does not want plain JSON more.
bool prefers_to_json(const Request& request, std::string_view media_type);

/// The answer to OPTIONS, with which a browser asks what a page from another origin may send.
Response answer_preflight(const Request& request);

/// Lets any page see the answer to a read.
void allow_any_origin(const Request& request, Response& response);

/// Throws ApiError for a body that is packed otherwise than with gzip.
void check_content_encoding(const Request& request);

/// Packs a body with gzip if the client takes that and it is worth the time.
void compress(const Request& request, Response& response);

}  // namespace edsger::plugin
