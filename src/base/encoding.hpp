#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace edsger {

/// `encoding` is a name that iconv knows. Throws Error, naming `source`, if the bytes are not in
/// it.
std::string convert_to_utf8(std::string_view bytes, const char* encoding, std::string_view source);

/// The parameter `charset` of a Content-Type, in lower case. Empty if it has none.
std::string charset_in(std::string_view content_type);
/// The `encoding` of an XML declaration, in lower case. Empty if there is none.
std::string declared_encoding(std::string_view bytes);

struct Transcoded {
  /// Empty if the bytes are to be taken as UTF-8, which they need not be.
  std::optional<std::string> text;
  /// What was made of a label that is contradicted or unknown. Empty if there is none such.
  std::string note;
};

/// Goes by the byte order mark, or else the `charset` of a Content-Type, or else the XML
/// declaration (RFC 7303). Servers label by default, so a `charset` that the bytes belie is passed
/// over, with a note. Throws Error, naming `source`, if they cannot be read by any label.
Transcoded transcode(std::string_view bytes, const std::string& charset, std::string_view source);

/// Throws Error, naming `source` and the line, unless the text is UTF-8.
void require_utf8(std::string_view text, std::string_view source);

}  // namespace edsger
