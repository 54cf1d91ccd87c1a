#pragma once

#include <string>
#include <unordered_map>

#include "edsger/base/id.hpp"
#include "preprocess/import/tags/tags.hpp"

namespace edsger::preprocess {

/// Keeps the tags that bear on a road's speed until its country is known, which is after the whole
/// file has been read. Most roads have the same ones as many others, and those are kept once.
class SpeedTagSets {
 public:
  using SetId = Id<struct SpeedTagSetTag>;

  SetId add(const Tags& tags);
  /// They refer to this.
  Tags operator[](SetId id) const;

 private:
  /// Each key and value ends with a zero byte.
  std::unordered_map<std::string, SetId> ids_;
  IdVector<SetId, const std::string*> texts_;
};

}  // namespace edsger::preprocess
