#include "src/base/columns/column.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "edsger/base/text.hpp"
#include "src/base/scanning.hpp"
#include "src/base/table_cells.hpp"

namespace edsger {
namespace {

/// A name is one choice from each part of a pattern, end to end. Spaces part the parts and bars the
/// choices, of which the likeliest comes first and any may be empty.
using NamePattern = std::vector<std::vector<std::string>>;

struct UsualNames {
  UsualNames() = default;
  /// The likeliest pattern comes first. Each may be followed by any of the `suffixes`.
  UsualNames(std::string_view own_word, const std::vector<std::string>& texts,
             std::string_view suffixes = "")
      : word(own_word), endings(choices_in(suffixes)) {
    for (const std::string& text : texts) {
      NamePattern& pattern = patterns.emplace_back();
      for (const std::string_view part : split(text, ' ')) pattern.push_back(choices_in(part));
    }
  }

  static std::vector<std::string> choices_in(std::string_view part) {
    const std::vector<std::string_view> choices = split(part, '|');
    return {choices.begin(), choices.end()};
  }

  /// Its position among all the names that the pattern makes from this part on.
  std::optional<std::size_t> rank_in(std::span<const std::vector<std::string>> parts,
                                     std::string_view bare, std::size_t rank = 0) const {
    if (parts.empty())
      return std::ranges::count(endings, bare) > 0 ? std::optional(rank) : std::nullopt;
    for (std::size_t i = 0; i < parts[0].size(); ++i) {
      std::string_view rest = bare;
      if (!skip(rest, parts[0][i])) continue;
      if (const auto found = rank_in(parts.subspan(1), rest, rank * parts[0].size() + i))
        return found;
    }
    return std::nullopt;
  }

