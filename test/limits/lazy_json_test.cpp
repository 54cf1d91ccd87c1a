#include <random>

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/value.hpp"

namespace edsger::test {
namespace {

std::string random_json(std::mt19937& dice, int depth) {
  const std::array scalars{"null", "true", "-1.5e3", "7", R"("a]\"}\u00e9")", "\"\""};
  if (depth == 0 || dice() % 4 == 0) return scalars.at(dice() % scalars.size());
  const bool table = dice() % 2 == 0;
  std::string text = table ? "{" : "[ /* ] */";
  for (std::size_t i = dice() % 5; i-- > 0;) {
    if (table) text += fmt::format("\"k{}\" : ", i);
    text += random_json(dice, depth - 1) + (i > 0 || dice() % 2 == 0 ? " ,\n" : "");
  }
  return text + (table ? "}" : "]");
}

/// All that a reader can learn of a value, with the place that its errors name.
std::string describe(const Value& value, bool item_by_item) {
  std::string text;
  try {
    value.fail("");
  } catch (const Error& error) {
    text = error.what();
  }
  const auto add = [&](const Value& child) { text += describe(child, item_by_item); };
  if (value.is_list()) {
    text += std::to_string(value.size());
    item_by_item ? value.for_each_item(add) : void(std::ranges::for_each(value.items(), add));
  }
  if (value.is_table()) std::ranges::for_each(value.members(), add);
  if (value.is_string()) text += value.string();
  if (value.is_number()) text += std::to_string(value.number());
  return text + (value.is_boolean() ? "b;" : value.is_null() ? "n;" : ";");
}

const std::string padding(20'000, ' ');

}  // namespace

TEST_CASE("JSON that is parsed on demand reads like a whole tree", "[limits]") {
  std::mt19937 dice(1);
  for (int round = 0; round < 200; ++round) {
    const std::string text = padding + random_json(dice, 5);
    const std::string whole = describe(Value::parse_json(text, "f"), false);
    REQUIRE(describe(Value::parse_json_lazily(text, "f"), round % 2 == 0) == whole);
  }
  CHECK_THROWS_WITH(Value::parse_json_lazily(padding + "\n[[1,]", "f"),
                    Catch::StartsWith("f:2:6: not valid JSON"));
  CHECK_THROWS_WITH(Value::parse_json_lazily(padding + R"({"a": 1, "a": 2})", "f").members(),
                    "f: a: this key is given twice");
}

TEST_CASE("Of such JSON only so much is held at once", "[limits]") {
  std::string text = "[";
  for (int i = 0; i < 40'000; ++i) text += "[1,2],";
  const Value list = Value::parse_json_lazily(text + "]", "f");
  CHECK_THROWS_WITH(list.items(), Catch::Contains("past the limit"));
  double sum = 0;
  list.for_each_item([&](const Value& pair) { sum += pair.items()[1].number(); });
  CHECK(sum == 80'000);
}

TEST_CASE("Dots in TOML's strings, comments and numbers are no nesting", "[limits]") {
  const std::string dots(100, '.');
  std::string text =
      fmt::format("# {0}\na = '{0}'\nb = \"\\\"{0}\"\nc = '''\n'{0}''''\nd = [", dots);
  for (int i = 0; i < 100; ++i) text += "0.5, ";
  CHECK(Value::parse_toml(text + "]", "f").at("d").size() == 100);
}

}  // namespace edsger::test
