#include <fmt/format.h>
#include <rapidjson/memorystream.h>

#include "edsger/base/text.hpp"
#include "edsger/base/units.hpp"
#include "src/base/json_syntax.hpp"
#include "src/base/value_builder.hpp"

namespace edsger {
namespace {

/// RapidJSON's event interface. It only counts the values.
struct JsonCounter : rapidjson::BaseReaderHandler<rapidjson::UTF8<>, JsonCounter> {
  bool Default() { return ++values <= most_values; }
  static bool Key(const char* /*text*/, std::size_t /*size*/, bool /*copy*/) { return true; }
  bool StartObject() { return StartArray(); }
  bool EndObject(std::size_t size) { return EndArray(size); }
  /// The reader recurses. What is as deep as this, the builder will refuse.
  bool StartArray() { return ++depth < 1000 && Default(); }
  bool EndArray(std::size_t /*size*/) { return --depth >= 0; }

  std::size_t values = 0;
  int depth = 0;
};

/// RapidJSON's event interface.
class JsonEvents : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, JsonEvents> {
 public:
  explicit JsonEvents(ValueBuilder& builder) : builder_(builder) {}

  bool Null() { return add(std::monostate{}); }
  bool Bool(bool value) { return add(value); }
  bool String(const char* text, std::size_t size, bool /*copy*/) {
    return add(std::string(text, size));
  }
  bool RawNumber(const char* text, std::size_t size, bool /*copy*/) {
    return add(parse_number({text, size}).value_or(infinity));
  }
  bool Key(const char* text, std::size_t size, bool /*copy*/) {
    builder_.set_key({text, size});
    return true;
  }
  bool StartObject() {
    builder_.begin_table();
    return true;
  }
  bool StartArray() {
    builder_.begin_list();
    return true;
  }
  bool EndObject(std::size_t size) { return EndArray(size); }
  bool EndArray(std::size_t /*size*/) {
    builder_.end();
    return true;
  }

 private:
  template <class Scalar>
  bool add(Scalar scalar) {
    builder_.add(std::move(scalar));
    return true;
  }

  ValueBuilder& builder_;
};

}  // namespace

Value Value::parse_json(std::string_view text, std::string_view source) {
  if (text.size() > 2 * most_values) {
    JsonCounter counter;
    rapidjson::MemoryStream stream(text.data(), text.size());
    rapidjson::Reader().Parse<json_flags>(stream, counter);
    if (counter.values > most_values) {
      throw Error(fmt::format("{}: more than {} values", source, most_values));
    }
  }
  ValueBuilder builder(source);
  JsonEvents events(builder);
  rapidjson::MemoryStream stream(text.data(), text.size());
  check_json_syntax(rapidjson::Reader().Parse<json_flags>(stream, events), text, source);
  return builder.finish();
}

}  // namespace edsger
