#include <fmt/core.h>

#include "plugin/feeds/answers.hpp"
#include "plugin/feeds/subscription.hpp"
#include "plugin/services/all.hpp"

namespace edsger::plugin {
namespace {

using feeds::Publication;

ApiError no_such_feed(const Call& call) {
  return {codes::not_found, fmt::format("There is no feed '{}'", call.url.rest)};
}

Response describe(const Call& call) {
  const auto statuses = call.engine.ledger->feeds();
  const auto found = statuses->find(call.url.rest);
  if (found == statuses->end()) throw no_such_feed(call);
  return ok([&](JsonWriter& json) {
    feeds::write_status(json, found->first, found->second, call.now);
    if (found->second.outcome) feeds::write_outcome(json, *found->second.outcome);
  });
}

Response take(Call& call) {
  constexpr auto modes = std::to_array<std::string_view>({"auto", "snapshot", "delta"});
  const std::string_view mode = modes.at(call.url.options.take_word("mode", modes));
  call.url.options.refuse_the_rest();
  const std::string& source = call.url.rest;
  if (!feeds::is_source_name(source)) {
    throw ApiError(codes::invalid_url,
                   fmt::format("The name of a source is {}", feeds::source_name_form));
  }
  store::Ledger& ledger = *call.engine.ledger;
  try {
    Publication publication =
        feeds::read_publication(call.request.body, call.engine.max_publication_bytes);
    if (mode == "snapshot") publication.scope = Publication::Scope::snapshot;
    if (mode == "delta" && publication.scope == Publication::Scope::snapshot) {
      publication.scope = Publication::Scope::records;
    }
    const store::Outcome outcome = ledger.take(source, publication, call.now);
    return ok([&](JsonWriter& json) {
      json.key("format").string(name_of(publication.format));
      json.key("mode").string(publication.scope == Publication::Scope::snapshot ? "snapshot"
                                                                                : "delta");
      feeds::write_outcome(json, outcome);
    });
  } catch (const Error& error) {
    if (ledger.feeds()->contains(source)) ledger.note(source, error.what());
    throw;
  }
}

Response answer_feeds(Call& call) {
  if (call.url.rest.empty()) call.allow_methods({"GET"});
  call.allow_methods({"GET", "PUT", "DELETE"});
  if (call.request.method == "PUT") return take(call);
  call.url.options.refuse_the_rest();
  if (call.request.method == "DELETE") {
    if (!call.engine.ledger->drop(call.url.rest, call.now)) throw no_such_feed(call);
    return ok([&](JsonWriter& json) { json.key("removed").string(call.url.rest); });
  }
  if (!call.url.rest.empty()) return describe(call);
  return ok([&](JsonWriter& json) { feeds::write_feeds(json, *call.engine.ledger, call.now); });
}

}  // namespace

Service feeds_service() {
  return {"feeds", "v1", answer_feeds};
}

}  // namespace edsger::plugin
