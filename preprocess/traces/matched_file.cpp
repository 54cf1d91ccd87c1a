#include "preprocess/traces/matched_file.hpp"

#include <fmt/core.h>

#include "preprocess/traces/hash.hpp"
#include "preprocess/traces/varints.hpp"

namespace edsger::preprocess {
namespace {

constexpr std::string_view matched_magic = "EDSGER-MATCHED\n";
constexpr std::uint64_t matched_version = 1;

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

void check_matched_header(const graph::Dataset& dataset, InputStream& file) {
  VarintReader::require(is_matched_file(file));
  file.consume(matched_magic.size());
  const MatchedRecord header = take_record(file);
  VarintReader::require(header.kind == header_record);
  VarintReader in{header.body};
  if (const std::uint64_t version = in.take(); version != matched_version) {
    throw Error(fmt::format("the format version is {}, and this release reads up to {}", version,
                            matched_version));
  }
  if (in.take() == fingerprint_of(dataset.roads())) return;
  const std::string_view source = in.take_text();
  throw Error(
      fmt::format("it was matched on another dataset ({}, profile {}), whose roads differ from "
                  "this one's; run `edsger match` on the traces again",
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
  add_record(trip_record, encode_trip(roads_, trip));
}

void MatchedFileWriter::commit(const TraceCounts& counts) {
  VarintWriter out;
  out.add(counts.fixes);
  out.add(counts.trips);
  for (const TraceCounts::Remarks* remarks : {&counts.left_out, &counts.doubts}) {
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

TraceCounts read_matched_file(const graph::Dataset& dataset, InputStream& file,
                              const std::function<void(const MatchedTrip&)>& visit,
                              const Progress& progress) {
  // Only the reading is guarded, since what `visit` throws is not about this file.
  const auto naming_the_file = [&](auto read) {
    try {
      return read();
    } catch (const Error& error) {
      if (std::string_view(error.what()).starts_with(file.path())) throw;
      throw Error(fmt::format("{}: {}", file.path(), error.what()));
    }
  };
  const std::string stage = "Reading " + file.path();
  naming_the_file([&] { check_matched_header(dataset, file); });
  for (std::size_t done = 0;; ++done) {
    if (done % 4096 == 0) progress(stage, file.share_read());
    const MatchedRecord record = naming_the_file([&] { return take_record(file); });
    if (record.kind == trip_record) {
      visit(naming_the_file([&] { return decode_trip(dataset.roads(), record.body); }));
      continue;
    }
    return naming_the_file([&] {
      VarintReader::require(record.kind == counts_record);
      TraceCounts counts = decode_counts(record.body);
      if (!file.buffer().empty() || file.read_more()) {
        throw Error("there is more after its end; give matched files one by one, not joined");
      }
      return counts;
    });
  }
}

}  // namespace edsger::preprocess
