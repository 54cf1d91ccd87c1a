#pragma once

#include "plugin/feeds/node.hpp"
#include "plugin/feeds/source_settings.hpp"

// One reader for each format, and a test of whether a document is in that format. A wrong record is
// unreadable; a wrong document throws Error. The table of them is in read.cpp.

namespace edsger::plugin::feeds {

/// A publication that has been unpacked, decoded and, if it is XML or JSON, parsed.
struct Document {
  std::string_view text;
  /// None unless it is XML or JSON.
  Node root;
  const SourceSettings& settings;
  /// Of times that give no offset.
  const TimeZone& zone;
};

bool is_datex(const Document& document);
Publication read_datex(const Document& document);

bool is_cifs(const Document& document);
Publication read_cifs(const Document& document);

bool is_wzdx(const Document& document);
Publication read_wzdx(const Document& document);

bool is_open511(const Document& document);
Publication read_open511(const Document& document);

bool is_waze(const Document& document);
Publication read_waze(const Document& document);

bool is_edsger(const Document& document);
Publication read_edsger(const Document& document);

/// By the mapping in the source's settings.
Publication read_mapped(const Document& document);

Publication read_speeds(std::string_view text, const ColumnNames& given);

}  // namespace edsger::plugin::feeds
