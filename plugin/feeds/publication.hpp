#pragma once

#include "edsger/base/error.hpp"
#include "plugin/feeds/record.hpp"

namespace edsger::plugin::speeds {
struct Batch;
}

namespace edsger::plugin::feeds {

enum class Format : std::uint8_t { datex, cifs, wzdx, edsger, speeds, open511, waze, mapped };
inline constexpr auto format_names = std::to_array<std::string_view>(
    {"datex", "cifs", "wzdx", "edsger", "speeds", "open511", "waze", "mapped"});

inline std::string_view name_of(Format format) {
  return format_names.at(static_cast<std::size_t>(format));
}

/// How far a source's statuses are believed beside its times, as docs/feed-meanings.md sets out.
enum class Trust : std::uint8_t { none, partial, full };
inline constexpr auto trust_names = std::to_array<std::string_view>({"none", "partial", "full"});

inline constexpr std::size_t max_records = 250'000;

struct Publication {
  /// What the absence of a record means.
  enum class Scope : std::uint8_t {
    /// It has ended.
    snapshot,
    /// It has ended if another record of its situation is present.
    situations,
    /// Nothing.
    records,
  };

  /// Where one page stands among several.
  struct Paging {
    bool follows_others = false;
    /// A link as it was written, and any base that the page gives its links. Empty on the last.
    std::string next;
    std::string base;
    Scope scope_of_all = Scope::snapshot;
  };

  /// Adds a record that `read` fills in. If that throws Error, the record is unreadable.
  template <class Read>
  void add(Read&& read) {
    if (records.size() == max_records) {
      throw Error("more than the limit of " + std::to_string(max_records) + " records");
    }
    Record& record = records.emplace_back();
    try {
      read(record);
    } catch (const Error& error) {
      record.status = Record::Status::unreadable;
      record.reason = error.what();
    }
  }

  Format format{};
  std::optional<Instant> published;
  Scope scope = Scope::snapshot;
  std::vector<Record> records;
  /// The ids of further records or situations that have ended.
  std::vector<std::string> ended;
  /// It has no list of records at all, so no setting can make it a snapshot.
  bool keep_alive = false;
  Trust trust = Trust::partial;
  /// How it was read as a whole, where that is not plain.
  std::vector<std::string> notes;
  Paging paging;
  /// Says so, and why, if it is not all that its publisher has to say. Otherwise it is empty.
  std::string partial;
  /// What kept a later page from being read. It counts as a failure of the feed.
  std::string fault;
  /// Of its text, after decompression.
  std::size_t bytes = 0;
  /// Null unless it has measured speeds, or sites for them.
  std::shared_ptr<const speeds::Batch> speeds;
  /// Set for one that is taken again and again, whose speeds must not grow younger by that.
  std::optional<Instant> first_read;
};

}  // namespace edsger::plugin::feeds
