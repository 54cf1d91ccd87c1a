#include "plugin/feeds/readers.hpp"

// The body of POST /incidents, with what a feed needs besides.

namespace edsger::plugin::feeds {
namespace {

/// Other publishers call their list "incidents" too.
bool is_edsger_record(const Value& record) {
  if (record.find("type") != nullptr) return false;
  const auto has = [&](const char* key) { return record.find(key) != nullptr; };
  return has("kind") ||
         (has("id") && (has("geometry") || has("location") || has("way_id") || has("segment")));
}

}  // namespace

bool is_edsger(const Document& document) {
  return document.root.member("incidents").is_list_of(is_edsger_record);
}

Publication read_edsger(const Document& document) {
  const Value& root = *document.root.json();
  const Value& records = root.at("incidents");
  // "code" is what the server adds, so that one server's list can be another's feed.
  root.allow_only({"incidents", "published", "delta", "ended", "code"});
  Publication publication{.format = Format::edsger};
  if (const Value* time = root.find("published")) {
    publication.published = traffic::read_instant(*time);
  }
  if (const Value* delta = root.find("delta"); delta != nullptr && delta->boolean()) {
    publication.scope = Publication::Scope::records;
  }
  if (const Value* ended = root.find("ended")) {
    if (ended->size() > max_records)
      ended->fail("more than the limit of " + std::to_string(max_records) + " ids");
    ended->for_each_item(
        [&](const Value& id) { publication.ended.push_back(traffic::read_id(id)); });
  }
  records.for_each_item([&](const Value& item) {
    publication.add([&](Record& record) {
      record.id = traffic::read_id(item.at("id"));
      record.report = traffic::read_report(item);
    });
  });
  return publication;
}

}  // namespace edsger::plugin::feeds
