#include <functional>

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/projection.hpp"
#include "plugin/feeds/readers.hpp"
#include "src/base/calendar_names.hpp"

// Waze's Closure and Incident Feed Specification. XML and JSON have the same fields.

namespace edsger::plugin::feeds {
namespace {

/// The text of a field of a record, or of the part of it that `within` names. Empty if missing.
using Fields = std::function<std::string(std::string_view within, std::string_view name)>;

/// Each day has ranges such as "09:00-11:00,17:00-21:00".
std::vector<Period> read_schedule(const Fields& field) {
  std::vector<Period> periods;
  for (std::size_t day = 0; day < weekday_names.size(); ++day) {
    const std::string ranges = field("schedule", weekday_names[day]);
    if (ranges.empty()) continue;
    Period& period = periods.emplace_back();
    period.days.set(day);
    for (const std::string_view range : split(ranges, ',')) {
      const auto ends = split(range, '-');
      if (ends.size() != 2 || period.hours.size() == Validity::max_windows) {
        throw Error(fmt::format("schedule '{:.40}': expected hours such as 09:00-11:00", ranges));
      }
      period.hours.push_back({TimeOfDay::parse(ends[0]), TimeOfDay::parse(ends[1])});
    }
  }
  return periods;
}

void read_record(const Fields& field, Record& record) {
  // The first version of the format has these inside "location".
  const auto located = [&](std::string_view name) {
    const std::string text = field("", name);
    return text.empty() ? field("location", name) : text;
  };
  record.id = read_record_id(field("", "id"));
  record.version.time = parse_instant(field("", "updatetime"));
  record.types = {field("", "subtype"), field("", "type")};
  std::erase(record.types, "");
  if (record.types.empty()) throw Error("it has no type");
  record.description = field("", "description");
  record.validity = {read_window(field("", "starttime"), field("", "endtime")),
                     read_schedule(field)};

  const std::string direction = lower_case(located("direction"));
  if (!direction.empty() && direction != "one_direction" && direction != "both_directions") {
    throw Error(fmt::format("direction '{:.40}': expected ONE_DIRECTION or BOTH_DIRECTIONS",
                            located("direction")));
  }
  const std::vector<double> numbers = read_numbers("polyline", located("polyline"));
  if (numbers.empty()) throw Error("it has no polyline");
  Location& location = record.locations.emplace_back(Location{place_along(to_wgs84("", numbers))});
  if (direction == "both_directions") location.direction = traffic::IncidentReport::Direction::both;
}

std::string text_of(const Value* value) {
  if (value == nullptr) return {};
  return value->is_number() ? fmt::format("{:.0f}", value->number())
                            : std::string(trim(value->string()));
}

}  // namespace

Publication read_cifs(Element root) {
  if (root.name() != "incidents") throw Error("CIFS needs the root element <incidents>");
  Publication publication{Format::cifs, parse_instant(root.attribute("timestamp"))};
  for (const Element incident : root.children("incident")) {
    const auto field = [incident](std::string_view within, std::string_view name) {
      const Element element = (within.empty() ? incident : incident[within])[name];
      return std::string(name == "id" && !element ? incident.attribute(name) : element.text());
    };
    publication.add([&](Record& record) { read_record(field, record); });
  }
  return publication;
}

Publication read_cifs(const Value& root) {
  Publication publication{Format::cifs, parse_instant(text_of(root.find("timestamp")))};
  for (const Value& item : root.at("incidents").items()) {
    const auto field = [&item](std::string_view within, std::string_view name) {
      const Value* table = item.find("incident") != nullptr ? item.find("incident") : &item;
      if (!within.empty()) table = table->find(within);
      return table != nullptr ? text_of(table->find(name)) : "";
    };
    publication.add([&](Record& record) { read_record(field, record); });
  }
  return publication;
}

}  // namespace edsger::plugin::feeds
