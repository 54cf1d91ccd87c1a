#include "plugin/feeds/read.hpp"

#include <fmt/core.h>

#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "plugin/speeds/readers.hpp"
#include "src/base/encoding.hpp"
#include "src/base/scanning.hpp"

namespace edsger::plugin::feeds {
namespace {

struct Reader {
  Format format;
  bool (*recognises)(const Document&);
  Publication (*read)(const Document&);
};

/// The first that recognises a document reads it.
constexpr auto readers = std::to_array<Reader>({
    {Format::mapped, [](const Document& in) { return in.settings.mapping != nullptr; },
     read_mapped},
    {Format::cifs, is_cifs, read_cifs},
    {Format::open511, is_open511, read_open511},
    {Format::datex, speeds::is_datex_speeds, speeds::read_datex_speeds},
    {Format::datex, is_datex, read_datex},
    {Format::wzdx, is_wzdx, read_wzdx},
    {Format::waze, is_waze, read_waze},
    {Format::edsger, is_edsger, read_edsger},
    {Format::speeds, speeds::is_site_speeds, speeds::read_site_speeds},
    {Format::speeds, [](const Document& in) { return !in.root; },
     [](const Document& in) {
       return read_speeds(decode_text(in.text, "the publication"), in.settings.columns);
     }},
});

/// A table whose line breaks were lost looks like a header with no rows, which would end all that
/// its source has said.
void refuse_joined_rows(std::string_view text) {
  text = trim(text);
  if (text.find_first_of("\r\n") != std::string_view::npos) return;
  const std::size_t last = text.find_last_of(",;\t|");
  if (last == std::string_view::npos || parse_number(text.substr(0, text.find_first_of(",;\t|"))) ||
      !parse_number(trim(text.substr(last + 1))))
    return;
  throw Error(
      "the table's header and rows are on one line; with curl, use --data-binary and not --data");
}

Publication read_document(const Document& document) {
  if (!document.root && document.settings.columns.empty()) refuse_joined_rows(document.text);
  const std::optional<Format> wanted = document.settings.format;
  for (const Reader& reader : readers) {
    if (wanted.value_or(reader.format) != reader.format) continue;
    if (reader.recognises(document)) return reader.read(document);
  }
  const std::string what = document.root.xml()
                               ? fmt::format("the XML element <{:.60}>", document.root.name())
                               : std::string(document.root ? "the JSON" : "the text");
  if (wanted) {
    throw Error(fmt::format("{} is not in the format {}, which is set for this source", what,
                            name_of(*wanted)));
  }
  throw Error(fmt::format(
      "{} is in none of the formats that are read: DATEX II, CIFS, WZDx, Open511, Waze's partner "
      "feed, Edsger's JSON and segment speeds. Other JSON needs a mapping",
      what));
}

Publication parse_and_read(std::string_view text, const SourceSettings& settings,
                           const TimeZone& zone) {
  const std::string_view start = trim(text);
  if (start.empty()) throw Error("the publication is empty");
  if (start.starts_with('<')) {
    const std::string head = lower_case(start.substr(0, 512));
    if (head.find("<html") != std::string::npos || head.starts_with("<!doctype html")) {
      throw Error("a web page, not a publication");
    }
    const XmlDocument xml(text);
    return read_document({text, Node(xml.root()), settings, zone});
  }
  if (start.starts_with('{') || start.starts_with('[') || start.starts_with('/')) {
    const Value json = Value::parse_json_lazily(std::string(text), "the publication");
    return read_document({text, Node(&json), settings, zone});
  }
  return read_document({text, Node(), settings, zone});
}

void apply_source_settings(const SourceSettings& settings, Record& record) {
  if (!record.validity.zone) record.validity.zone = settings.zone;
  std::erase_if(record.doubts, [&](const Doubt& doubt) {
    return std::ranges::count(settings.harmless, doubt.word) > 0;
  });
  for (const std::string& text : settings.skip_descriptions) {
    if (record.status == Record::Status::current &&
        lower_case(record.description).find(lower_case(text)) != std::string::npos) {
      record.set_aside(fmt::format("the source's settings skip the description '{}'", text));
    }
  }
}

void apply_source_settings(const SourceSettings& settings, Publication& publication) {
  publication.trust = settings.trust;
  if (settings.mode == SourceSettings::Mode::snapshot && !publication.keep_alive) {
    publication.scope = Publication::Scope::snapshot;
  }
  if (settings.mode == SourceSettings::Mode::delta &&
      publication.scope == Publication::Scope::snapshot) {
    publication.scope = Publication::Scope::records;
  }
  if (settings.mode == SourceSettings::Mode::delta)
    publication.paging.scope_of_all = Publication::Scope::records;
  for (Record& record : publication.records) apply_source_settings(settings, record);
  if (!publication.speeds || publication.scope == Publication::Scope::snapshot) return;
  // A segment that has a speed again is no longer closed.
  for (const speeds::SegmentSpeed& segment : publication.speeds->segments)
    publication.ended.push_back(segment.id());
}

}  // namespace

Publication read_publication(std::string_view bytes, std::size_t max_bytes,
                             const SourceSettings& settings, const TimeZone& map_zone,
                             const std::string& charset) {
  constexpr std::string_view source = "the publication";
  if (bytes.size() > max_bytes) throw Error(too_large(max_bytes));
  // A server may compress a file that is compressed already.
  std::string plain;
  for (int layer = 0; layer < 2 && is_gzip(bytes); ++layer) {
    plain = gunzip(bytes, source, max_bytes);
    bytes = plain;
  }
  const std::size_t size = bytes.size();
  Transcoded decoded = transcode(bytes, charset, source);
  if (decoded.text) {
    plain = std::move(*decoded.text);
    bytes = plain;
  }
  skip(bytes, "\uFEFF");
  // A table may have a code page in columns that are not read.
  if (trim(bytes).find_first_of("<{[/") == 0) require_utf8(bytes, source);
  Publication publication =
      parse_and_read(bytes, settings, settings.zone ? *settings.zone : map_zone);
  publication.bytes = size;
  if (!decoded.note.empty()) publication.notes.push_back(std::move(decoded.note));
  apply_source_settings(settings, publication);
  return publication;
}

}  // namespace edsger::plugin::feeds
