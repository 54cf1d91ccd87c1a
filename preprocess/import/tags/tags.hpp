#pragma once

#include <string_view>
#include <utility>
#include <vector>

namespace edsger::preprocess {

/// The tags of one OSM object. The rules read them through this, and so need no libosmium.
class Tags {
 public:
  void clear() { tags_.clear(); }
  void add(std::string_view key, std::string_view value) { tags_.emplace_back(key, value); }

  /// Empty if there is no such tag.
  std::string_view operator[](std::string_view key) const {
    for (const auto& [name, value] : tags_) {
      if (name == key) return value;
    }
    return {};
  }

  auto begin() const { return tags_.begin(); }
  auto end() const { return tags_.end(); }

 private:
  std::vector<std::pair<std::string_view, std::string_view>> tags_;
};

}  // namespace edsger::preprocess
