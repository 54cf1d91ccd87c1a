#pragma once

#include <cstdint>
#include <functional>
#include <tuple>
#include <vector>

#include "edsger/graph/geo.hpp"

namespace edsger::preprocess {

/// A fix, with a hash of the trip or the vehicle that it belongs to.
struct KeyedFix {
  std::uint64_t key;
  std::int64_t unix_ms;
  graph::Coordinate point;
  std::uint64_t vehicle = 0;  // as in TripSummary

  bool operator<(const KeyedFix& other) const {
    return std::tie(key, unix_ms, point.x, point.y) <
           std::tie(other.key, other.unix_ms, other.point.x, other.point.y);
  }
};

/// An external merge sort. What does not fit in memory goes in sorted runs to a temporary file with
/// no name, in the folder that TMPDIR names. Throws Error if that cannot be written.
class FixSorter {
 public:
  explicit FixSorter(std::size_t fixes_in_memory) : capacity_(fixes_in_memory) {}
  ~FixSorter();
  FixSorter(const FixSorter&) = delete;
  FixSorter& operator=(const FixSorter&) = delete;

  void add(const KeyedFix& fix);
  std::size_t size() const { return spilled_ + fixes_.size(); }
  /// Calls `visit` for each fix in order. Nothing may be added afterwards.
  void drain(const std::function<void(const KeyedFix&)>& visit);

 private:
  void spill();
  void merge_runs(const std::function<void(const KeyedFix&)>& visit) const;

  std::size_t capacity_;
  std::vector<KeyedFix> fixes_;
  int file_ = -1;
  std::size_t spilled_ = 0;  // in runs of `capacity_`, but for the last
};

}  // namespace edsger::preprocess
