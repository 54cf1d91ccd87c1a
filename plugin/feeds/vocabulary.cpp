#include "plugin/feeds/vocabulary.hpp"

namespace edsger::plugin::feeds {

WordList::WordList(const char* words) {
  for (const std::string_view word : split(words, ' ')) {
    if (!word.empty()) sorted_.push_back(lower_case(word));
  }
  std::sort(sorted_.begin(), sorted_.end());
}

bool WordList::contains(std::string_view word) const {
  return std::binary_search(sorted_.begin(), sorted_.end(), lower_case(word));
}

}  // namespace edsger::plugin::feeds
