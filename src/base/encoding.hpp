#pragma once

#include <string>
#include <string_view>

namespace edsger {

/// `encoding` is a name that iconv knows. Throws Error, naming `source`, if the bytes are not in
/// it.
std::string convert_to_utf8(std::string_view bytes, const char* encoding, std::string_view source);

}  // namespace edsger
