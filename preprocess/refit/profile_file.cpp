#include "preprocess/refit/profile_file.hpp"

#include "edsger/base/atomic_file.hpp"
#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/calibrate/profile_head.hpp"
#include "preprocess/calibrate/report_page.hpp"
#include "preprocess/traces/hash.hpp"

namespace edsger::preprocess {
namespace {

constexpr std::string_view roads_extension = ".roads.gz";
constexpr std::size_t hash_digits = 16;

void write_whole(const std::filesystem::path& path, std::string_view bytes) {
  AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

/// "chain" of the line "[[chain.state]]". Empty for a line that begins no table, such as a row of
/// numbers in a long list.
std::string_view table_begun_by(std::string_view line) {
  if (!line.starts_with('[')) return {};
  line.remove_prefix(std::min(line.find_first_not_of("[ \t"), line.size()));
  return line.substr(0, line.find_first_not_of("abcdefghijklmnopqrstuvwxyz_"));
}

/// The text in the newest version, without the table `[measured]` and the comment right above it.
/// It goes line by line, since a parser would lose the user's comments.
std::string without_measured(std::string_view toml) {
  std::string text;
  std::string comment;  // the lines right above this one
  std::string_view table;
  for (const std::string_view line : split(toml, '\n')) {
    const std::string_view words = trim(line);
    if (words.starts_with('#')) {
      comment += fmt::format("{}\n", line);
      continue;
    }
    if (!table_begun_by(words).empty()) table = table_begun_by(words);
    const std::string above = std::exchange(comment, {});
    if (table == "measured" && !words.empty()) continue;
    text += above;
    if (table.empty() && words.starts_with("format_version")) {
      text += fmt::format("format_version = {}\n", traffic::profile_format_version);
    } else if (!words.empty() || !text.ends_with("\n\n")) {
      text += fmt::format("{}\n", words.empty() ? words : line);
    }
  }
  return fmt::format("{}\n", trim(text + comment));
}

/// Throws Error unless a fit can be added to the text.
void check_base_text(const Value& own, const Value& rest, const traffic::Profile& base) {
  if (const Value& version = own.at("format_version"); version.integer() == 1) {
    version.fail(fmt::format(
        "version 1 cannot hold fitted speeds. Raise it to {}, and remove any `speed_factor` of its "
        "periods that stood for them",
        traffic::profile_format_version));
  }
  if (rest.find("measured") != nullptr)
    own.at("measured")
        .fail("a refit replaces this, so it must be a table that begins with [measured]");
  if (base.typical &&
      (!base.typical->roads_file.empty() || !base.typical->measured.sites.empty())) {
    own.at("based_on")
        .fail(
            "this file corrects a fit. Refit the fitted file beneath it, and go on serving this "
            "one");
  }
  if (!base.typical)
    own.fail("it has no typical speeds to fit; base it on `default` or `everyday`");
}

}  // namespace

ProfileFile::ProfileFile(std::filesystem::path path) : path_(std::move(path)) {
  const AtomicFile is_writable(path_);
  if (!exists(path_)) {
    base_text_ = "# Fitted by `edsger refit`.\n" + profile_head("default");
    base_ = traffic::parse_profile(base_text_, path_);
    return;
  }
  current_text_ = read_text_file(path_);
  current_ = traffic::parse_profile(current_text_, path_);
  base_text_ = without_measured(current_text_);
  base_ = traffic::parse_profile(base_text_, path_);
  check_base_text(Value::parse_toml(current_text_, path_.string()),
                  Value::parse_toml(base_text_, path_.string()), base_);
}

std::vector<std::string> ProfileFile::other_parts() const {
  std::vector<std::string> parts;
  const Value rest = Value::parse_toml(base_text_, path_.string());
  for (const Value& part : rest.members()) {
    if (part.key() != "format_version" && part.key() != "based_on")
      parts.push_back(fmt::format("`{}`", part.key()));
  }
  if (current_ && !current_->typical->measured.sites.empty())
    parts.push_back(
        fmt::format("the speeds of {} sites", current_->typical->measured.sites.size()));
  return parts;
}

traffic::Profile ProfileFile::with(const TraceCalibration& fit) const {
  return traffic::parse_profile(write_roads(fit), path_);
}

void ProfileFile::replace(const TraceCalibration& fit) const {
  const std::string text = write_roads(fit);
  traffic::parse_profile(text, path_);  // nothing goes in place that a server would refuse
  write_whole(report_path(), report_page(fit.summary(), report_section(fit)));
  if (current_) write_whole(previous_path(), current_text_);
  write_whole(path_, text);
}

std::string ProfileFile::write_roads(const TraceCalibration& fit) const {
  traffic::MeasuredRoads roads = fit.roads;
  if (current_) {
    const traffic::MeasuredRoads& old = current_->typical->measured;
    for (const traffic::MeasuredSite& site : old.sites)
      roads.sites.push_back({site.site, roads.curves.add(old.curves[site.curve]), site.speed});
    roads.silent_sites = old.silent_sites;
  }
  const std::string bytes = roads.write();
  const std::filesystem::path file =
      beside(fmt::format(".{:0{}x}{}", mix_hash(0, bytes), hash_digits, roads_extension));
  write_whole(file, bytes);
  return base_text_ + fit.profile_tables(file.filename().string());
}

void ProfileFile::remove_unused_roads() const {
  const std::string start = path_.stem().string() + '.';
  std::vector<std::filesystem::path> roads;
  std::string profiles;
  std::error_code error;
  for (const auto& file :
       std::filesystem::directory_iterator(absolute(path_).parent_path(), error)) {
    const std::string name = file.path().filename();
    if (name.starts_with(start) && name.ends_with(roads_extension) &&
        name.size() == start.size() + hash_digits + roads_extension.size() &&
        name.find_first_not_of("0123456789abcdef", start.size()) == start.size() + hash_digits) {
      roads.push_back(file.path());
    }
    try {
      if (name.find(".toml") != std::string::npos && file.is_regular_file(error))
        profiles += read_text_file(file.path());
    } catch (const Error&) {
      return;  // it may name any of them
    }
  }
  for (const std::filesystem::path& file : roads) {
    if (profiles.find(file.filename()) == std::string::npos) remove(file, error);
  }
}

}  // namespace edsger::preprocess
