#include "src/base/value_builder.hpp"

#include <unordered_set>

#include <fmt/format.h>

#include "src/base/cancellation_point.hpp"

namespace edsger {

void refuse_repeated_keys(std::span<const Value> members) {
  std::unordered_set<std::string_view> seen;
  for (const Value& member : members) {
    if (!seen.insert(member.key()).second) member.fail("this key is given twice");
  }
}

ValueBuilder::ValueBuilder(std::string_view source) {
  root_.parent_ = std::make_shared<Value::Origin>(Value::Origin{nullptr, std::string(source)});
}

Value& ValueBuilder::append() {
  cancellation_point();
  if (open_.empty()) return root_;
  Value value;
  value.parent_ = open_.back().origin;
  value.line_ = line_;
  auto& content = open_.back().value->content_;
  if (auto* list = std::get_if<Value::List>(&content)) {
    value.position_ = static_cast<std::int32_t>(list->items.size());
    return list->items.emplace_back(std::move(value));
  }
  value.key_ = key_;
  return std::get<Value::Table>(content).members.emplace_back(std::move(value));
}

void ValueBuilder::open(Value& value) {
  if (open_.size() == deepest_nesting)
    value.fail(fmt::format("nested more than {} deep", deepest_nesting));
  open_.push_back(
      {&value, std::make_shared<Value::Origin>(Value::Origin{value.parent_, value.step()})});
}

void ValueBuilder::end() {
  if (const Value& value = *open_.back().value; value.is_table())
    refuse_repeated_keys(value.members());
  open_.pop_back();
}

}  // namespace edsger
