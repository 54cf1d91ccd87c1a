#pragma once

#include "edsger/base/value.hpp"
#include "plugin/feeds/vocabulary.hpp"
#include "plugin/feeds/xml.hpp"

namespace edsger::plugin::feeds {

/// An XML element or a JSON value, for the formats that come as both. Or none: then it is false,
/// and has no text and no children.
class Node {
 public:
  Node() = default;
  explicit Node(Element element) : element_(element) {}
  explicit Node(const Value* value) : value_(value) {}

  explicit operator bool() const { return element_ || value_ != nullptr; }
  Element xml() const { return element_; }
  /// Null unless it is JSON.
  const Value* json() const { return value_; }

  std::string_view name() const;
  /// A string, number or boolean, trimmed. Throws Error if there is a structure in its place.
  std::string text() const;
  /// Empty if there is no text. Throws Error unless it is a number within the bounds.
  std::optional<double> number(double lowest, double highest) const;

  /// The first child of that name. Throws Error for JSON that is no table.
  Node operator[](std::string_view name) const;
  /// None unless this is a JSON table that has it.
  Node member(std::string_view name) const;
  /// The text of that child, or else of the XML attribute of that name.
  std::string text_of(std::string_view name) const;
  /// Child elements, the items of a list or the members of a table. Throws Error for a plain value.
  std::vector<Node> children() const;

  /// The same one at a time, for a long list. No child outlives its visit.
  void for_each_child(const std::function<void(Node)>& visit) const;
  /// Whether it is a JSON list that is empty, or has a table that passes the test.
  bool is_list_of(bool (*test)(const Value&)) const;

  /// Tells the record of each child that has content and is not among the known.
  void report_unknown(const WordList& known, Record& record) const;

 private:
  bool is_blank() const;

  Element element_;
  const Value* value_ = nullptr;
};

}  // namespace edsger::plugin::feeds
