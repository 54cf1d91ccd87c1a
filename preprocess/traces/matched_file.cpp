#include "preprocess/traces/matched_file.hpp"

#include <fmt/core.h>

#include "preprocess/traces/hash.hpp"
#include "preprocess/traces/trip_codec.hpp"
#include "preprocess/traces/varints.hpp"

namespace edsger::preprocess {
namespace {

constexpr std::string_view matched_magic = "EDSGER-MATCHED\n";
constexpr std::uint64_t matched_version = 2;

constexpr char header_record = 'H';
constexpr char trip_record = 'T';
constexpr char counts_record = 'C';

/// A hash of all that a path relies on: which road each edge is, its length and its turns.
std::uint64_t fingerprint_of(const graph::RoadGraph& roads) {
  std::uint64_t hash = 0;
  for (const graph::EdgeId id : roads.edges.ids()) {
    const graph::Edge& edge = roads.edges[id];
    const auto nodes = roads.osm_nodes(edge.heading.link());
    hash = mix_hash(hash, static_cast<std::uint64_t>(nodes.front()));
    hash = mix_hash(hash, static_cast<std::uint64_t>(nodes.back()));
    hash = mix_hash(mix_hash(hash, edge.heading.index()), std::llround(edge.length_m));
    for (const graph::Turn& turn : roads.turns[id]) hash = mix_hash(hash, turn.to.index());
  }
  return hash;
}

std::uint32_t checksum_of(char kind, std::string_view body) {
  return static_cast<std::uint32_t>(mix_hash(static_cast<unsigned char>(kind), body));
}

struct MatchedRecord {
  char kind;
  std::string_view body;  // lasts until the next is taken
};

MatchedRecord take_record(InputStream& file) {
  constexpr std::size_t frame = 32;  // room for the kind, the checksum and the size
  constexpr std::size_t longest = 1 << 28;
  const auto fill = [&](std::size_t size) {
    while (file.buffer().size() < size && file.read_more()) {
    }
  };
  fill(frame);
  VarintReader in{file.buffer()};
  const auto kind = static_cast<char>(in.take());
  const std::uint64_t checksum = in.take();
  const std::size_t size = in.take_below(longest);
  file.consume(file.buffer().size() - in.rest.size());
  fill(size);
  const std::string_view body = file.buffer().substr(0, size);
  VarintReader::require(body.size() == size && checksum_of(kind, body) == checksum);
  file.consume(size);
  return {kind, body};
}

struct MatchedHeader {
  std::uint64_t version;
  bool has_these_roads;
};

MatchedHeader take_header(std::uint64_t fingerprint, InputStream& file) {
  VarintReader::require(is_matched_file(file));
  file.consume(matched_magic.size());
  const MatchedRecord record = take_record(file);
  VarintReader::require(record.kind == header_record);
  VarintReader in{record.body};
  const std::uint64_t version = in.take();
  if (version == 0 || version > matched_version) {
    throw Error(fmt::format("the format version is {}, and this release reads up to {}", version,
                            matched_version));
  }
  const MatchedHeader header{version, in.take() == fingerprint};
  if (header.has_these_roads || version > 1) return header;
  const std::string_view source = in.take_text();
  throw Error(
      fmt::format("it is of version 1 and was matched on another dataset ({}, profile {}), whose "
                  "roads differ from this one's. Give it to `edsger match` with that dataset, "
                  "whose output fits any map, or match the traces again",
                  source, in.take_text()));
}

TraceCounts decode_counts(std::string_view body) {
  VarintReader in{body};
  TraceCounts counts{.fixes = in.take(), .trips = in.take()};
  for (TraceCounts::Remarks* remarks : {&counts.left_out, &counts.doubts}) {
    for (std::uint64_t left = in.take(); left > 0; --left) {
      const std::string cause(in.take_text());
      remark(*remarks, cause, in.take());
    }
  }
  return counts;
}

template <class Read>
auto naming_the_file(const InputStream& file, Read read) {
  try {
    return read();
  } catch (const Error& error) {
    if (std::string_view(error.what()).starts_with(file.path())) throw;
    throw Error(fmt::format("{}: {}", file.path(), error.what()));
  }
}

}  // namespace

MatchedFileWriter::MatchedFileWriter(const graph::Dataset& dataset,
                                     const std::filesystem::path& path)
    : roads_(dataset.roads()), file_(path), pending_(matched_magic) {
  VarintWriter header;
  header.add(matched_version);
  header.add(fingerprint_of(roads_));
  header.add_text(dataset.provenance().source);
  header.add_text(dataset.provenance().vehicle);
  add_record(header_record, header.bytes);
}

void MatchedFileWriter::add(const MatchedTrip& trip) {
  if (added_.add(trip, "")) add_record(trip_record, encode_trip(roads_, trip));
}

void MatchedFileWriter::commit() {
  VarintWriter out;
  out.add(counts_.fixes);
  out.add(counts_.trips);
  for (const TraceCounts::Remarks* remarks : {&counts_.left_out, &counts_.doubts}) {
    out.add(remarks->size());
    for (const auto& [cause, entry] : *remarks) {
      out.add_text(cause);
      out.add(entry.count);
    }
  }
  add_record(counts_record, out.bytes);
  file_.write(pending_);
  file_.commit();
}

void MatchedFileWriter::add_record(char kind, std::string_view body) {
  constexpr std::size_t block_size = 1 << 20;
  VarintWriter record;
  record.add(static_cast<std::uint64_t>(kind));
  record.add(checksum_of(kind, body));
  record.add_text(body);
  pending_ += record.bytes;
  if (pending_.size() >= block_size) file_.write(std::exchange(pending_, {}));
}

bool is_matched_file(const InputStream& file) {
  return file.buffer().starts_with(matched_magic);
}

MatchedFileReader::MatchedFileReader(const graph::RoadGraph& roads)
    : roads_(roads), fingerprint_(fingerprint_of(roads)) {}

bool MatchedFileReader::has_these_roads(const std::string& path) const {
  InputStream file(path);
  return naming_the_file(file, [&] { return take_header(fingerprint_, file); }).has_these_roads;
}

TraceCounts MatchedFileReader::read(InputStream& file, const StoredTripVisitor& visit,
                                    const Progress& progress) const {
  // Only the reading is guarded, since what `visit` throws is not about this file.
  const std::string stage = "Reading " + file.path();
  const MatchedHeader header =
      naming_the_file(file, [&] { return take_header(fingerprint_, file); });
  const auto decode = header.version == 1 ? decode_trip_of_version_1 : decode_trip;
  for (std::size_t done = 0;; ++done) {
    if (done % 4096 == 0) progress(stage, file.share_read());
    const MatchedRecord record = naming_the_file(file, [&] { return take_record(file); });
    if (record.kind == trip_record) {
      if (header.has_these_roads) {
        visit.matched(naming_the_file(file, [&] { return decode(roads_, record.body); }));
      } else {
        visit.of_other_roads(naming_the_file(file, [&] { return decode_raw_trip(record.body); }));
      }
      continue;
    }
    return naming_the_file(file, [&] {
      VarintReader::require(record.kind == counts_record);
      TraceCounts counts = decode_counts(record.body);
      // Version 1 counted these too, and its trips will be counted again.
      if (header.version == 1) counts.doubts.erase("trips that are matched only in part");
      if (!file.buffer().empty() || file.read_more()) {
        throw Error("there is more after its end; give matched files one by one, not joined");
      }
      return counts;
    });
  }
}

}  // namespace edsger::preprocess
