#include "plugin/feeds/node.hpp"

#include <cmath>

#include <fmt/core.h>

#include "plugin/feeds/fields.hpp"

namespace edsger::plugin::feeds {

std::string_view Node::name() const {
  return value_ != nullptr ? value_->key() : element_.name();
}

std::string Node::text() const {
  if (value_ == nullptr) {
    if (element_.text().empty() && element_[""]) {
      throw Error(fmt::format("{:.60}: expected text, and found elements", name()));
    }
    return std::string(element_.text());
  }
  if (value_->is_null()) return {};
  if (value_->is_boolean()) return value_->boolean() ? "true" : "false";
  if (!value_->is_number()) return std::string(trim(value_->string()));
  constexpr double largest_exact = 9e15;  // ids may be larger than a double holds
  const double number = value_->number();
  return std::abs(number) < largest_exact ? fmt::format("{}", number)
                                          : std::to_string(value_->integer());
}

std::optional<double> Node::number(double lowest, double highest) const {
  return read_number(name(), text(), lowest, highest);
}

Node Node::operator[](std::string_view name) const {
  return value_ != nullptr ? Node(value_->find(name)) : Node(element_[name]);
}

Node Node::member(std::string_view name) const {
  return value_ != nullptr && value_->is_table() ? Node(value_->find(name)) : Node();
}

std::string Node::text_of(std::string_view name) const {
  const Node child = (*this)[name];
  return child ? child.text() : std::string(element_.attribute(name));
}

std::vector<Node> Node::children() const {
  std::vector<Node> found;
  if (value_ != nullptr) {
    for (const Value& child : value_->is_table() ? value_->members() : value_->items()) {
      if (!child.is_null()) found.emplace_back(&child);
    }
    return found;
  }
  for (const Element child : element_.children()) found.emplace_back(child);
  if (found.empty() && !element_.text().empty()) {
    throw Error(fmt::format("{:.60}: expected elements, and found text", name()));
  }
  return found;
}

void Node::for_each_child(const std::function<void(Node)>& visit) const {
  if (value_ != nullptr)
    return value_->for_each_item([&](const Value& item) { visit(Node(&item)); });
  for (const Node child : children()) visit(child);
}

bool Node::is_list_of(bool (*test)(const Value&)) const {
  if (value_ == nullptr || !value_->is_list()) return false;
  bool empty = true;
  bool passed = false;
  value_->for_each_item([&](const Value& item) {
    empty = false;
    passed = passed || (item.is_table() && test(item));
  });
  return empty || passed;
}

bool Node::is_blank() const {
  if (value_ == nullptr) return false;  // an empty element may be a flag
  if (value_->is_string()) return value_->string().empty();
  return (value_->is_list() || value_->is_table()) && children().empty();
}

void Node::report_unknown(const WordList& known, Record& record) const {
  for (const Node child : children()) {
    if (known.contains(child.name()) || child.is_blank()) continue;
    record.not_understood(value_ != nullptr ? "the field" : "the element", child.name());
  }
}

}  // namespace edsger::plugin::feeds
