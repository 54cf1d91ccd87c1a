#include "plugin/archive/layout.hpp"

#include <set>

#include <fmt/format.h>

#include "edsger/base/atomic_file.hpp"
#include "edsger/base/time.hpp"
#include "plugin/store/history.hpp"
#include "src/base/record_reader.hpp"

namespace edsger::plugin::archive {
namespace {

constexpr std::string_view archive_magic = "edsger-archive";
constexpr int archive_version = 1;
constexpr std::string_view version_file = "version.txt";

/// Empty unless it is the name of one of a part's files.
std::optional<Part> part_named(std::string_view name) {
  const std::vector<std::string_view> words = split(name, '_');
  if (words.size() < 2 || !parse_instant(fmt::format("{}T00:00Z", words[0]))) return std::nullopt;
  Part part{std::string(words[0])};
  std::from_chars(words[1].begin(), words[1].end(), part.number);
  if (name != part.speeds_name() && name != part.sites_name()) return std::nullopt;
  return part;
}

}  // namespace

std::string Part::speeds_name() const {
  return fmt::format("{}_{:04}.speeds.csv.gz", day, number);
}

std::string Part::sites_name() const {
  return fmt::format("{}_{:04}.sites.csv.gz", day, number);
}

std::string day_of(Instant time) {
  const std::string text = format_instant(time);
  return text.substr(0, text.find('T'));
}

std::vector<Part> list_parts(const std::filesystem::path& folder) {
  std::set<Part> parts;
  std::error_code error;
  for (std::filesystem::directory_iterator file(folder, error), end; !error && file != end;
       file.increment(error)) {
    if (const auto part = part_named(file->path().filename().string())) parts.insert(*part);
  }
  if (error) throw Error(fmt::format("{}: cannot read: {}", folder.string(), error.message()));
  return {parts.begin(), parts.end()};
}

bool is_archive(const std::filesystem::path& folder) {
  constexpr std::size_t longest = 4096;  // bytes
  const std::string path = (folder / version_file).string();
  if (std::error_code unknown; !std::filesystem::exists(path, unknown)) return false;
  const std::string text = read_text_file(path, longest);
  RecordReader record(trim(split(text, '\n').front()), path, 1);
  if (record.word() != archive_magic) record.fail("this is not the version of an Edsger archive");
  if (record.number(1, 1e9) > archive_version) record.fail("written by a newer Edsger");
  return true;
}

void mark_as_archive(const std::filesystem::path& folder) {
  AtomicFile file(folder / version_file);
  file.write(fmt::format("{} {}\n", archive_magic, archive_version));
  file.commit();
}

std::string stored_id(std::string_view id) {
  return (id.starts_with('\'') || store::looks_like_formula(id) ? "'" : "") + std::string(id);
}

std::string id_from_stored(std::string_view stored) {
  return std::string(stored.substr(stored.starts_with('\'') ? 1 : 0));
}

void append_row(std::string& rows, const speeds::TakenReading& reading) {
  const auto out = std::back_inserter(rows);
  fmt::format_to(out, "{},{},", store::csv_cell(stored_id(reading.site->id)),
                 format_instant(reading.time));
  if (reading.state.empty())
    fmt::format_to(out, "{}", std::round(in_kmh(reading.speed) * 100) / 100);
  fmt::format_to(out, ",{}\n", store::csv_cell(reading.state));
}

void append_row(std::string& rows, const traffic::Site& site) {
  std::vector<std::string> points;
  for (const graph::Coordinate point : site.line)
    points.push_back(
        fmt::format("{:.7f}{}{:.7f}", point.lon(), site.is_point() ? ',' : ' ', point.lat()));
  const double bearing = site.bearing.value_or(0_deg).count();
  fmt::format_to(std::back_inserter(rows), "{},{},{},{},{:d},{:d},{},{}\n",
                 store::csv_cell(stored_id(site.id)), site.is_point() ? points.front() : ",",
                 site.bearing ? fmt::format("{}", bearing + (bearing < 0 ? 360 : 0)) : "",
                 site.is_point() ? "" : fmt::format("\"LINESTRING ({})\"", fmt::join(points, ", ")),
                 site.on_slip_road, site.signposted, site.start_offset.count(),
                 site.end_offset.count());
}

}  // namespace edsger::plugin::archive
