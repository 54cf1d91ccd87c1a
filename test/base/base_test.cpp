#include <map>
#include <random>

#include <catch2/catch.hpp>

#include "edsger/base/atomic_file.hpp"
#include "edsger/base/id.hpp"
#include "edsger/base/json_writer.hpp"
#include "edsger/base/text.hpp"
#include "edsger/base/time.hpp"
#include "edsger/base/value.hpp"
#include "src/base/sparse_id_map.hpp"
#include "test/support/files.hpp"

namespace edsger::test {

using Catch::Contains;
using namespace std::string_view_literals;

TEST_CASE("A sparse map of ids holds what a plain map does, as it grows and is cleared", "[base]") {
  using Number = Id<struct NumberTag>;
  std::mt19937 random(1);
  SparseIdMap<Number> sparse;
  for (const std::uint32_t keys : {100'000U, 50U, 3000U, UINT32_MAX}) {
    std::map<std::uint32_t, Number> plain;
    sparse.clear();
    for (std::size_t i = 0; i < 5000; ++i) {
      const auto key = static_cast<std::uint32_t>(random() % keys);
      REQUIRE(sparse.find(key) == plain[key]);
      sparse.set(key, plain[key] = Number(i));
    }
    for (const auto& [key, number] : plain) REQUIRE(sparse.find(key) == number);
  }
}

TEST_CASE("Text reads the same however an editor saved it", "[base]") {
  CHECK(decode_text("\xEF\xBB\xBF"
                    "a\xC3\xA9",
                    "f") == "a\xC3\xA9");
  CHECK(decode_text("\xFF\xFE"
                    "a\0\xE9\0"sv,
                    "f") == "a\xC3\xA9");
  CHECK(decode_text("\xFE\xFF\0a\0\xE9"sv, "f") == "a\xC3\xA9");
  CHECK(decode_text("a\0\xE9\0"sv, "f") == "a\xC3\xA9");
  CHECK_THROWS_WITH(decode_text("ok\ncaf\xE9", "f"), Contains("f:2: the encoding is not UTF-8"));
}

TEST_CASE("Times are read with their offset, and refused without one", "[base]") {
  const std::string text = GENERATE(
      "1782070980", "2026-06-21T19:43:00Z", "2026-06-21T21:43:00+02:00", "2026-06-21 21:43+0200",
      "2026-06-21t14:13:00.000000000-05:30", "2026-06-21T21:43:00+02", "20260621T194300Z");
  CAPTURE(text);
  CHECK(format_instant(parse_instant(text).value()) == "2026-06-21T19:43:00Z");
  for (const auto* wrong : {"2026-06-21T19:43:00", "2026-06-21", "21/06/2026",
                            "2026-02-30T10:00:00Z", "1782070980000", "-5", "nan", ""}) {
    CAPTURE(wrong);
    CHECK_FALSE(parse_instant(wrong));
  }
}

TEST_CASE("JSON keeps text as text, and has no infinities", "[base]") {
  std::string out;
  JsonWriter json(out);
  json.begin_array().string("\"\\\n\xFF\xC3\xA9").number(-0.04, 1).number(12.349, 2);
  json.number(1e-7, 7)
      .number(infinity, 1)
      .begin_object()
      .key("a")
      .integer(-1)
      .end_object()
      .end_array();
  CHECK(out == "[\"\\\"\\\\\\u000a?\xC3\xA9\",0,12.35,0.0000001,null,{\"a\":-1}]");
}

TEST_CASE("JSON with too many values is refused", "[base]") {
  std::string text = "[";
  for (int i = 0; i < 5'000'000; ++i) text += "0,";
  CHECK_THROWS_WITH(Value::parse_json(text + "0]", "body"), "body: more than 5000000 values");
}

TEST_CASE("A wrong value is named with its file and place", "[base]") {
  const Value toml = Value::parse_toml("[a]\nlist = [1, 'two']\nsped = 3", "f.toml");
  CHECK_THROWS_WITH(toml.at("a").at("list").items()[1].number(),
                    "f.toml:2: a.list[1]: expected a number, found text");
  CHECK_THROWS_WITH(toml.at("a").allow_only({"list", "speed"}),
                    "f.toml:3: a.sped: unknown key; did you mean 'speed'?");
  CHECK_THROWS_WITH(Value::parse_json("{\n \"a\": }", "f"), Contains("f:2:7: not valid JSON"));
  CHECK_THROWS_WITH(Value::parse_json(R"({"a": 1, "a": 2})", "f"), "f: a: this key is given twice");
  CHECK_THROWS_WITH(Value::parse_json(std::string(100'000, '['), "f"),
                    Contains("nested more than"));
}

TEST_CASE("A file is replaced whole or not at all", "[base]") {
  const TemporaryFolder folder;
  const auto path = folder.write("file", "old");
  AtomicFile(path).write("abandoned");
  CHECK(read_bytes(path) == "old");
  AtomicFile file(path);
  file.write("new");
  file.commit();
  CHECK(read_bytes(path) == "new");
  CHECK(std::distance(std::filesystem::directory_iterator(folder.path()), {}) == 1);
}

}  // namespace edsger::test
