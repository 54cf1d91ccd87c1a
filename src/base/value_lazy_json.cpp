#include <atomic>
#include <mutex>

#include <fmt/format.h>
#include <rapidjson/memorystream.h>

#include "edsger/base/text.hpp"
#include "edsger/base/units.hpp"
#include "src/base/cancellation_point.hpp"
#include "src/base/json_syntax.hpp"
#include "src/base/value_builder.hpp"

// JSON that is parsed on demand. A value of two bytes takes a hundred in a tree, so a large
// document stays text. Its syntax is checked at once, and each list or table is parsed again, one
// level deep, when a reader first looks inside. What a reader has let go of is freed.

namespace edsger {
namespace {

struct LazyDocument {
  LazyDocument(std::string whole, std::size_t limit) : text(std::move(whole)), most_held(limit) {}

  std::string text;
  std::size_t most_held;
  /// How many of its values are in memory as children of others.
  std::atomic<std::size_t> held = 0;
};

}  // namespace

/// The text of a list or a table.
struct Value::Unread {
  Unread(std::shared_ptr<LazyDocument> whole, std::string_view part, std::size_t count)
      : document(std::move(whole)), text(part), size(count) {}
  ~Unread() { document->held -= children.size(); }
  Unread(const Unread&) = delete;
  Unread& operator=(const Unread&) = delete;

  /// RapidJSON's event interface. It passes on the values at one depth, and looks no further down.
  struct Events : rapidjson::BaseReaderHandler<rapidjson::UTF8<>, Events> {
    bool Null() { return add(std::monostate{}); }
    bool Bool(bool value) { return add(value); }
    bool String(const char* chars, std::size_t count, bool /*copy*/) {
      return depth != wanted || add(std::string(chars, count));
    }
    bool RawNumber(const char* chars, std::size_t count, bool /*copy*/) {
      return depth != wanted || add(parse_number({chars, count}).value_or(infinity));
    }
    bool Key(const char* chars, std::size_t count, bool /*copy*/) {
      if (depth == wanted) key.assign(chars, count);
      return true;
    }
    bool StartObject() { return StartArray(); }
    bool StartArray() {
      if (depth++ == wanted) start = stream.src_ - 1;
      return depth <= deepest_nesting;
    }
    bool EndObject(std::size_t count) { return --depth != wanted || add(Table{{}, unread(count)}); }
    bool EndArray(std::size_t count) { return --depth != wanted || add(List{{}, unread(count)}); }

    std::shared_ptr<Unread> unread(std::size_t count) const {
      return std::make_shared<Unread>(document, std::string_view(start, stream.src_), count);
    }
    template <class Content>
    bool add(Content content) {
      cancellation_point(++events);
      if (depth != wanted) return true;
      Value value;
      value.content_ = std::move(content);
      value.parent_ = parent;
      value.key_ = std::exchange(key, {});
      if (in_list) value.position_ = position++;
      take(std::move(value));
      return true;
    }

    const std::shared_ptr<LazyDocument>& document;
    rapidjson::MemoryStream stream;
    std::shared_ptr<const Origin> parent;
    std::size_t wanted;
    bool in_list;
    const std::function<void(Value&&)>& take;
    std::size_t depth = 0;
    std::size_t events = 0;
    std::int32_t position = 0;
    const char* start = nullptr;
    std::string key;
  };

  /// `owner` is the value whose text this is.
  void read(const Value& owner, const std::function<void(Value&&)>& take) const {
    const auto origin = std::make_shared<const Origin>(Origin{owner.parent_, owner.step()});
    Events events{{}, document, {text.data(), text.size()}, origin, 1, owner.is_list(), take};
    rapidjson::Reader().Parse<json_flags>(events.stream, events);
  }

  std::shared_ptr<LazyDocument> document;
  std::string_view text;
  std::size_t size;
  std::once_flag opened;
  std::vector<Value> children;
};

Value Value::parse_json_lazily(std::string text, std::string_view source) {
  constexpr std::size_t small = 16 << 10;  // its tree takes at most a megabyte
  if (text.size() <= small) return parse_json(text, source);
  // A value that is held takes up to 300 bytes, so beyond a few megabytes this is the text's size.
  const std::size_t most_held = 30'000 + text.size() / 300;
  const auto document = std::make_shared<LazyDocument>(std::move(text), most_held);
  const auto origin = std::make_shared<const Origin>(Origin{nullptr, std::string(source)});
  Value root;
  const std::function<void(Value &&)> keep = [&](Value&& value) { root = std::move(value); };
  const std::string_view whole = document->text;
  Unread::Events events{{}, document, {whole.data(), whole.size()}, origin, 0, false, keep};
  const auto result = rapidjson::Reader().Parse<json_flags>(events.stream, events);
  if (events.depth > deepest_nesting) {
    throw Error(fmt::format("{}: nested more than {} deep", source, deepest_nesting));
  }
  check_json_syntax(result, whole, source);
  return root;
}

std::span<const Value> Value::open(Unread& unread) const {
  LazyDocument& document = *unread.document;
  std::call_once(unread.opened, [&] {
    if (document.held + unread.size > document.most_held) {
      fail(fmt::format("past the limit of {} values in one record", document.most_held));
    }
    std::vector<Value> children;
    children.reserve(unread.size);
    unread.read(*this, [&](Value&& child) { children.push_back(std::move(child)); });
    if (is_table()) refuse_repeated_keys(children);
    document.held += children.size();
    unread.children = std::move(children);
  });
  return unread.children;
}

std::size_t Value::size() const {
  const auto* list = std::get_if<List>(&content_);
  return list != nullptr && list->unread ? list->unread->size : items().size();
}

void Value::for_each_item(const std::function<void(const Value&)>& visit) const {
  const auto* list = std::get_if<List>(&content_);
  if (list != nullptr && list->unread) return list->unread->read(*this, visit);
  for (const Value& item : items()) visit(item);
}

}  // namespace edsger