  std::string_view word;
  std::vector<NamePattern> patterns;
  std::vector<std::string> endings;
};

ByColumn<UsualNames> list_usual_names() {
  using enum Column;
  constexpr auto of_ids = "|id|no|nr|number|name|ref|key|uuid";
  constexpr auto of_times = "|utc|gmt|local|iso|unix|epoch|s|sec|seconds|ms|millis|us|ns";
  constexpr auto of_degrees = "|s|deg|degrees|dd|wgs84|e5|e6|e7|ns|ew";
  constexpr auto of_spans = "|s|sec|secs|seconds|ms|min|mins|minutes|h|hours";
  const std::string source = "|gps|position|location|pos|fix|point|vehicle|local|utc|coords ";
  const std::string whose = "|tpep|lpep|trip|ride|actual ";
  const std::string first = "from|start|begin|started|origin|pickup|pickedup|pu|source|departure";
  const std::string last = "to|end|ended|destination|dest|dropoff|droppedoff|do|target|arrival";
  const std::string east = "lon|longitude|lng|long";
  const std::string north = "lat|latitude";
  const std::string sites = "site|siteid|sensor|sensorid|detector|detectorid|station|stationid|id";
  const std::string more_sites = "site|sensor|detector|station|loop|link |id|no|nr|number|code";
  const auto at_end = [&](std::string_view word, const std::string& side, const std::string& axis,
                          const std::string& short_forms) {
    return UsualNames(word,
                      {whose + side + " |station|centroid|location|point|gps " + axis,
                       axis + " " + side, short_forms},
                      of_degrees);
  };

  ByColumn<UsualNames> names;
  names[from_lon] = at_end("from_lon", first, east + "|x", "lon1|lng1|olon|olng");
  names[from_lat] = at_end("from_lat", first, north + "|y", "lat1|olat");
  names[to_lon] = at_end("to_lon", last, east + "|x", "lon2|lng2|dlon|dlng");
  names[to_lat] = at_end("to_lat", last, north + "|y", "lat2|dlat");
  names[times] = {
      "times",
      {source + "times|timestamps|coordtimes|datetimes|timegap|coordinatepropertiestimes"},
      of_times};
  names[start_date] = {"start_date", {whose + first + " date"}, of_times};
  names[end_date] = {"end_date", {whose + last + "|until|cleared|finish|stop date"}, of_times};
  names[date] = {"date", {source + "date|day|datum|fecha", "trip|ride|service date"}, of_times};
  names[end] = {"end",
                {"end|ended|until|cleared |datetime|timestamp|dt|at|time",
                 whose + last + "|finish|finished|stop datetime|timestamp|dt|at|time|ts",
                 whose + "end", "time " + last, "arrival|arrivedat|completedat"},
                of_times};
  names[start] = {"start",
                  {"start|begin|started |datetime|timestamp|dt|at|time",
                   whose + first + " datetime|timestamp|dt|at|time|ts", whose + "start",
                   "time " + first, "departure|departedat", "depart|departs|dep|leave |at|time"},
                  of_times};
  names[time] = {
      "time",
      {source + "timestamp|datetime|time|ts|t|unixtime|unixtimestamp|unix|epoch|epochtime|"
                "recordedat|recordedattime|recorded|devicetime|eventtime|measuredat|"
                "starttime|starttimestamp|startedat|start|departure|departuretime|createdat|"
                "when|utc|zeit|zeitstempel|tijd|heure|hora",
       "measurement|observation|reading|sample time|timestamp", "observedat"},
      of_times};
  names[duration] = {
      "duration",
      {"|trip|ride|travel duration |in", "trip|ride|travel time |in", "trip|ride seconds|minutes"},
      of_spans};
  names[travel_time] = {"travel_time",
                        {"|current|measured|actual|avg|average|mean|median "
                         "traveltime|journeytime|triptime|tt|reisezeit|fahrzeit|reistijd|"
                         "tempsdeparcours|duration |in"},
                        of_spans};
  names[interval] = {"interval", {"|sampling interval"}, of_spans};
  names[lon] = {"lon",
                {source + east, "start " + east, source + "x|xcoord|laenge|lengtegraad|longitud"},
                of_degrees};
  names[lat] = {"lat",
                {source + north, "start " + north, source + "y|ycoord|breite|breedtegraad|latitud"},
                of_degrees};
  const std::string hemisphere = " dir|direction|hem|hemi|hemisphere|ref";
  names[east_west] = {"east_west",
                      {"|" + east + " ew|we|eastwest |indicator", "|gps " + east + hemisphere}};
  names[north_south] = {"north_south",
                        {"|" + north + " ns|northsouth |indicator", "|gps " + north + hemisphere}};
  names[line] = {"line",
                 {source + "polyline|line|linestring|geometry|geom|thegeom|wkt|coordinates|coords|"
                           "points|path|shape|encodedpolyline|point|position|location"},
                 "|s|deg|degrees|dd|wgs84"};
  names[geometry] = {"geometry", {"geometry|wkt"}};
  names[bearing] = {"bearing", {"bearing|heading|azimuth|course"}, "|deg|degrees"};
  names[direction] = {"direction", {"|travel|traffic direction|dir |oftravel"}};
  names[speed] = {"speed", {"speed kmh|kph|kmph|mph|mps|ms"}};
  names[length] = {"length",
                   {"length|queuelength|distance"},
                   "m|metres|meters|km|kilometres|kilometers|mi|miles|ft|feet"};
  names[accuracy] = {"accuracy", {"accuracy"}, "|m"};
  names[lane_type] = {"lane_type", {"lane type|use|usage|kind|category"}};
  names[lane] = {"lane",
                 {"|specific lane|fahrstreifen|spur|rijstrook|voie|carril|corsia"},
                 "|id|no|nr|num|number|name|index"};
  names[flow] = {"flow",
                 {"|total|vehicle|veh|traffic|lane flow|volume|count|intensity |rate",
                  "|n|num|numberof|total vehicles", "intensidad|intensiteit|anzahl|debit"},
                 "|vph|vehh|vehhr|perhour"};
  names[status] = {"status", {"|detector|sensor|data|lane status|quality|health |flag", "flag"}};
  names[fault] = {"fault",
                  {"|is|has|data|detector|sensor error|fault|faulty|defect|invalid |flag|code"}};
  names[test] = {"test", {"|is test |data|flag|mode"}};
  names[state] = {"state", {"state"}};
  names[kind] = {"kind", {"kind|incidenttype|eventtype"}};
  names[missing] = {"missing", {"missingdata"}};
  names[valid] = {"valid", {"|gps|fix valid|validity"}};
  names[vehicles] = {"vehicles",
                     {"|numberof|noof|nrof|num|n vehicles|trips", "|vehicle|veh|trip count"}};
  names[trip] = {
      "trip", {"trip|track|trace|trajectory|traj|journey|ride|fare|trackf|order|session"}, of_ids};
  names[vehicle] = {"vehicle",
                    {"vehicle|veh|taxi|cab|car|truck|van|bus|device|unit|asset|tracker|imei|vin|"
                     "plate|licenseplate|registration|driver|courier|user|medallion"},
                    of_ids};
  names[id] = {"id", {"id|name"}};
  names[site] = {"site", {sites, more_sites}};
  names[site_id] = {"id", {sites, more_sites}};
  names[from_node] = {"from_node", {"|osm|node from|start|source|u |osm |node"}, "|id"};
  names[to_node] = {"to_node", {"|osm|node to|end|target|v |osm |node"}, "|id"};
  return names;
}

const UsualNames& usual_names(Column column) {
  static const ByColumn<UsualNames> all = list_usual_names();
  return all[column];
}

struct ColumnUnit {
  Column column;
  std::string_view words;
  double size;
};

/// A word comes before any shorter one with which it ends.
constexpr auto column_units = std::to_array<ColumnUnit>({
    {Column::length, "km kilometres kilometers", 1000},
    {Column::length, "m metres meters", 1},
    {Column::length, "mi miles", 1609.344},
    {Column::length, "ft feet", 0.3048},
    {Column::speed, "kmh kph kmph kmhr", kmh(1).count()},
    {Column::speed, "mph", one_mph.count()},
    {Column::speed, "mps speedms", 1},
    {Column::speed, "knots kts", one_knot.count()},
    {Column::duration, "h hours", 3600},
    {Column::duration, "min mins minutes", 60},
    {Column::duration, "ms", 1e-3},
    {Column::duration, "s sec secs seconds", 1},
    {Column::lon, "e5", 1e-5},
    {Column::lon, "e6", 1e-6},
    {Column::lon, "e7", 1e-7},
});

template <class Matches>
std::optional<double> find_column_unit(Column column, Matches matches) {
  if (column == Column::interval || column == Column::travel_time) column = Column::duration;
  if (column <= Column::to_lat || column == Column::lat) column = Column::lon;
  for (const ColumnUnit& unit : column_units) {
    if (unit.column == column && std::ranges::any_of(split(unit.words, ' '), matches))
      return unit.size;
  }
  return std::nullopt;
}

/// Publishers have too many names for a speed to list them.
bool mentions_speed(std::string_view bare) {
  const auto has = [&](std::string_view word) { return bare.find(word) != std::string::npos; };
  const bool is_other = has("limit") || has("free") || has("max") || has("ref") || has("typical");
  return !is_other && (has("speed") || bare == "kmh" || bare == "kph" || bare == "mph");
}

/// As "from" is in "From node of link".
bool mentions_node(std::string_view name, Column column) {
  std::string lower = lower_case(name);
  std::ranges::replace(lower, '_', ' ');
  const UsualNames& usual = usual_names(column);
  return lower.find("time") == std::string::npos &&
         std::ranges::any_of(split(lower, ' '), [&](std::string_view word) {
           return usual.rank_in(usual.patterns.front(), word).has_value();
         });
}

}  // namespace

std::string_view word_of(Column column) {
  return usual_names(column).word;
}

std::optional<std::size_t> rank_of_name(std::string_view name, Column column) {
  constexpr std::size_t names_in_a_pattern = 1'000'000;  // at most
  const UsualNames& usual = usual_names(column);
  // What stands in brackets is a unit or a remark.
  const bool needs_unit = column == Column::length || column == Column::speed;
  const std::string bare =
      bare_name(name.substr(0, needs_unit ? name.npos : name.find_first_of("([", 1)));
  for (std::size_t i = 0; i < usual.patterns.size(); ++i) {
    if (const auto rank = usual.rank_in(usual.patterns[i], bare))
      return i * names_in_a_pattern + *rank;
  }
  const bool mentioned = column == Column::speed
                             ? mentions_speed(bare)
                             : column >= Column::from_node && mentions_node(name, column);
  return mentioned ? std::optional(usual.patterns.size() * names_in_a_pattern) : std::nullopt;
}

bool is_vague_name(std::string_view name) {
  constexpr auto vague =
      std::to_array<std::string_view>({"x", "y", "xcoord", "ycoord", "heading", "course"});
  return std::ranges::count(vague, bare_name(name)) > 0;
}

std::optional<double> unit_named(std::string_view word, Column column) {
  return find_column_unit(column, [&](std::string_view unit) { return unit == word; });
}

std::optional<double> unit_in_name(std::string_view name, Column column) {
  std::string bare = bare_name(name);
  if (column == Column::speed) bare.erase(bare.find_last_not_of("0123456789") + 1);
  return find_column_unit(column, [&](std::string_view unit) {
    return bare.ends_with(unit) && (unit.size() > 1 || rank_of_name(name, column));
  });
}

}  // namespace edsger
