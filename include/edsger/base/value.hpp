#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace edsger {

/// A node of a parsed JSON or TOML document that knows where it stands. Every accessor throws
/// Error, naming the file, the place and the cause, if the value is not what the reader asks for.
class Value {
 public:
  /// `source` names the text in messages. The text is UTF-8 (see decode_text).
  static Value parse_json(std::string_view text, std::string_view source);
  static Value parse_toml(std::string_view text, std::string_view source);
  /// For text that anybody may have sent. It takes about its own size again in memory, since a list
  /// or a table is parsed only when it is looked into. Read a long list with for_each_item(): an
  /// accessor throws if more than 30,000 values, and one for each 300 bytes, would be held at once.
  static Value parse_json_lazily(std::string text, std::string_view source);

  bool is_null() const { return std::holds_alternative<std::monostate>(content_); }
  bool is_boolean() const { return std::holds_alternative<bool>(content_); }
  bool is_number() const;
  bool is_string() const { return std::holds_alternative<std::string>(content_); }
  bool is_list() const { return std::holds_alternative<List>(content_); }
  bool is_table() const { return std::holds_alternative<Table>(content_); }

  bool boolean() const;
  /// Always finite.
  double number() const;
  /// Between the bounds, both included.
  double number(double lowest, double highest) const;
  std::int64_t integer() const;
  std::int64_t integer(std::int64_t lowest, std::int64_t highest) const;
  const std::string& string() const;
  /// The position of this string among `words`, in any letter case.
  std::size_t one_of(std::span<const std::string_view> words) const;
  std::span<const Value> items() const;
  /// Of a list. These two keep none of its items in memory.
  std::size_t size() const;
  void for_each_item(const std::function<void(const Value&)>& visit) const;

  /// The members of a table, in the order of the document.
  std::span<const Value> members() const;
  /// The name of this value in its table.
  const std::string& key() const { return key_; }
  /// The position of that name among `words`.
  std::size_t key_among(std::span<const std::string_view> words) const;
  /// A member that must be there.
  const Value& at(std::string_view key) const;
  /// Null if the member is missing or a JSON null.
  const Value* find(std::string_view key) const;
  /// Refuses a table with any other key, so that a misspelt one is never ignored.
  void allow_only(std::initializer_list<std::string_view> keys) const;

  /// Adds the members of another table that this one lacks, and so on down in the tables of both.
  void inherit(const Value& base);

  /// Throws Error for a cause that the reader has found in this value.
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  friend class ValueBuilder;
  struct Unread;
  /// If a list or a table is still text, that holds its children in place of the vector.
  struct List {
    std::vector<Value> items;
    std::shared_ptr<Unread> unread;
  };
  struct Table {
    std::vector<Value> members;
    std::shared_ptr<Unread> unread;
  };
  /// Shared with the children, so that a path costs nothing until a message needs it.
  struct Origin {
    std::shared_ptr<const Origin> parent;
    std::string step;  // the source's name at the root
  };

  /// This value's part of a path, such as ".speed" or "[2]".
  std::string step() const;
  std::span<const Value> open(Unread& unread) const;
  [[noreturn]] void fail_expecting(std::string_view expected) const;

  std::variant<std::monostate, bool, std::int64_t, double, std::string, List, Table> content_;
  std::shared_ptr<const Origin> parent_;
  std::string key_;
  std::int32_t position_ = -1;  // in a list
  std::uint32_t line_ = 0;      // 0 if unknown
};

}  // namespace edsger
