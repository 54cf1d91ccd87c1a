#pragma once

#include <cstdint>
#include <string_view>

// Hashes that decide the order of trips and which are held out. They are stored in matched files,
// so they are the same on every machine and must not change.

namespace edsger::preprocess {

/// The finalizer of SplitMix64, over a hash and one more number.
inline std::uint64_t mix_hash(std::uint64_t hash, std::uint64_t number) {
  hash = (hash ^ number) + 0x9e3779b97f4a7c15;
  hash = (hash ^ hash >> 30) * 0xbf58476d1ce4e5b9;
  hash = (hash ^ hash >> 27) * 0x94d049bb133111eb;
  return hash ^ hash >> 31;
}

/// FNV-1a, mixed.
inline std::uint64_t mix_hash(std::uint64_t hash, std::string_view text) {
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3;
  return mix_hash(hash, text.size());
}

}  // namespace edsger::preprocess
