#include "preprocess/traces/fix_intake.hpp"
#include "preprocess/traces/trace_formats.hpp"

// KML 2.2 and 2.3. A Track has its times and its positions in two parallel lists, and the tracks of
// one Placemark are one vehicle's. Older loggers write a Placemark for each fix, with a Point and a
// TimeStamp, and those of one Folder are one vehicle's.

namespace edsger::preprocess {
namespace {

/// Longitude, latitude and maybe a height. A Track leaves it empty where it had no fix.
std::optional<LonLat> parse_kml_position(std::string_view text) {
  const auto points = graph::parse_number_groups(text, "");
  if (!points || points->empty()) return std::nullopt;
  return LonLat{points->front().lon, points->front().lat};
}

class KmlHandler : public XmlHandler {
 public:
  explicit KmlHandler(FixIntake& intake) : intake_(intake) {}

  void open(std::span<const std::string> path, std::span<const Attribute> /*attributes*/) override {
    if (path.back() == "Folder" || path.back() == "Document") folders_.push_back(++last_number_);
    if (path.back() != "Placemark") return;
    placemark_ = ++last_number_;
    mark_ = {.folder = folders_.back()};
  }

  void close(std::span<const std::string> path, std::string_view text, std::size_t line) override {
    if (path.size() < 2) return;
    const std::string& name = path.back();
    const std::string& parent = path[path.size() - 2];
    if (parent == "Track") {
      if (name == "when") times_.push_back({std::string(text), line});
      if (name == "coord") positions_.push_back(parse_kml_position(text));
    } else if (name == "Track") {
      add_track(line);
    } else if (name == "Folder" || name == "Document") {
      folders_.pop_back();
    } else if (name == "LineString") {
      first_line_ = first_line_.value_or(line);
    } else if (!has_tracks_) {
      // A camera has a time too, deeper in the Placemark.
      const bool is_own = path.size() > 2 && path[path.size() - 3] == "Placemark";
      if (is_own && (name == "when" || name == "begin")) mark_.time = {std::string(text), line};
      if (parent == "Point" && name == "coordinates") mark_.position = parse_kml_position(text);
      if (name == "Placemark" && mark_.position && !mark_.time.text.empty())
        marks_.push_back(mark_);
    }
  }

  /// Points and lines beside a Track only repeat it.
  void finish() override {
    if (has_tracks_) return;
    for (const Mark& mark : marks_) add(mark.folder, mark.time, mark.position);
    if (marks_.empty() && first_line_)
      intake_.leave_out(*first_line_,
                        "files whose LineString has no times; export a Track, or GPX");
  }

 private:
  struct When {
    std::string text;
    std::size_t line = 0;
  };
  struct Mark {
    std::size_t folder = 0;
    When time;
    std::optional<LonLat> position;
  };

  void add(std::size_t track, const When& time, std::optional<LonLat> position) {
    intake_.add_to_track(track, {.text = time.text, .line = time.line}, position);
  }

  void add_track(std::size_t line) {
    has_tracks_ = has_tracks_ || !positions_.empty();
    if (times_.size() == positions_.size()) {
      for (std::size_t i = 0; i < times_.size(); ++i) add(placemark_, times_[i], positions_[i]);
    } else {
      intake_.leave_out(line, "tracks that have more or fewer times than points");
    }
    times_.clear();
    positions_.clear();
  }

  FixIntake& intake_;
  /// Folders and placemarks are numbered in one row.
  std::size_t last_number_ = 0;
  std::size_t placemark_ = 0;
  std::vector<std::size_t> folders_{0};  // that are open
  std::vector<When> times_;
  std::vector<std::optional<LonLat>> positions_;
  bool has_tracks_ = false;
  Mark mark_;
  std::vector<Mark> marks_;
  std::optional<std::size_t> first_line_;  // on which a LineString ends
};

}  // namespace

std::unique_ptr<XmlHandler> kml_handler(FixIntake& intake) {
  return std::make_unique<KmlHandler>(intake);
}

}  // namespace edsger::preprocess
