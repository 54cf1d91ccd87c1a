#include "plugin/feeds/datex/location_table.hpp"

#include <map>

#include <fmt/core.h>

#include "edsger/base/table.hpp"
#include "edsger/base/text.hpp"
#include "src/base/zip_reader.hpp"

namespace edsger::plugin::feeds {
namespace {

constexpr std::size_t largest_table_file = 64 << 20;
constexpr double highest_code = 65'535;

/// By their names in lower case.
using TableFiles = std::map<std::string, std::string>;

/// Empty unless it is one of those that we read.
std::string table_file_name(const std::filesystem::path& path) {
  const std::string name = lower_case(path.filename().string());
  return name == "points.dat" || name == "poffsets.dat" || name == "countries.dat" ? name : "";
}

TableFiles unzip_table(const std::filesystem::path& path) {
  ZipReader zip(read_file(path, 4 * largest_table_file),
                path.string() + ": expected a folder or a whole zip file");
  TableFiles files;
  while (const std::optional<std::string> inner = zip.next()) {
    const std::string name = table_file_name(*inner);
    if (name.empty()) continue;
    if (files.contains(name))
      throw Error(fmt::format("{}: it holds more than one table", path.string()));
    std::string& bytes = files[name];
    std::array<char, 1 << 16> block;
    while (const std::size_t size = zip.read(block)) {
      bytes.append(block.data(), size);
      if (bytes.size() > largest_table_file) {
        throw Error(fmt::format("{}: {} is larger than the limit of {} bytes", path.string(), name,
                                largest_table_file));
      }
    }
  }
  return files;
}

TableFiles read_table_files(const std::filesystem::path& path) {
  if (!std::filesystem::is_directory(path)) return unzip_table(path);
  TableFiles files;
  for (const auto& file : std::filesystem::directory_iterator(path)) {
    const std::string name = table_file_name(file.path());
    if (!name.empty()) files[name] = read_file(file.path(), largest_table_file);
  }
  return files;
}

/// The format has 1e-5 degrees, as in +00512345. Finland writes degrees, with a decimal mark.
double read_degrees(const Table::Row& row, Table::Column column, double highest) {
  std::string text(row.text(column));
  std::ranges::replace(text, ',', '.');
  const double unit = text.find('.') != std::string::npos ? 1 : 1e-5;
  const std::optional<double> number = parse_number(text.substr(text.starts_with('+') ? 1 : 0));
  if (!number || std::abs(*number * unit) > highest) row.fail(column, "expected a coordinate");
  return *number * unit;
}

int read_code(const Table::Row& row, Table::Column column) {
  return row.text(column).empty() ? 0 : static_cast<int>(row.number(column, 0, highest_code));
}

}  // namespace

LocationTable::LocationTable(const std::filesystem::path& path) {
  const TableFiles files = read_table_files(path);
  const auto open = [&](const std::string& name, const std::vector<std::string_view>& columns) {
    const auto file = files.find(lower_case(name));
    if (file == files.end()) throw Error(fmt::format("{}: it has no {}", path.string(), name));
    // Tables come in many code pages, and we read only their numbers.
    const std::string& bytes = file->second;
    return Table::parse(is_utf16(bytes) ? bytes : valid_utf8(bytes), (path / name).string(),
                        columns);
  };

  const Table points = open("POINTS.DAT", {"CID", "TABCD", "LCD", "XCOORD", "YCOORD"});
  const std::array columns{points.column("TABCD"), points.column("LCD"), points.column("XCOORD"),
                           points.column("YCOORD")};
  const std::vector<Table::Row> rows = points.rows();
  if (rows.empty()) throw Error(fmt::format("{}: POINTS.DAT has no points", path.string()));
  number_ = read_code(rows.front(), columns[0]);
  for (const Table::Row& row : rows) {
    if (read_code(row, columns[0]) != number_)
      row.fail(columns[0], "expected the points of one table");
    if (row.text(columns[2]).empty() && row.text(columns[3]).empty()) continue;
    points_[read_code(row, columns[1])].place = *graph::Coordinate::from_degrees(
        read_degrees(row, columns[2], 180), read_degrees(row, columns[3], 90));
  }

  const Table order = open("POFFSETS.DAT", {"LCD", "NEG_OFF_LCD", "POS_OFF_LCD"});
  const std::array links{order.column("LCD"), order.column("NEG_OFF_LCD"),
                         order.column("POS_OFF_LCD")};
  for (const Table::Row& row : order.rows()) {
    const auto point = points_.find(read_code(row, links[0]));
    if (point == points_.end()) continue;
    point->second.negative = read_code(row, links[1]);
    point->second.positive = read_code(row, links[2]);
  }

  if (!files.contains("countries.dat")) return;
  const Table countries = open("COUNTRIES.DAT", {"CID", "CCD"});
  for (const Table::Row& row : countries.rows()) {
    if (row.text(countries.column("CID")) != rows.front().text(points.column("CID"))) continue;
    country_ = lower_case(row.text(countries.column("CCD")));
  }
}

const LocationTable::Point* LocationTable::find(int code) const {
  const auto found = points_.find(code);
  return code != 0 && found != points_.end() ? &found->second : nullptr;
}

bool LocationTable::answers_to(std::string_view country, std::string_view number) const {
  // Some publishers write "BE" for the country, or the table's version for its number.
  const bool other_country =
      country.size() == 1 && !country_.empty() && lower_case(country) != country_;
  const bool other_number = number.find('.') == std::string_view::npos &&
                            parse_number(number).value_or(number_) != number_;
  return !other_country && !other_number;
}

}  // namespace edsger::plugin::feeds
