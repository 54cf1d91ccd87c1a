#include <catch2/catch.hpp>

#include "edsger/base/table.hpp"
#include "test/feed_meanings/road.hpp"

// Records that publishers really send, reduced to one road. cases/expected.csv gives each reason.

namespace edsger::test::road {

using Catch::Contains;

TEST_CASE("Each sample has the effect that its publisher meant", "[meanings]") {
  const Table table = Table::read(project_file("test/feed_meanings/cases/expected.csv"), {"files"});
  const auto fits = [](std::string_view seen, std::string_view expected) {
    return seen == expected || (expected == "passable" && seen != "closed") ||
           (expected == "hindered" && seen != "open");
  };
  for (const Table::Row& row : table.rows()) {
    const auto cell = [&](std::string_view name) { return row.text(table.column(name)); };
    const Road map(std::string(cell("profile")), parse_instant(cell("now")).value());
    for (const std::string_view file : split(cell("files"), ' '))
      CHECK(map.publish(sample(file), "case").status == 200);
    const std::string seen = map.seen();
    CAPTURE(cell("files"), cell("why"), seen);
    CHECK(fits(split(seen, ' ')[0], cell("east")));
    CHECK(fits(split(seen, ' ')[1], cell("west")));
  }
}

TEST_CASE("A comment that is not for everybody is left out", "[meanings]") {
  const Road map;
  const auto description = [&](const std::string& body) {
    map.publish(body);
    const Answer list = map.get("/incidents/v1");
    const Value* text = list.json.at("incidents").items()[0].find("description");
    return text != nullptr ? text->string() : "";
  };
  CHECK(description(sample("confidential.xml")).empty());
  map.send({"DELETE", "/feeds/v1/case"});
  const auto commented = [](std::string_view header, std::string_view own_level,
                            std::string_view type = "") {
    std::string body = closure(xml("generalPublicComment", xml("comment/values/value", "Convoy") +
                                                               xml("commentType", type)) +
                               std::string(own_level));
    return body.insert(body.find("<situationRecord"), xml("headerInformation", header));
  };
  CHECK(description(commented(xml("confidentiality", "noRestriction"), "")) == "Convoy");
  CHECK(description(commented(xml("confidentiality", "internalUse"),
                              xml("confidentialityOverride", "noRestriction"))) == "Convoy");
  for (const char* level : {"internalUse", "restrictedToAuthorities",
                            "restrictedToAuthoritiesAndTrafficOperators", "novel"}) {
    CHECK(description(commented(xml("confidentiality", level), "")).empty());
    CHECK(description(commented("", xml("confidentialityOverride", level))).empty());
  }
  CHECK(description(commented(xml("allowedDeliveryChannel", "vms"), "")).empty());
  for (const char* type : {"internalNote", "dataProcessingNote", "novel"})
    CHECK(description(commented("", "", type)).empty());
}

TEST_CASE("A part of a reference road is that part alone", "[meanings]") {
  const Road map;
  const auto length = [&](const std::string& body) {
    map.publish(body);
    return map.get("/incidents/v1")
        .json.at("incidents")
        .items()[0]
        .at("state")
        .at("length_m")
        .number();
  };
  CHECK(length(sample("linear-element-part.xml")) == Approx(200).margin(1));
  const auto along = [](std::string_view from, std::string_view to) {
    return closure("",
                   xml("linearWithinLinearElement",
                       xml("linearElement", line) + xml("fromPoint", from) + xml("toPoint", to)));
  };
  CHECK(length(along(xml("percentageDistanceAlong", "75"), xml("percentageDistanceAlong", "25"))) ==
        Approx(687).margin(2));
  CHECK(map.seen() == "open closed");
  // A marker that we cannot place gives no place at all, and not the whole road.
  const std::string marked =
      xml("distanceAlong", "10") + xml("fromReferent/referentIdentifier", "km12");
  CHECK(map.after(along(marked, marked)) == "open open");
}

TEST_CASE("A closure whose direction is unknown is on neither side for certain", "[meanings]") {
  const Road map;
  const std::string tpeg = xml("from", "<latitude>52</latitude><longitude>5.02</longitude>") +
                           xml("to", "<latitude>52</latitude><longitude>5.04</longitude>");
  for (const std::string& body :
       {sample("wzdx-direction-unknown.json"),
        closure(xml("applicableForTrafficDirection", "unknown")),
        closure("", xml("tpegLinearLocation", tpeg + xml("tpegDirection", "unknown"))),
        open511("{'state': 'CLOSED'}"), open511("{'state': 'CLOSED', 'direction': 'N'}"),
        work_zone("'vehicle_impact': 'all-lanes-closed'", "westbound", "work-zone", "4.1")}) {
    CAPTURE(body);
    map.publish(body);
    const Answer list = map.get("/incidents/v1");
    const Value& state = list.json.at("incidents").items()[0].at("state");
    CHECK(state.at("side_unsure").boolean());
    CHECK(state.at("speed_kmh").number() > 0);
  }
}

TEST_CASE("Updates of one event each do not end each other", "[meanings]") {
  const Road map("car", monday - 22h);
  map.publish(sample("single-update-1.xml"), "england");
  CHECK(map.publish(sample("single-update-2.xml"), "england").json.at("mode").string() == "delta");
  CHECK(map.get("/incidents/v1").json.at("incidents").items().size() == 2);
}

TEST_CASE("Another publisher's JSON is refused, with the formats that are read", "[meanings]") {
  const Road map;
  for (const std::string& body :
       {sample("foreign.json"),
        json("{'incidents': [{'id': 7, 'type': 1, 'lat': 52, 'lng': 5.03}]}"),
        json("{'incidents': [{'id': 'a'}], 'timestamp': 1782122400}"),
        json("{'events': [{'name': 'Fair'}]}"),
        json("{'type': 'FeatureCollection', 'features': []}"), std::string("[]"),
        std::string("<rss/>")}) {
    CAPTURE(body);
    const Answer answer = map.publish(body);
    CHECK(answer.status == 400);
    CHECK_THAT(answer.message(), Contains("DATEX II, CIFS, WZDx, Open511"));
  }
}

TEST_CASE("A publication of little but tags is refused before it is parsed", "[meanings]") {
  std::string tags;
  for (int i = 0; i < 400'000; ++i) tags += "<a/>";
  CHECK_THAT(Road().publish(xml("payload", tags)).message(), Contains("limit"));
}

TEST_CASE("Health warns of a feed of which nothing applies", "[meanings]") {
  const Road map;
  const auto warning = [&] {
    const Answer health = map.get("/health");
    const Value* text = health.json.at("feeds").items()[0].find("warning");
    return text != nullptr ? text->string() : "";
  };
  map.publish(closure("", xml("gmlLineString/posList", "48 2 48 2.01")));
  CHECK_THAT(warning(), Contains("none of its 1 records applies"));
  map.publish(closure(""));
  CHECK(warning().empty());
  map.publish("<incidents/>");
  CHECK(warning().empty());
}

}  // namespace edsger::test::road
