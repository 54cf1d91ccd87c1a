#include "src/graph/provenance.hpp"

#include "edsger/base/value.hpp"

namespace edsger::graph {

void write_provenance(JsonWriter& json, const Provenance& provenance) {
  json.key("source").string(provenance.source);
  json.key("profile").string(provenance.vehicle);
  json.key("timezone").string(provenance.time_zone);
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
  for (const Value& kind : json.at("dropped").members()) {
    for (const Value& reason : kind.members()) {
      provenance.dropped[kind.key()][reason.key()] = reason.integer();
    }
  }
  return provenance;
}

}  // namespace edsger::graph
