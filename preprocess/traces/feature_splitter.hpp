#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

namespace edsger::preprocess {

/// Cuts JSON into features by its brackets alone, so that only one is in memory. They are the
/// objects in a collection's `features`, in a list at the top, or else at the top themselves.
class FeatureSplitter {
 public:
  enum class Piece : std::uint8_t {
    feature,
    /// A collection as far as its features, and the whole of it. Both are without the features.
    head,
    collection,
  };

  /// Returns what the character ends, if anything. That is then the text().
  std::optional<Piece> add(char c) {
    if (c == '\n') ++line_;
    if (c == '{' && !in_string_ && depth_ == feature_depth_) {
      text_.clear();
      first_line_ = line_;
    }
    text_ += c;
    if (in_string_) {
      in_string_ = escaped_ || c != '"';
      escaped_ = !escaped_ && c == '\\';
      return std::nullopt;
    }
    in_string_ = c == '"';
    if (c == '[' || c == '{') return open(c);
    return c == ']' || c == '}' ? close(c) : std::nullopt;
  }

  const std::string& text() const { return text_; }
  std::size_t held_bytes() const { return text_.size() + head_.size(); }
  std::size_t first_line() const { return first_line_; }
  bool is_complete() const { return depth_ == 0 && !in_string_; }

 private:
  std::optional<Piece> open(char bracket) {
    ++depth_;
    if (bracket != '[') return std::nullopt;
    if (depth_ == 1) feature_depth_ = 1;
    if (depth_ != 2 || feature_depth_ != 0 || !head_.empty() || !opens_features())
      return std::nullopt;
    feature_depth_ = 2;
    head_ = text_ + ']';
    text_ = head_ + '}';
    return Piece::head;
  }

  std::optional<Piece> close(char bracket) {
    --depth_;
    if (depth_ >= feature_depth_ && depth_ > 0)
      return bracket == '}' && depth_ == feature_depth_ ? std::optional(Piece::feature)
                                                        : std::nullopt;
    const int closed_list = std::exchange(feature_depth_, 0);
    if (closed_list == 2) text_ = head_;
    if (closed_list > 0 || bracket != '}') return std::nullopt;
    return std::exchange(head_, {}).empty() ? Piece::feature : Piece::collection;
  }

  bool opens_features() const {
    const std::size_t end = text_.find_last_not_of(" \t\r\n:[");
    return std::string_view(text_).substr(0, end + 1).ends_with("\"features\"");
  }

  std::string text_;
  /// Empty outside a collection.
  std::string head_;
  int depth_ = 0;
  int feature_depth_ = 0;
  bool in_string_ = false;
  bool escaped_ = false;
  std::size_t line_ = 1;
  std::size_t first_line_ = 1;
};

}  // namespace edsger::preprocess
