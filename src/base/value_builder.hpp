#pragma once

#include <string>
#include <utility>
#include <vector>

#include "edsger/base/value.hpp"

namespace edsger {

inline constexpr std::size_t deepest_nesting = 64;
/// A value of two bytes takes a hundred in a tree, so a limit on the text's size is not enough.
inline constexpr std::size_t most_values = 5'000'000;

/// Throws Error if two members of a table have one key.
void refuse_repeated_keys(std::span<const Value> members);

/// Assembles a Value from a parser's events.
class ValueBuilder {
 public:
  explicit ValueBuilder(std::string_view source);

  /// The line and, inside a table, the key of the next value.
  void set_line(std::uint32_t line) { line_ = line; }
  void set_key(std::string_view key) { key_ = key; }

  template <class Scalar>
  void add(Scalar scalar) {
    append().content_ = std::move(scalar);
  }
  void begin_list() { begin(Value::List{}); }
  void begin_table() { begin(Value::Table{}); }
  /// Throws Error if the table that ends has a key twice.
  void end();

  Value finish() { return std::move(root_); }

 private:
  struct Open {
    Value* value;
    std::shared_ptr<const Value::Origin> origin;
  };

  template <class Container>
  void begin(Container container) {
    Value& value = append();
    value.content_ = std::move(container);
    open(value);
  }
  Value& append();
  void open(Value& value);

  Value root_;
  std::vector<Open> open_;
  std::string key_;
  std::uint32_t line_ = 0;
};

}  // namespace edsger
