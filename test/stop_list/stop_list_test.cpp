#include <random>

#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "plugin/api/api.hpp"
#include "test/support/map.hpp"

// Rounds as dispatchers paste and save them. Today is 10 March 2026, in Amsterdam.

namespace edsger::test {
namespace {

using Catch::Contains;
using Texts = std::vector<std::string>;

const Served& almere() {
  static const Served map(project_file("examples/amsterdam-almere.osm"),
                          {.traffic = "none", .time_zone = "Europe/Amsterdam"});
  return map;
}

struct Listed : Answer {
  explicit Listed(std::string bytes)
      : Answer(almere().send({"POST", "/stops/v1/car", std::move(bytes)})) {}

  /// Some fields of each stop, with bars between the fields and " / " between the stops.
  std::string stops(std::string_view fields) const {
    if (status != 200) return message();
    Texts all;
    for (const Value& stop : json.at("stops").items()) {
      Texts parts;
      for (const std::string_view field : split(fields, ' ')) {
        const Value* value = stop.find(field);
        if (value == nullptr) {
          parts.emplace_back("null");
        } else if (field == "location") {
          parts.push_back(
              fmt::format("{:g},{:g}", value->items()[0].number(), value->items()[1].number()));
        } else {
          const bool is_number = field == "row" || field == "service_time";
          parts.push_back(is_number ? std::to_string(value->integer()) : value->string());
        }
      }
      all.push_back(fmt::to_string(fmt::join(parts, "|")));
    }
    return fmt::to_string(fmt::join(all, " / "));
  }
  std::string notes() const {
    std::string text;
    for (const Value& note : json.at("notes").items()) text += note.string() + "\n";
    return text;
  }
  std::string skipped() const {
    std::string text;
    for (const Value& row : json.at("skipped").items())
      text += fmt::format("{}: {}\n", row.at("row").integer(), row.at("reason").string());
    return text;
  }
  std::string date() const {
    return json.find("date") != nullptr ? json.at("date").string() : "null";
  }
};

using Pairs = std::pair<std::string, std::string>;
constexpr std::string_view every_field = "name address location service_time opens closes role";

}  // namespace

TEST_CASE("The example round is read, with no token and from any page", "[stop_list]") {
  const std::string bytes = read_bytes(project_file("examples/amsterdam-almere-round.csv"));
  const Listed list(bytes);
  CHECK(list.stops("row role") == "2|start / 3|stop / 4|stop / 5|stop / 6|stop / 7|end");
  CHECK_THAT(list.stops(every_field),
             Contains("Diemen depot|A1, Diemen|4.987,52.335|null|||start / "
                      "Bridge Bakery|A6, Muiderberg|5.125,52.322|600|08:00|10:30|stop"));
  CHECK(list.notes() + list.skipped() + list.date() == "null");
  CHECK(Listed(gzip(bytes)).stops(every_field) == list.stops(every_field));

  const plugin::Api api(almere().engine(), {.token = "secret"});
  CHECK(
      api.answer({"POST", "/stops/v1/car", bytes, {{"origin", "https://other.example"}}}).status ==
      200);
  CHECK(api.answer({"PUT", "/stops/v1/car", bytes}).status == 401);
}

TEST_CASE("Columns have names in several languages", "[stop_list]") {
  const std::string header =
      GENERATE("Customer;Street;No.;ZIP;City;Service time (min);Not before;Not after",
               "id;address;house_number;postcode;town;dwell;tw_start;tw_end",
               "Cliente;Endereço;Nº;Código Postal;Localidade;Duração;Início;Até",
               "Klant;Straat;Huisnummer;Postcode;Plaats;Minuten;Van;Tot",
               "Kunde;Straße;Hausnr.;PLZ;Ort;Dauer in Minuten;Von;Bis",
               "Nom;Rue;N°;Code postal;Ville;Durée;Début;Fin",
               "Nombre;Dirección;Número;CP;Población;Duración;Desde;Hasta",
               "Nome;Indirizzo;Civico;CAP;Città;Sosta;Dalle;Alle");
  CAPTURE(header);
  const Listed list(header + "\nCafé;Markt;3;1354 AB;Almere;10;8:00;10:30\n");
  CHECK(list.stops(every_field) == "Café|Markt 3, 1354 AB Almere|null|600|08:00|10:30|stop");
  CHECK(list.notes().empty());
}

TEST_CASE("A window is read as dispatchers write it", "[stop_list]") {
  const auto [cell, expected] =
      GENERATE(values<Pairs>({{"08:00-10:30", "08:00|10:30"},
                              {"8-12", "08:00|12:00"},
                              {"8am – 1:30pm", "08:00|13:30"},
                              {"1-3pm", "13:00|15:00"},
                              {"11-1 p.m.", "11:00|13:00"},
                              {"9-5", "09:00|17:00"},
                              {"8h30 à 12h", "08:30|12:00"},
                              {"0830-1200", "08:30|12:00"},
                              {"08.30-12.00 Uhr", "08:30|12:00"},
                              {"van 8u30 tot 12u", "08:30|12:00"},
                              {"das 9h às 13h", "09:00|13:00"},
                              {"between 8 and noon", "08:00|12:00"},
                              {"22:00-02:00", "22:00|02:00"},
                              {"18:00-24:00", "18:00|00:00"},
                              {"00:00-24:00", "00:00|23:59"},
                              {"00:00-00:00", "|"},
                              {"before 10", "|10:00"},
                              {"not before 14:00", "14:00|"},
                              {"14:00-", "14:00|"},
                              {"10:15", "10:15|10:15"},
                              {"any time", "|"},
                              {"2026-12-26 08:00-10:30", "08:00|10:30"},
                              {"26/12/2026 8am - 26/12/2026 11am", "08:00|11:00"},
                              {"2026-07-01T06:00Z/2026-07-01T04:30:00-05:00", "08:00|11:30"}}));
  CAPTURE(cell);
  CHECK(Listed("Address;Window\nMarkt 1;" + cell + "\nMarkt 2;8-9").stops("opens closes") ==
        expected + " / 08:00|09:00");
}

TEST_CASE("Each end of a window may have a column", "[stop_list]") {
  const auto [cells, expected] =
      GENERATE(values<Pairs>({{"8;12", "08:00|12:00"},
                              {"0,354166667;0.5", "08:30|12:00"},
                              {"0.375;1", "09:00|00:00"},
                              {"830;1200", "08:30|12:00"},
                              {"8:30:00 AM;1:00:00 PM", "08:30|13:00"},
                              {";24:00", "|23:59"},
                              {"8h30;", "08:30|"},
                              {"08:00-10:30;", "08:00|10:30"},
                              {"46382.3541666667;46382.5", "08:30|12:00"},
                              {"1798270200;1798282800", "08:30|12:00"},
                              {"26.12.2026 23:00;27.12.2026 01:00", "23:00|01:00"}}));
  CAPTURE(cells);
  CHECK(Listed("Address;From;To\nMarkt 1;" + cells).stops("opens closes") == expected);
  CHECK(Listed("Address;From (UTC)\nMarkt 1;08:00").stops("opens") == "09:00");
}

TEST_CASE("A stay is in minutes unless something says otherwise", "[stop_list]") {
  using Case = std::tuple<std::string, std::string, std::string, bool>;
  const auto [header, cell, seconds, is_noted] =
      GENERATE(values<Case>({{"Stay", "10", "600", false},
                             {"Minutes", "600", "36000", false},
                             {"service_s", "90", "90", false},
                             {"serviceSeconds", "90", "90", false},
                             {"Duration (h)", "0,5", "1800", false},
                             {"Dwell", "0:10", "600", false},
                             {"Dwell", "00:10:30", "630", false},
                             {"Dwell (mm:ss)", "10:30", "630", false},
                             {"Dwell", "1:30", "5400", true},
                             {"Service", "1h30", "5400", false},
                             {"Minutes", "90 s", "90", false},
                             {"Stay", "10'", "600", false},
                             {"Service", "600", "600", true},
                             {"Service", "180", "10800", true},
                             {"service_s", "1,200", "1200", false},
                             {"Stay", "0.006944444", "600", true},
                             {"Service", "Express", "null", true}}));
  CAPTURE(header, cell);
  const Listed list(fmt::format("Address;{}\nMarkt 1;{}", header, cell));
  CHECK(list.stops("service_time") == seconds);
  CHECK(list.notes().empty() != is_noted);
}

TEST_CASE("A wrong or ambiguous cell skips its row, and is named", "[stop_list]") {
  const auto [row, cited] = GENERATE(
      values<Pairs>({{";;soon;;", "'soon' in column 'Stay'"},
                     {";;-5;;", "'-5' in column 'Stay'"},
                     {";;10:00;;", "'10:00' in column 'Stay' may be hours or minutes"},
                     {";;0.5;;", "may be hours or minutes"},
                     {";;1.500;;", "'1.500'"},
                     {";;25 h;;", "longer than a day"},
                     {";;5-10;;", "'5-10'"},
                     {";;;8.5;", "'8.5' in column 'From'"},
                     {";;;;25:00", "'25:00' in column 'To'"},
                     {";;;32400;", "'32400'"},
                     {";;;10:30;08:00", "ends before it begins"},
                     {";;;8-12, 14-16;", "'8-12, 14-16'"},
                     {";;;2026-02-30 08:00;", "not a day of the calendar"},
                     {";;;2026-12-26 08:00;2026-12-28 09:00", "a day or more"},
                     {"41.15;-8.61;;;",
                      "'41.15' in column 'Lat' with '-8.61' in column 'Lon' lies outside the map"},
                     {"52.3;;;;", "not a pair of coordinates"},
                     {";;;;;;more", "'more' stands past the last column"}}));
  CAPTURE(row);
  const Listed list("Address;Lat;Lon;Stay;From;To\nMarkt 1;52.3;5.1;5;8;9\nMarkt 2;" + row);
  CHECK(list.stops("row") == "2");
  CHECK_THAT(list.skipped(), Catch::StartsWith("3: ") && Contains(cited));
}

TEST_CASE("The map settles the order of coordinates", "[stop_list]") {
  const auto [text, note] = GENERATE(values<Pairs>(
      {{"GPS_Latitude (deg),lng\n52.35,5.25", ""},
       {"Breitengrad;Längengrad\n52,35;5,25", ""},
       {"lat lon\n52.35 5.25", ""},
       {"lat_e7,lon_e7\n523500000,52500000", ""},
       {"lat,lon\n52°21'N,5°15'E", ""},
       {"WKT\nPOINT (5.25 52.35)", ""},
       {"Name;Coordinates\nShop;52,35, 5,25", ""},
       {"Name;lon/lat\nShop;5.25 52.35", ""},
       {"Name;Location\nShop;(5.25, 52.35)", "read as longitude, then latitude"},
       {"lat,lon\n5.25,52.35", "Row 2: latitude and longitude fit the map only when swapped"},
       {"52.35, 5.25", "Each line"},
       {"52,35\t5,25", "column A as a coordinate"}}));
  CAPTURE(text);
  const Listed list(text);
  REQUIRE(list.stops("address location") == "|5.25,52.35");
  CHECK_THAT(list.notes(), Contains(note));
  CHECK(list.notes().empty() == note.empty());
}

TEST_CASE("An address stands in for coordinates that are of no use", "[stop_list]") {
  CHECK(Listed("Address,lat,lon\nMarkt 1,0,0\nMarkt 2,,").stops("address location") ==
        "Markt 1|null / Markt 2|null");
  const Listed grid("Address,X,Y\nMarkt 1,143000,487000");
  CHECK(grid.stops("address location") == "Markt 1|null");
  CHECK(grid.notes() == "Not read: column 'X' and column 'Y'.\n");
  CHECK(Listed("id,zip,house no,street\n7.0,1354.0,3.0,Markt").stops("name address") ==
        "7|Markt 3, 1354");
  CHECK(Listed("Name,Location\nShop,Markt 1").stops("name address") == "Shop|Markt 1");
  CHECK(Listed("Location,Address\nShop,Markt 1").stops("name address") == "Shop|Markt 1");
}

TEST_CASE("A list with no header is read by the look of its cells", "[stop_list]") {
  const auto [text, expected] = GENERATE(values<Pairs>(
      {{"Markt 1, Almere\n\n12 High Street, 1354, Town\n52.35, 5.25",
        "|Markt 1, Almere|null|null|||stop / |12 High Street, 1354, Town|null|null|||stop / "
        "||5.25,52.35|null|||stop"},
       {"Stops\nMarkt 1, Almere", "|Markt 1, Almere|null|null|||stop"},
       {"Shop\tMarkt 1, Almere\t10\t08:00\t10:30",
        "Shop|Markt 1, Almere|null|600|08:00|10:30|stop"},
       {"1\tShop\tMarkt\t3\t1354 AB\tAlmere\t8-12\t0:10",
        "Shop|Markt 3, 1354 AB Almere|null|600|08:00|12:00|stop"},
       {"Markt 1\tAlmere\t08.30\t10.30", "|Markt 1, Almere|null|null|08:30|10:30|stop"},
       {"Shop\tMarkt 1\t1000\t1200", "Shop|Markt 1|null|null|10:00|12:00|stop"},
       {"Markt 1, Almere\nKerk 2, Ort",
        "|Markt 1, Almere|null|null|||stop / |Kerk 2, Ort|null|null|||stop"},
       {"Shop\tMarkt 1\tstart\nLocal\tKerk 2\tend",
        "Shop|Markt 1|null|null|||start / Local|Kerk 2|null|null|||end"},
       {"Yard,5.25,52.35,15 min,start", "Yard||5.25,52.35|900|||start"}}));
  CAPTURE(text);
  const Listed list(text);
  CHECK(list.stops(every_field) == expected);
  CHECK_FALSE(list.notes().empty());
}

TEST_CASE("Rows have a spreadsheet's numbers, and none is dropped in silence", "[stop_list]") {
  const Listed list(
      "Tuesday's round\r\n\r\nName,Address,Phone\r\nShop,\"Markt "
      "1\nAlmere\",123\r\n,,\r\nYard,Markt "
      "2,\r\nName,Address,Phone\r\nKiosk,#N/A,\r\nTotal,,3\r\n");
  CHECK(list.stops("row address") == "4|Markt 1 Almere / 6|Markt 2");
  CHECK(
      list.notes() ==
      "Row 1: left out, as it stands above the names of the columns.\nNot read: column 'Phone'.\n");
  CHECK(list.skipped() ==
        "8: '#N/A' in column 'Address' is neither an address nor a pair of coordinates.\n"
        "9: 'Total' has no address or coordinates: column 'Address' is empty.\n");
  const Listed western(
      "Name;Address\nCaf\xE9 \x80;Stra\xDF"
      "e 1");
  CHECK(western.stops("name address") == "Café €|Straße 1");
  CHECK_THAT(western.notes(), Contains("Windows-1252"));
}

TEST_CASE("A round is on one day, or runs through one night", "[stop_list]") {
  const Listed night("Address;Date;Window\nA st;26.12.2026;22-23\nB st;27.12.2026;01:00-02:00");
  CHECK(night.stops("row") + " " + night.date() == "2 / 3 2026-12-26");
  const Listed days("Address;Date;Window\nA st;27 Dec 2026;8-9\nB st;26 Dec 2026;8-17");
  CHECK(days.stops("row") + " " + days.date() == "3 2026-12-26");
  CHECK_THAT(days.skipped(), Contains("2: It is for 2026-12-27"));
  CHECK(Listed("Address;From\nA st;2026-12-26T23:30Z").date() == "2026-12-27");
  for (const std::string date : {"11/03/2026", "03/11/2026"}) {
    const Listed unsure("Address;Date\nA st;" + date);
    CHECK(unsure.date() == "2026-03-11");
    CHECK_THAT(unsure.notes(), Contains("read as 2026-03-11"));
  }
}

TEST_CASE("A sequence sorts the stops, and then a depot gets its role", "[stop_list]") {
  CHECK(Listed("Seq,Address,Type\n10,D st,Depot\n2,B st,delivery\n1,D st,Depot\n3,C st,depot")
            .stops("row role") == "4|start / 3|stop / 5|stop / 2|end");
  CHECK(Listed("Order,Address,Role\n,D st,origin\n2,B st,destination\n1,C st,destination")
            .stops("row role") == "2|start / 4|stop / 3|end");
  const Listed orders("Order,Address\n10452,A st\n10031,B st");
  CHECK(orders.stops("row") == "2 / 3");
  CHECK_THAT(orders.notes(), Contains("not sorted"));
}

TEST_CASE("What is not one round is refused in a dispatcher's words", "[stop_list]") {
  const auto [text, cause] = GENERATE(values<Pairs>(
      {{"", "needs a column 'Address'"},
       {"Name,From,To\nShop,8,9", "No column says where"},
       {"Address,Window\nA st,12-Aug-26", "'12-Aug-26' in column 'Window'"},
       {"Name,Address\n", "no rows"},
       {"lat,lon\n41.15,-8.61", "Row 2: '41.15' in column 'lat'"},
       {"Address,Route\nA st,North\nB st,South", "column 'Route' has 'North' and 'South'"},
       {"Van,Address,From,To\n1,A st,8,9\n2,B st,8,9", "column 'Van' has '1' and '2'"},
       {"Address,Address\nA st,B st", "Two columns are named 'Address'"},
       {"PK\3\4 sheet", "save it as CSV"},
       {"\x89PNG\r\n\x1A\n\1", "save it as CSV"},
       {"<?xml version='1.0'?><Workbook/>", "save it as CSV"}}));
  CAPTURE(text);
  const Listed list(text);
  REQUIRE(list.code() == "InvalidValue");
  CHECK_THAT(list.message(), Contains(cause));
}

TEST_CASE("A list has at most 200 stops and 1 MiB", "[stop_list]") {
  std::string text;
  for (int i = 0; i < 200; ++i) text += fmt::format("Markt {}\n", i);
  CHECK(Listed(text).json.at("stops").size() == 200);
  CHECK(Listed(text + "Markt 200").message() ==
        "The list has 201 stops, and a round may have 200.");
  text.resize(1 << 20, '\n');
  CHECK(Listed(text).code() == "Ok");
  CHECK(Listed(text + "\n").code() == "TooBig");
  CHECK_THAT(Listed(gzip(text + "\n")).message(), Contains("more than the limit"));
}

TEST_CASE("A damaged list gives stops or a plain refusal", "[stop_list]") {
  const std::string sound =
      GENERATE(read_bytes(project_file("examples/amsterdam-almere-round.csv")),
               std::string("Shop\tMarkt 1\t52,3 5,2\t1h30\t26/12/2026 8am - 1pm\n"),
               std::string("Address\n\"Markt 1\"\n52.3, 5.2\n"));
  constexpr std::string_view bytes = "\t\n\r\",;|:-./ 0123456789ahp\xC3\xA9";
  std::mt19937 random(7);
  for (int run = 0; run < 1000; ++run) {
    std::string text = sound;
    for (int change = 0; change <= run % 8 && !text.empty(); ++change)
      text.replace(random() % text.size(), random() % 4, random() % 3,
                   bytes[random() % bytes.size()]);
    CAPTURE(text);
    const Listed list(text);
    REQUIRE((list.code() == "Ok" || list.code() == "InvalidValue"));
    const std::string said = list.stops(every_field);
    REQUIRE(valid_utf8(said) == said);
  }
}

}  // namespace edsger::test
