#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "plugin/streets/search_words.hpp"
#include "test/support/map.hpp"

namespace edsger::test {

TEST_CASE("Names are searched without case, accents or punctuation", "[streets]") {
  CHECK(plugin::search_words("  Rua de São-João ") == " rua de sao joao");
  CHECK(plugin::search_words("Sa\u0303o") == " sao");
  CHECK(plugin::search_words("Hauptstraße") == " hauptstrasse");
  CHECK(plugin::search_words("Triq Id-Daħla ta' ŻEJTUN") == " triq id dahla ta zejtun");
  CHECK(plugin::search_words("УЛИЦА Ёлочная") == " улица ёлочная");
  CHECK(plugin::search_words("?!").empty());
}

TEST_CASE("/search finds streets by the beginnings of their words", "[streets]") {
  const auto map = Map::draw(R"(
      a-b-c---------------------------------d-e
        |                                   |
        f                                   g
  )",
                             {{"ab", "highway=residential, name=Mill Lane"},
                              {"bc", "highway=residential, name=Mill Lane"},
                              {"cd", "highway=primary, name=Millbrook Road, ref=A1;E5"},
                              {"de", "highway=residential, name=Mill Lane"},
                              {"bf", "highway=residential, name=Église"},
                              {"dg", "highway=residential"}},
                             {.column = 100_m});
  const auto found = [&](const std::string& options) {
    std::string names;
    const Answer answer = map.get("/search/v1/car?" + options);
    if (answer.status != 200) return answer.code();
    for (const Value& each : answer.json.at("streets").items()) {
      const double lon = each.at("location").items()[0].number();
      names += fmt::format("{} {}; ", each.at("name").string(),
                           lon < map.at('d').lon() ? "west" : "east");
    }
    return names;
  };
  CHECK(found("name=mill") == "Mill Lane west; Mill Lane east; Millbrook Road west; ");
  CHECK(found("name=la%20MI&number=1&near=" + map.coordinates("g")) == "Mill Lane east; ");
  CHECK(found("name=eglise") == "Église west; ");
  CHECK(found("name=e5") == "E5 west; ");
  CHECK(found("name=brook").empty());
  CHECK(found("name=").empty());
  CHECK(found("name=" + std::string(201, 'a')) == "TooBig");
  CHECK(found("name=a&near=here") == "InvalidQuery");
  CHECK(map.get("/search/v1/car?name=eglise").json.at("streets").items()[0].at("meets").string() ==
        "Mill Lane");
}

}  // namespace edsger::test
