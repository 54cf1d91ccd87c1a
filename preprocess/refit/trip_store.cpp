#include "preprocess/refit/trip_store.hpp"

#include <cstring>

#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/traces/hash.hpp"

namespace edsger::preprocess {
namespace {

constexpr std::string_view stored_extension = ".matched";
constexpr std::string_view pending_extension = ".pending";

/// Of the text, so that it stays the same when the file is gzipped.
std::string hash_of_content(const std::string& path) {
  constexpr std::size_t block = 1 << 16;
  InputStream file(path);
  std::uint64_t hash = 0;
  while (true) {
    while (file.buffer().size() < block && file.read_more()) {
    }
    const std::string_view part = file.buffer().substr(0, block);
    if (part.empty()) return fmt::format("{:016x}", hash);
    hash = mix_hash(hash, part);
    file.consume(part.size());
  }
}

/// Of all that decides which trips a file of records gives.
std::string hash_of_reading(const graph::Dataset& dataset, const TraceOptions& options) {
  std::string text = fmt::format(
      "{} {} {} {}", options.time_zone.empty() ? dataset.provenance().time_zone : options.time_zone,
      options.date_order ? static_cast<int>(*options.date_order) : -1,
      options.interval.value_or(Seconds(0)).count(), options.stop_time.count());
  for (const auto& [ours, theirs] : options.columns) text += fmt::format(" {}={}", ours, theirs);
  return fmt::format("{:08x}", mix_hash(0, text) >> 32);
}

/// The path below what the user named, as a part of a file's name.
std::string flat_name(const std::filesystem::path& file, const std::filesystem::path& named) {
  constexpr std::size_t longest = 180;  // bytes, of the 255 that a name may have
  std::string name = file == named ? file.filename() : file.lexically_relative(named);
  std::ranges::replace(name, '/', '_');
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  return valid_utf8(name.substr(name.size() - std::min(name.size(), longest)));
}

}  // namespace

TripStore::TripStore(const graph::Dataset& dataset, std::filesystem::path folder)
    : dataset_(dataset), reader_(dataset.roads()), folder_(std::move(folder)) {
  // It shows where vehicles went and when, so it is for its owner alone.
  if (mkdir(folder_.c_str(), S_IRWXU) == 0 || errno == EEXIST)
    lock_.reset(std::fopen((folder_ / ".lock").c_str(), "ae"));
  if (!lock_ || flock(fileno(lock_.get()), LOCK_EX | LOCK_NB) != 0) {
    throw Error(
        fmt::format("{}: cannot keep matched trips there: {}", folder_.string(),
                    errno == EWOULDBLOCK ? "another refit is using it" : std::strerror(errno)));
  }
  for (const auto& file : std::filesystem::directory_iterator(folder_)) {
    std::filesystem::path name = file.path().filename();
    const bool pending = name.extension() == pending_extension;
    if (!pending && name.extension() != stored_extension) continue;
    const auto take_hash = [&] {
      const std::string hash = name.replace_extension().extension();
      if (hash.size() > 8) return hash.substr(1);
      throw Error(fmt::format("{}: the store did not write this file; put it among the records",
                              file.path().string()));
    };
    std::string reading = take_hash();
    std::string content = take_hash();
    entries_.insert({name.stem(), std::move(content), std::move(reading), pending});
  }
}

std::vector<std::string> TripStore::update(std::span<const std::string> records,
                                           const TraceOptions& options, const Progress& progress) {
  const std::string reading = hash_of_reading(dataset_, options);
  std::map<std::string, Entry> by_content;
  for (const Entry& entry : entries_) {
    if (entry.reading == reading) by_content.emplace(entry.content, entry);
  }
  std::set<Entry> given;
  std::size_t matched = 0;
  TraceCounts counts;
  for (const std::string& named : records) {
    for (const std::string& file : list_trace_files({&named, 1})) {
      if (!std::filesystem::is_regular_file(file))
        throw Error(fmt::format("{}: records are read twice, and it is not a file", file));
      const std::string content = hash_of_content(file);
      const auto [known, is_new] =
          by_content.emplace(content, Entry{flat_name(file, named), content, reading, true});
      given.insert(known->second);
      if (!is_new) continue;
      const TraceCounts more = match(file, known->second, options, progress);
      entries_.insert(known->second);
      ++matched;
      add_counts(counts, more);
      counts.used_trips += more.used_trips;
      counts.plain_trips += more.plain_trips;
    }
  }
  std::vector<std::string> lines;
  if (matched > 0) {
    lines = counts.summary();
    lines.front() =
        fmt::format("Matched {} new file{}: {}", matched, matched == 1 ? "" : "s", lines.front());
  }
  drop_outdated(given, lines);

  std::size_t moved = 0;
  for (const Entry& entry : entries_) {
    if (reader_.has_these_roads(path_of(entry))) continue;
    match(path_of(entry), entry, options, progress);
    ++moved;
  }
  if (moved > 0)
    lines.push_back(fmt::format(
        "The map has changed, so {} of the stored files had to be matched again", moved));
  return lines;
}

/// A stored file stays when its records are gone, unless a new one has all that it had.
void TripStore::drop_outdated(const std::set<Entry>& given, std::vector<std::string>& lines) {
  std::set<std::string> contents;
  std::multimap<std::string, Entry> added;
  for (const Entry& entry : given) {
    contents.insert(entry.content);
    if (entry.pending) added.emplace(entry.records, entry);
  }
  const auto has_grown = [&](const Entry& old) {
    const auto [first, last] = added.equal_range(old.records);
    return std::any_of(first, last, [&](const auto& later) {
      return std::ranges::includes(starts_of(later.second), starts_of(old));
    });
  };
  std::erase_if(entries_, [&](const Entry& old) {
    if (given.contains(old)) return false;
    if (!old.pending && !contents.contains(old.content)) {
      if (!has_grown(old)) return false;
      lines.push_back(fmt::format("{} has changed, and replaces its earlier self", old.records));
    }
    outdated_.push_back(path_of(old));
    return true;
  });
}

std::vector<std::string> TripStore::files() const {
  std::vector<std::string> paths;
  paths.reserve(entries_.size());
  for (const Entry& entry : entries_) paths.push_back(path_of(entry));
  return paths;
}

void TripStore::commit() {
  for (const std::string& path : std::exchange(outdated_, {})) std::filesystem::remove(path);
  for (const Entry& entry : std::exchange(entries_, {})) {
    const Entry stored{entry.records, entry.content, entry.reading, false};
    if (entry.pending) std::filesystem::rename(path_of(entry), path_of(stored));
    entries_.insert(stored);
  }
}

std::string TripStore::path_of(const Entry& entry) const {
  return folder_ / fmt::format("{}.{}.{}{}", entry.records, entry.content, entry.reading,
                               entry.pending ? pending_extension : stored_extension);
}

TraceCounts TripStore::match(const std::string& source, const Entry& entry,
                             const TraceOptions& options, const Progress& progress) const {
  MatchedFileWriter writer(dataset_, path_of(entry));
  TraceCounts counts = match_into(writer, dataset_, {&source, 1}, options, progress);
  writer.commit();
  return counts;
}

std::vector<Instant> TripStore::starts_of(const Entry& entry) const {
  std::vector<Instant> starts;
  const auto add = [&](const TripSummary& trip) { starts.push_back(trip.first.time); };
  InputStream file(path_of(entry));
  reader_.read(file, {add, add});
  std::ranges::sort(starts);
  return starts;
}

}  // namespace edsger::preprocess
