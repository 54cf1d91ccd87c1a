#include <fmt/core.h>

#include "plugin/feeds/datex/datex.hpp"
#include "plugin/feeds/fields.hpp"

// One situation record: its statuses and comments here, and the rest in steps of their own.

namespace edsger::plugin::feeds::datex {
namespace {

std::string_view public_comment(const std::vector<Element>& comments) {
  // Of CommentTypeEnum, these describe the event. The others are notes, or describe its place.
  static const WordList describing =
      "abnormalLoadMovementNote description other roadworksName warning";
  for (const Element comment : comments) {
    const std::string_view type = value_of(comment["commentType"]);
    if (type.empty() || describing.contains(type)) return comment.find("value").text();
  }
  return {};
}

void read_statuses(Parts& parts, Record& record) {
  using Likelihood = Record::Likelihood;
  static const Vocabulary<Likelihood> likelihoods{// ProbabilityOfOccurrenceEnum
                                                  {Likelihood::certain, "certain"},
                                                  {Likelihood::likely, "probable"},
                                                  {Likelihood::possible, "riskOf"}};
  enum class Action : std::uint8_t { by_times, requested, rejected };
  static const Vocabulary<Action> actions{
      // OperatorActionStatusEnum
      {Action::by_times,
       "approved beingImplemented implemented terminationRequested beingTerminated"},
      {Action::requested, "requested"},
      {Action::rejected, "rejected"}};
  record.likelihood =
      parts.take("probabilityOfOccurrence", likelihoods).value_or(Likelihood::certain);
  const std::optional<Action> action = parts.take("operatorActionStatus", actions);
  if (action == Action::requested) record.stage = Record::Stage::requested;
  if (action == Action::rejected) record.set_aside("it was rejected");
}

void read_mobility_and_subject(Parts& parts, Record& record) {
  static const Vocabulary<bool> moves{// MobilityTypeEnum
                                      {true, "mobile"},
                                      {false, "stationary unknown"}};
  for (const char* name : {"mobility", "mobilityOfActivity", "mobilityOfObstruction"}) {
    const std::string_view word = value_of(parts.take(name)["mobilityType"]);
    if (moves.read("mobilityType", word, record).value_or(false)) record.doubt("it is on the move");
  }
  // Of SubjectTypeOfWorksEnum, these have lanes of their own that a record's figures may count.
  static const WordList beside_the_road = "cycleTrack footpath parking";
  if (beside_the_road.contains(value_of(parts.take("subjects")["subjectTypeOfWorks"]))) {
    record.doubt("the works are on something beside the road");
  }
}

}  // namespace

void read_situation_record(const RecordElements& elements, const Document& document,
                           Record& record) {
  const Element element = elements.record;
  Parts header(elements.header, record);
  Parts parts(element, record);
  record.id = read_record_id(element.attribute("id"));
  record.version = {
      parse_number(element.attribute("version")),
      parse_feed_time(parts.take("situationRecordVersionTime").text(), document.zone)};
  const Element life_cycle = parts.take("management")["lifeCycleManagement"];
  if (life_cycle["end"].is_true() || life_cycle["cancel"].is_true()) {
    record.status = Record::Status::ended;
    return;
  }
  if (std::string unreal = why_not_real(header.take("informationStatus")); !unreal.empty())
    return record.set_aside(std::move(unreal));
  const std::vector<Element> comments = parts.take_all("generalPublicComment");
  // Anybody may list the incidents.
  if (is_public(header, parts.take("confidentialityOverride")))
    record.description = public_comment(comments);

  const auto current = [&] { return record.status == Record::Status::current; };
  read_validity(parts.take("validity"), document.zone, record);
  read_statuses(parts, record);
  if (current()) read_vehicles(parts.take_all("forVehiclesWithCharacteristicsOf"), record);
  if (!current()) return;
  parts.take_all("locationReference");
  parts.take_all("groupOfLocations");
  const Lanes lanes = read_locations(elements.location, document.settings, record);
  if (current()) read_applicability(parts, record);
  if (!current()) return;
  read_types_and_impact(element, parts, lanes, record);
  read_mobility_and_subject(parts, record);
  header.report_the_rest();
  parts.report_the_rest();
}

}  // namespace edsger::plugin::feeds::datex
