#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "edsger/base/gzip.hpp"
#include "src/base/encoding.hpp"
#include "test/feeds/town.hpp"

namespace edsger::test {
namespace {

using Catch::Contains;

/// `ascii` in units of so many bytes, with the low byte first.
std::string widened(std::string_view ascii, std::size_t width) {
  std::string wide;
  for (const char letter : ascii) wide += letter + std::string(width - 1, '\0');
  return wide;
}

struct Labelled {
  Map map = town();

  Answer send(const std::string& method, const std::string& target, const std::string& body,
              const std::string& charset) const {
    return map.send({method, target, body, {{"content-type", "text/plain; " + charset}}});
  }
  std::string xml(std::string_view id, std::string_view declared = "") const {
    return (declared.empty() ? "" : fmt::format("<?xml version='1.0' encoding='{}'?>", declared)) +
           datex_feed("snapshot", record(map, id, 1, "ab"));
  }
  /// The id of the one incident and any note, or else the message.
  std::string seen(const std::string& body, const std::string& charset) const {
    const Answer answer = send("PUT", "/feeds/v1/s", body, charset);
    if (answer.status != 200) return answer.message();
    const Value* notes = answer.json.find("notes");
    return ids(map).at(0) + (notes != nullptr ? ", " + notes->items()[0].string() : "");
  }
};

}  // namespace

TEST_CASE_METHOD(Labelled, "A publication is in the charset of its Content-Type", "[feeds]") {
  for (const auto& [charset, bytes, text] : std::vector<std::array<std::string, 3>>{
           {"charset=ISO-8859-1", "S\xFC-", "Sü-"},
           {"Charset = \"iso-8859-2\"; x=y", "\xA3\xF3-", "Łó-"},
           {"x=y;charset=latin-9", "\xA4", "€"},
           {"charset=windows-1251", "\xDE\xE3", "Юг"},
           {"charset=windows-1252", "\x80", "€"},
           {"charset=Shift_JIS", "\x93\xEC", "南"},
           {"charset=utf-8", "Süd", "Süd"}}) {
    CAPTURE(charset);
    for (const std::string& body : {xml(bytes), list({incident(map, bytes, "ab")})}) {
      CHECK(seen(body, charset) == "s:" + text);
      CHECK(seen(gzip(body), charset) == "s:" + text);
    }
  }
  CHECK(send("PUT", "/feeds/v1/t", "site,speed_kmh\nS\xFC-,30\n", "charset=latin1")
            .json.at("skipped")
            .items()[0]
            .at("id")
            .string() == "Sü-");
  CHECK(convert_to_utf8("\xE0", "windows-1255", "f") == "א");
}

TEST_CASE_METHOD(Labelled, "A mark goes before a charset, and that before a declaration",
                 "[feeds]") {
  const std::string latin = "charset=iso-8859-1";
  CHECK(seen("\uFEFF" + xml("é", "iso-8859-2"), latin) == "s:é");
  CHECK(seen("\xFF\xFE" + widened(xml("\xE9"), 2), latin) == "s:é");
  CHECK(seen(widened(xml("\xE9", "utf-16"), 2), "charset=utf-16le") == "s:é");
  CHECK(seen(widened(xml("\xE9"), 4), "charset=utf-32") == "s:é");
  CHECK(seen(xml("\xA3", "iso-8859-2"), "") == "s:Ł");
  CHECK(seen(xml("\xA3", "utf-8"), latin) == "s:£");
  CHECK_THAT(seen(xml("\xA3", "iso-8859-2"), latin),
             Contains("s:£, ") && Contains("declaration iso-8859-2; it is read as iso-8859-1"));
}

TEST_CASE_METHOD(Labelled, "A wrong charset is named, and changes no meaning", "[feeds]") {
  CHECK(seen(xml("a"), "charset=iso-8859-1") == "s:a");
  CHECK_THAT(seen(xml("é"), "charset=iso-8859-1"), Contains("s:é, ") && Contains("it is UTF-8"));
  CHECK_THAT(seen(xml("a"), "charset=utf-16"), Contains("s:a, ") && Contains("says utf-16"));
  CHECK_THAT(seen(xml("é"), "charset=binary"),
             Contains("s:é, ") && Contains("'binary' is unknown"));
  CHECK_THAT(seen(xml("\xE9", "latin1"), "charset=utf-8"),
             Contains("s:é, ") && Contains("read as latin1"));
  CHECK_THAT(seen(xml("\xE9"), "charset=klingon"), Contains("unknown encoding 'klingon'"));
  CHECK_THAT(seen(xml("\xE9"), "charset=ascii//ignore"), Contains("unknown encoding"));
  CHECK_THAT(seen(xml("\xE9"), "charset=utf-8"), Contains("is not UTF-8"));
  CHECK_THAT(seen(xml("\x81"), "charset=windows-1252"), Contains("not valid windows-1252"));
}

TEST_CASE_METHOD(Labelled, "Every body is in the charset of its Content-Type", "[feeds]") {
  const std::string charset = "charset=iso-8859-2";
  send("POST", "/incidents/v1", gzip(list({incident(map, "\xA3", "ab")})), charset);
  CHECK(ids(map) == Words{"Ł"});
  const std::string round = "name,lon,lat\n\xA3," + map.coordinates("a");
  const Answer stops = send("POST", "/stops/v1/driving", round, charset);
  CHECK(stops.json.at("stops").items()[0].at("name").string() == "Ł");
}

}  // namespace edsger::test
