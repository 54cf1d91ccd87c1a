#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/feeds/datex/datex.hpp"
#include "plugin/feeds/fields.hpp"

// DATEX II situation publications, versions 2 and 3, which differ mostly in their wrapping.

namespace edsger::plugin::feeds {
namespace {

using Scope = Publication::Scope;

Element location_of(Element record) {
  const Element reference = record["locationReference"];
  return reference ? reference : record["groupOfLocations"];
}

/// Finland gives a situation's place in one record, and leaves it empty in the others. None if the
/// situation has no such single place.
Element shared_location(const std::vector<Element>& records) {
  Element shared;
  for (const Element record : records) {
    if (!location_of(record)[""]) continue;
    if (shared) return {};
    shared = location_of(record);
  }
  return shared;
}

void read_situation(Element situation, const Document& document, Publication& publication) {
  const Element header = situation["headerInformation"];
  const std::string id = valid_utf8(situation.attribute("id").substr(0, traffic::max_id_bytes));
  const std::vector<Element> elements = situation.children("situationRecord");
  const Element shared = shared_location(elements);
  for (const Element element : elements) {
    publication.add([&](Record& record) {
      record.situation = id;
      const Element own = location_of(element);
      const bool borrows = own && !own[""] && shared;
      if (borrows) record.note("it gives no place, and takes that of its situation");
      datex::read_situation_record({element, header, borrows ? shared : own}, document, record);
    });
  }
}

void read_payload(Element payload, const Document& document, Publication& publication) {
  const std::string_view type = payload.type();
  if (!type.empty() && type != "SituationPublication") {
    throw Error(fmt::format("a DATEX II {:.60} has no situations", type));
  }
  const auto published = parse_feed_time(payload["publicationTime"].text(), document.zone);
  publication.published = std::max(publication.published, published);
  const std::size_t first = publication.records.size();
  for (const Element situation : payload.children("situation")) {
    read_situation(situation, document, publication);
  }
  if (payload["publicationCreator"]["nationalIdentifier"].text() != "BETICV") return;
  for (Record& record : std::span(publication.records).subspan(first)) {
    const auto is_advice = [](const Doubt& doubt) { return doubt.reason == datex::only_advice; };
    if (std::erase_if(record.doubts, is_advice) > 0) {
      record.note("Flanders marks all of its measures as advisory, so that is not heeded");
    }
  }
}

/// The element that holds the payloads and the exchange's details, inside any SOAP envelope.
Element unwrap(Element root) {
  if (root.name() != "Envelope") return root;
  if (const Element fault = root["Body"]["Fault"]) {
    throw Error(fmt::format("a SOAP fault: {:.200}", fault["faultstring"].text()));
  }
  for (const char* name : {"d2LogicalModel", "messageContainer"}) {
    if (const Element model = root.find(name)) return model;
  }
  const std::vector<Element> operations = root["Body"].children();
  return operations.empty() ? root : operations.front();
}

Element exchange_of(Element model) {
  return model["exchange"] ? model["exchange"] : model["exchangeInformation"];
}

std::vector<Element> payloads_of(Element model) {
  std::vector<Element> payloads =
      model.children(model["payload"] ? "payload" : "payloadPublication");
  if (payloads.empty() && model["publicationTime"]) payloads.push_back(model);
  return payloads;
}

/// Such as putSnapshotDataInput: in Exchange 2020 the operation says what is sent.
bool is_snapshot_operation(Element root) {
  const Element operation = root.name() == "Envelope" ? root["Body"][""] : root;
  return operation.name().find("SnapshotData") != std::string_view::npos;
}

/// Empty if the exchange does not say.
std::optional<Scope> stated_scope(Element exchange) {
  static const Vocabulary<Scope> methods{// UpdateMethodEnum
                                         {Scope::snapshot, "snapshot allInformationUpdate"},
                                         {Scope::situations, "allElementUpdate"},
                                         {Scope::records, "singleElementUpdate other"}};
  const std::string_view method = datex::value_of(exchange.find("updateMethod"));
  if (!method.empty()) return methods.find(method).value_or(Scope::records);
  // ProtocolTypeEnum: snapshotPull and snapshotPush send snapshots, and the others changes.
  const std::string_view protocol = datex::value_of(exchange.find("codedExchangeProtocol"));
  if (protocol.empty()) return std::nullopt;
  return protocol.starts_with("snapshot") ? Scope::snapshot : Scope::records;
}

/// A publisher that ends its records by name does not do so by leaving them out. England's updates
/// of one event show that only by having a place to say so.
Scope likely_scope(Element payload, Publication& publication) {
  if (lower_case(payload["feedType"].text()).find("full refresh") != std::string::npos) {
    return Scope::snapshot;
  }
  const bool ends_by_name =
      !publication.ended.empty() ||
      std::ranges::count(publication.records, Record::Status::ended, &Record::status) > 0 ||
      (payload.children("situation").size() == 1 && payload.find("lifeCycleManagement"));
  publication.notes.push_back(fmt::format(
      "it does not say whether it is a snapshot or a delta, and looks like a {}; the source's "
      "setting 'mode' overrides that",
      ends_by_name ? "delta" : "snapshot"));
  return ends_by_name ? Scope::records : Scope::snapshot;
}

}  // namespace

bool is_datex(const Document& document) {
  static const WordList wrappers =
      "Envelope d2LogicalModel messageContainer payload keepAliveInput";
  const Element root = document.root.xml();
  return root &&
         (wrappers.contains(root.name()) || exchange_of(root) || !payloads_of(root).empty());
}

Publication read_datex(const Document& document) {
  const Element root = document.root.xml();
  const Element model = unwrap(root);
  const Element exchange = exchange_of(model);
  const std::vector<Element> payloads = payloads_of(model);

  Publication publication{.format = Format::datex};
  for (const Element payload : payloads) read_payload(payload, document, publication);
  // An empty snapshot says the same in any version.
  const auto is_read = [](const Record& record) {
    return record.status == Record::Status::current || record.status == Record::Status::ended;
  };
  datex::check_version(
      root, publication.records.empty() || std::ranges::any_of(publication.records, is_read),
      publication);
  const Element management =
      model["informationManagement"] ? model["informationManagement"] : exchange;
  for (const Element element : management.find_all("elementReference")) {
    const std::string_view status = element["managementStatus"].text();
    const Element reference =
        element["reference"] ? element["reference"] : element["versionedReference"];
    if (!status.empty() && status != "active" && !reference.attribute("id").empty()) {
      publication.ended.emplace_back(reference.attribute("id"));
    }
  }
  if (is_snapshot_operation(root) && (exchange || !payloads.empty())) return publication;
  if (!payloads.empty()) {
    const std::optional<Scope> stated = stated_scope(exchange);
    publication.scope = stated ? *stated : likely_scope(payloads.front(), publication);
    return publication;
  }
  const bool keep_alive = exchange["keepAlive"].is_true() || model.name() == "keepAliveInput";
  if (publication.ended.empty() && !keep_alive) {
    throw Error(fmt::format("the XML element <{:.60}> holds no DATEX II publication", root.name()));
  }
  publication.keep_alive = true;
  publication.scope = Scope::records;
  return publication;
}

}  // namespace edsger::plugin::feeds
