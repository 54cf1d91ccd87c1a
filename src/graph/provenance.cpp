#include "src/graph/provenance.hpp"

#include "edsger/base/value.hpp"
#include "src/base/calendar/holiday_files.hpp"
#include "src/graph/measures.hpp"

namespace edsger::graph {
namespace {

constexpr auto type_names =
    std::to_array<std::string_view>({"unknown", "car", "van", "truck", "bus", "motorcycle"});

void write_vehicle(JsonWriter& json, const Vehicle& vehicle) {
  json.begin_object().key("type").string(type_names.at(static_cast<std::size_t>(vehicle.type)));
  for (const MeasureField& measure : measure_fields) {
    if (const auto figure = vehicle.*measure.member) json.key(measure.key).number(*figure);
  }
  json.key("hazmat").string(hazmat_text(vehicle)).key("trailer").boolean(vehicle.trailer);
  json.end_object();
}

Vehicle read_vehicle(const Value& json) {
  Vehicle vehicle{.type = static_cast<Vehicle::Type>(json.at("type").one_of(type_names)),
                  .trailer = json.at("trailer").boolean()};
  for (const MeasureField& measure : measure_fields) {
    if (const Value* figure = json.find(measure.key)) vehicle.*measure.member = figure->number();
  }
  if (!set_hazmat(vehicle, json.at("hazmat").string())) json.at("hazmat").fail("unknown load");
  return vehicle;
}

/// As pairs of the first and the last day.
void write_days(JsonWriter& json, std::span<const Holidays::Range> ranges) {
  json.begin_array();
  for (const auto& [first, last] : ranges) {
    json.begin_array();
    for (const Holidays::Day day : {first, last}) json.string(format_instant(day).substr(0, 10));
    json.end_array();
  }
  json.end_array();
}

void read_days(const Value& list, Holidays::Kind kind, Holidays& holidays) {
  const auto day_of = [](const Value& date) {
    const auto midnight = parse_instant(date.string() + "T00:00Z");
    if (!midnight) date.fail("expected a date");
    return std::chrono::floor<std::chrono::days>(*midnight);
  };
  for (const Value& range : list.items()) {
    if (range.items().size() != 2) range.fail("expected two dates");
    holidays.add(kind, {day_of(range.items()[0]), day_of(range.items()[1])});
  }
}

void write_countries(JsonWriter& json, std::span<const CountryFinding> countries) {
  json.begin_array();
  for (const CountryFinding& country : countries) {
    json.begin_object().key("code");
    country.code.empty() ? json.null() : json.string(country.code);
    json.key("from").string(country.source).key("ways").integer(country.ways);
    if (!country.note.empty()) json.key("note").string(country.note);
    json.end_object();
  }
  json.end_array();
}

CountryFinding read_country(const Value& json) {
  CountryFinding country;
  if (const Value* code = json.find("code")) country.code = code->string();
  country.source = json.at("from").string();
  country.ways = json.at("ways").integer();
  if (const Value* note = json.find("note")) country.note = note->string();
  return country;
}

}  // namespace

void write_provenance(JsonWriter& json, const Provenance& provenance) {
  json.key("source").string(provenance.source);
  json.key("profile").string(provenance.vehicle);
  if (provenance.vehicle_facts) write_vehicle(json.key("vehicle"), *provenance.vehicle_facts);
  json.key("timezone").string(provenance.time_zone);
  if (const Holidays& holidays = provenance.holidays; !holidays.empty()) {
    write_days(json.key("public_holidays"), holidays.ranges(Holidays::Kind::public_holiday));
    write_days(json.key("school_holidays"), holidays.ranges(Holidays::Kind::school_holiday));
  }
  if (!provenance.countries.empty()) write_countries(json.key("countries"), provenance.countries);
  json.key("driving_side").string(provenance.drives_on_left ? "left" : "right");
  json.key("restricted_penalty_s").number(provenance.restricted_penalty.count());
  json.key("turn_restrictions").integer(provenance.turn_restrictions);
  json.key("dropped").begin_object();
  for (const auto& [kind, reasons] : provenance.dropped) {
    json.key(kind).begin_object();
    for (const auto& [reason, count] : reasons) json.key(reason).integer(count);
    json.end_object();
  }
  json.end_object();
}

Provenance load_provenance(const BlockFile& file) {
  const auto text = file.array<char>("provenance");
  const Value json = Value::parse_json({text.data(), text.size()}, "the dataset's provenance");
  Provenance provenance{.source = json.at("source").string(),
                        .vehicle = json.at("profile").string(),
                        .time_zone = json.at("timezone").string(),
                        .turn_restrictions = json.at("turn_restrictions").integer(),
                        .drives_on_left = json.at("driving_side").string() == "left",
                        .restricted_penalty = Seconds(json.at("restricted_penalty_s").number())};
  if (const Value* vehicle = json.find("vehicle"))
    provenance.vehicle_facts = read_vehicle(*vehicle);
  if (const Value* days = json.find("public_holidays")) {
    read_days(*days, Holidays::Kind::public_holiday, provenance.holidays);
    read_days(json.at("school_holidays"), Holidays::Kind::school_holiday, provenance.holidays);
  }
  if (const Value* countries = json.find("countries")) {
    for (const Value& country : countries->items())
      provenance.countries.push_back(read_country(country));
  }
  for (const Value& kind : json.at("dropped").members()) {
    for (const Value& reason : kind.members()) {
      provenance.dropped[kind.key()][reason.key()] = reason.integer();
    }
  }
  return provenance;
}

Holidays read_holidays_for(const std::filesystem::path& dataset,
                           std::span<const std::string> sources) {
  if (sources.empty()) return {};
  return read_holidays(sources, TimeZone(load_provenance(BlockFile(dataset)).time_zone));
}

}  // namespace edsger::graph
