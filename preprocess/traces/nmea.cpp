#include <charconv>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/traces/fix_intake.hpp"
#include "preprocess/traces/trace_formats.hpp"

// NMEA 0183, from one receiver. RMC, GGA and GLL each give a fix and its time of day in UTC, so
// sentences with the same clock speak of one fix. Only RMC and ZDA give the date.

namespace edsger::preprocess {
namespace {

using namespace std::chrono_literals;

/// The three letters after the talker, if the text starts as a sentence that is read.
std::string_view nmea_type(std::string_view text) {
  constexpr auto known = std::to_array<std::string_view>({"RMC", "GGA", "GLL", "ZDA"});
  // A maker's own sentences start with P: PGRMC is a setting of Garmin's.
  if (text.size() < 7 || text[1] == 'P' || text[6] != ',') return {};
  return std::ranges::count(known, text.substr(3, 3)) > 0 ? text.substr(3, 3) : "";
}

/// Since midnight.
std::optional<Seconds> parse_nmea_clock(std::string_view text) {
  const auto number =
      text.substr(0, text.find('.')).size() == 6 ? parse_number(text) : std::nullopt;
  if (!number || *number < 0) return std::nullopt;
  const double hours = std::floor(*number / 10000);
  const double minutes = std::floor(std::fmod(*number, 10000) / 100);
  const double seconds = std::fmod(*number, 100);
  if (hours > 23 || minutes > 59 || seconds >= 61) return std::nullopt;
  return Seconds(3600 * hours + 60 * minutes + seconds);
}

/// The midnight of a date that has the day first.
std::optional<Instant> parse_nmea_date(std::string_view text) {
  const auto date =
      text.size() == 6 || text.size() == 8 ? WrittenTime::parse_date(text) : std::nullopt;
  const auto day = date ? date->day(DateOrder::day_first) : std::nullopt;
  return day ? std::optional(Instant(*day)) : std::nullopt;
}

/// From the four fields of the latitude and the longitude.
std::optional<LonLat> parse_nmea_position(std::span<const std::string_view> fields) {
  const auto lat = WrittenDegrees::parse(fields[0], fields[1]);
  const auto lon = WrittenDegrees::parse(fields[2], fields[3]);
  if (!lat || !lon || lat->letter == 0 || lon->letter == 0) return std::nullopt;
  const auto north = lat->unpacked();
  const auto east = lon->unpacked();
  return north && east ? join_degrees({*east, lon->letter}, {*north, lat->letter}) : std::nullopt;
}

/// What the sentences of one moment say.
struct NmeaFix {
  Seconds clock{-1};
  std::size_t line = 0;
  std::optional<Instant> midnight;
  std::optional<LonLat> position;
  bool is_void = false;
};

/// Gives a fix with no date that of its neighbours, also across midnight.
class NmeaCalendar {
 public:
  explicit NmeaCalendar(FixIntake& intake) : intake_(intake) {}

  void add(const NmeaFix& fix) {
    waiting_.push_back(fix);
    if (!fix.midnight) return;
    // The receiver may have been off for days. If so, that was in the longest silence.
    std::size_t resumes = 0;
    Seconds longest = last_ ? step(last_->time_since_epoch(), waiting_[0].clock) : forever;
    for (std::size_t i = 1; i < waiting_.size(); ++i) {
      const Seconds silence = step(waiting_[i - 1].clock, waiting_[i].clock);
      if (silence > longest) std::tie(longest, resumes) = std::pair(silence, i);
    }
    follow_last(resumes);
    last_ = *fix.midnight + fix.clock;
    Instant time = *last_;
    for (std::size_t i = waiting_.size(); i-- > resumes;) {
      time -= step(waiting_[i].clock, time.time_since_epoch());
      pass_on(waiting_[i], time);
    }
    waiting_.clear();
  }

  /// False if there are fixes, and none has a date.
  bool finish() {
    if (!last_) return waiting_.empty();
    follow_last(waiting_.size());
    return true;
  }

 private:
  /// From one time of day to the next. Sentences may be a little out of order.
  static Seconds step(Seconds from, Seconds to) {
    const Seconds difference = to - from;
    return difference - std::chrono::floor<std::chrono::days>(difference + 1min);
  }

  void follow_last(std::size_t count) {
    for (const NmeaFix& fix : std::span(waiting_).first(count)) {
      last_ = last_.value() + step(last_->time_since_epoch(), fix.clock);
      pass_on(fix, *last_);
    }
  }

  void pass_on(const NmeaFix& fix, Instant time) {
    if (fix.position) intake_.add_to_track(1, fix.line, time, *fix.position);
  }

  FixIntake& intake_;
  std::optional<Instant> last_;
  std::vector<NmeaFix> waiting_;
};

class NmeaReader {
 public:
  explicit NmeaReader(FixIntake& intake) : intake_(intake), calendar_(intake) {}

  /// A logger may write its own words before and after a sentence.
  void read_line(std::string_view text, std::size_t line) {
    for (std::size_t at = 0; (at = text.find('$', at)) != text.npos; ++at) {
      const std::string_view sentence = text.substr(at, text.find('$', at + 1) - at);
      if (!nmea_type(sentence).empty()) read_sentence(sentence, line);
    }
  }

  /// False if there are fixes, and none has a date.
  bool finish() {
    close_fix();
    return calendar_.finish();
  }

 private:
  /// Once a receiver has sent a checksum, a sentence with none was cut short.
  bool is_intact(std::string_view body, std::string_view checksum) {
    if (checksum.empty()) return !has_checksums_;
    has_checksums_ = true;
    unsigned written = 0;
    const std::string_view digits = checksum.substr(1, 2);
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), written, 16);
    for (const char c : body) written ^= static_cast<unsigned char>(c);
    return error == std::errc() && end == digits.end() && written == 0;
  }

  void read_sentence(std::string_view sentence, std::size_t line) {
    const std::size_t star = std::min(sentence.find('*'), sentence.size());
    const std::string_view body = sentence.substr(1, star - 1);
    if (!is_intact(body, sentence.substr(star)))
      return intake_.leave_out(line, "sentences that are cut short or fail their checksum",
                               sentence);
    std::vector<std::string_view> fields = split(trim(body), ',');
    fields.resize(13);
    const std::string_view type = nmea_type(sentence);
    // The modes N, M and S, as the qualities 0, 7 and 8, are no fix, a typed one and a simulation.
    const auto is_among = [](std::string_view field, std::string_view letters) {
      return field.size() == 1 && letters.find(field) != letters.npos;
    };
    NmeaFix said{.line = line};
    if (type == "RMC") {
      said.position = parse_nmea_position(std::span(fields).subspan(3));
      said.midnight = parse_nmea_date(fields[9]);
      said.is_void = fields[2] != "A" || is_among(fields[12], "NMS");
    } else if (type == "GGA") {
      said.position = parse_nmea_position(std::span(fields).subspan(2));
      said.is_void = is_among(fields[6], "078");
    } else if (type == "GLL") {
      said.position = parse_nmea_position(std::span(fields).subspan(1));
      said.is_void = fields[6] == "V" || is_among(fields[7], "NMS");
    } else {
      said.midnight = parse_nmea_date(fmt::format("{}{}{}", fields[2], fields[3], fields[4]));
    }
    const auto clock = parse_nmea_clock(fields[type == "GLL" ? 5 : 1]);
    if (!said.is_void && type != "ZDA" && !(clock && said.position))
      return intake_.leave_out(line, "sentences with no time and position that can be read",
                               sentence);
    if (clock) merge(said, *clock);
  }

  void merge(const NmeaFix& said, Seconds clock) {
    // One sentence may give decimals that another leaves out.
    const bool is_same = std::chrono::abs(clock - fix_.clock) < 1ms &&
                         !(said.midnight && fix_.midnight && said.midnight != fix_.midnight);
    if (!is_same) {
      close_fix();
      fix_ = {clock, said.line};
    }
    if (!fix_.midnight) fix_.midnight = said.midnight;
    if (!fix_.position) fix_.position = said.position;
    fix_.is_void = fix_.is_void || said.is_void;
  }

  /// A receiver with no fix may not know the date either.
  void close_fix() {
    if (fix_.is_void) return intake_.leave_out(fix_.line, std::string(void_fixes));
    if (fix_.position || fix_.midnight) calendar_.add(fix_);
  }

  FixIntake& intake_;
  NmeaCalendar calendar_;
  NmeaFix fix_;
  bool has_checksums_ = false;
};

}  // namespace

NmeaSign find_nmea(std::string_view text) {
  NmeaSign sign = NmeaSign::none;
  for (std::size_t at = 0; (at = text.find('$', at)) != text.npos; ++at) {
    if (nmea_type(text.substr(at)).empty()) continue;
    if (at == 0 || text[at - 1] == '\n' || text[at - 1] == '\r') return NmeaSign::starts_a_line;
    sign = NmeaSign::within_a_line;
  }
  return sign;
}

void read_nmea_traces(InputStream& file, FixIntake& intake) {
  constexpr std::size_t longest_line = 1 << 20;
  NmeaReader reader(intake);
  std::size_t line = 1;
  for (bool more = true; more;) {
    more = file.read_more();
    const char line_end = file.buffer().find('\n') == std::string_view::npos ? '\r' : '\n';
    std::vector<std::string_view> lines = split(file.buffer(), line_end);
    const std::size_t kept = more && lines.back().size() < longest_line ? lines.back().size() : 0;
    if (kept > 0 || lines.back().empty()) lines.pop_back();
    for (const std::string_view text : lines) reader.read_line(text, line++);
    file.consume(file.buffer().size() - kept);
  }
  if (reader.finish()) return;
  throw Error(
      fmt::format("{}: its sentences give the time of day but no date; let the receiver "
                  "log RMC or ZDA too",
                  file.path()));
}

}  // namespace edsger::preprocess
