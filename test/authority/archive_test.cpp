#include "plugin/archive/archive.hpp"

#include <csignal>
#include <random>

#include <sys/resource.h>

#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "plugin/archive/contents.hpp"
#include "plugin/archive/growing_file.hpp"
#include "test/authority/lists.hpp"
#include "test/support/http_client.hpp"
#include "test/support/program.hpp"

namespace edsger::test {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;
using plugin::archive::Archive;
using plugin::archive::Contents;
using plugin::speeds::TakenReading;

/// Those of all its files, without the headers.
Words archived_rows(const fs::path& folder) {
  Contents contents;
  contents.add(folder);
  Words rows;
  for (const std::string& file : contents.speed_files) {
    const std::string text = gunzip(read_bytes(file), file, 1 << 30);
    const std::vector<std::string_view> lines = split(trim(text), '\n');
    rows.insert(rows.end(), lines.begin() + 1, lines.end());
  }
  return rows;
}

std::shared_ptr<const traffic::Site> site_at(std::string id, graph::Coordinate point = {}) {
  return std::make_shared<const traffic::Site>(traffic::Site{std::move(id), {point}, 90_deg});
}

/// Sites of every kind, with ids that a table might spoil.
std::vector<traffic::Site> awkward_sites() {
  const graph::Coordinate point{-1183182900, 341549701};
  return {{"#7; \"é\"", {point}, Degrees(12.5)},
          {"'quoted", {point}},
          {.id = "-118.31829,34.15497,90", .line = {point}, .bearing = 90_deg, .signposted = true},
          {"=1+1", {point}, 0_deg, true},
          {.id = "line|a\tb",
           .line = {point, {-1183000000, 341500000}, {-1182000001, 341400000}},
           .start_offset = 120_m,
           .end_offset = 45_m}};
}

std::vector<traffic::Site> sites_read_from(const fs::path& folder) {
  Contents contents;
  contents.add(folder);
  std::vector<traffic::Site> sites;
  contents.add_sites_to(sites, true);
  contents.restore_ids(sites);
  std::ranges::sort(sites, {}, &traffic::Site::id);
  return sites;
}

}  // namespace

TEST_CASE("Each reading that applies is archived once, for two vehicles and across a restart",
          "[authority][archive]") {
  const TemporaryFolder folder;
  const auto serve = [&](const std::string& rows) {
    const Motorway car("default");
    const Map truck = Map::draw(Motorway::nodes, {{Motorway::nodes, motorway_100}},
                                {.column = 125_m, .vehicle = "truck"});
    FleetServer server(car, truck);
    server.host().keep_readings(std::make_shared<Archive>(folder.path(), Archive::Limits()));
    server.put("sites", "id,lon,lat,bearing\na," + car.point(1000) + ",90\noff,1,1,90\n");
    REQUIRE(applied_by(server.put("waze", car.jam(20))) == 1);  // a jam is no detector
    for (const char* source : {"loops", "loops", "mirror"})
      server.put(source, "site,time,speed_kmh,state\n" + rows);
  };
  const std::string rows =
      "a,2026-03-10T10:00Z,10,\n"  // too old
      "a,2026-03-10T11:58Z,50.5,\n"
      "a,2026-03-10T11:59Z,,clear\n"
      "a,2026-03-10T12:02Z,52,\n"  // by a clock that is ahead
      "a,2026-03-10T12:03Z,900,\n"
      "off,2026-03-10T12:00Z,50,\n"
      "unknown,2026-03-10T12:00Z,50,\n";
  serve(rows);
  Words expected{"a,2026-03-10T11:58:00Z,50.5,", "a,2026-03-10T11:59:00Z,,clear",
                 "a,2026-03-10T12:02:00Z,52,"};
  CHECK(archived_rows(folder.path()) == expected);
  serve(rows + "a,2026-03-10T12:04Z,54,\n");
  expected.emplace_back("a,2026-03-10T12:04:00Z,54,");
  CHECK(archived_rows(folder.path()) == expected);
}

TEST_CASE("Sites come back from an archive as they were, and no id is a formula",
          "[authority][archive]") {
  const TemporaryFolder folder;
  for (int restart = 0; restart < 2; ++restart) {
    Archive archive(folder.path(), {});
    archive.add({{site_at("=1+1"), noon - 1min, 50_kmh}}, noon);  // before it was moved
    for (const traffic::Site& site : awkward_sites())
      archive.add({{std::make_shared<const traffic::Site>(site), noon, 50_kmh}}, noon);
  }
  CHECK(sites_read_from(folder.path()) == awkward_sites());
  const Words rows = archived_rows(folder.path());
  CHECK(rows.size() == 6);
  CHECK(rows.front().starts_with("'=1+1,"));
}

TEST_CASE("An archive of version 1 opens, and a newer one is refused", "[archive][released]") {
  const fs::path released = project_file("test/released/archive-1");
  CHECK(sites_read_from(released) == awkward_sites());
  const TemporaryFolder folder;
  fs::copy(released, folder.path());
  Archive(folder.path(), {})
      .add({{site_at("=1+1"), noon, 50_kmh}, {site_at("=1+1"), noon + 1min, 60_kmh}}, noon);
  CHECK(archived_rows(folder.path()).size() == archived_rows(released).size() + 1);

  folder.write("version.txt", "edsger-archive 2\n");
  CHECK_THROWS_WITH(Archive(folder.path(), {}), Contains("version.txt:1: written by a newer"));
  CHECK_THROWS_WITH(Contents().add(folder.path()), Contains("written by a newer"));
}

TEST_CASE("An archive keeps to its size by dropping the oldest readings", "[authority][archive]") {
  constexpr std::uint64_t limit = 40'000;
  const TemporaryFolder folder;
  folder.write("notes.txt", std::string(limit, 'x'));
  Archive archive(folder.path(), {limit});
  std::mt19937 random(1);
  const Seconds step = GENERATE(Seconds(1min), Seconds(6h));  // within a day, and over many
  Words sent;
  for (int round = 0; round < 60; ++round) {
    std::vector<TakenReading> readings;
    const Instant now = noon + round * step;
    for (int site = 0; site < (round == 30 ? 5000 : 100); ++site) {
      const auto kmh = static_cast<double>(10 + random() % 100);
      readings.push_back({site_at(std::to_string(site)), now, 1_kmh * kmh});
      sent.push_back(fmt::format("{},{},{},", site, format_instant(now), kmh));
    }
    archive.add(std::move(readings), now);
    REQUIRE(archive.flush());
    std::uint64_t bytes = 0;
    for (const auto& file : fs::directory_iterator(folder.path()))
      bytes += file.path().filename().string().starts_with("2026") ? file.file_size() : 0;
    REQUIRE(bytes <= archive.status().bytes);
    REQUIRE(archive.status().bytes <= limit);
  }
  const Words kept = archived_rows(folder.path());
  CHECK(kept.size() > 2000);
  REQUIRE(kept.size() < sent.size());
  CHECK(kept == Words(sent.end() - std::ssize(kept), sent.end()));
  CHECK(archive.status().written == sent.size());
  CHECK(fs::exists(folder / "notes.txt"));
}

TEST_CASE("A growing file stays whole when a write is cut short", "[archive]") {
  const TemporaryFolder folder;
  plugin::archive::GrowingFile file(folder / "f");
  for (const char* piece : {"a", "bb", "ccc"}) file.append(piece);
  fs::remove(folder / "f.spare");
  for (const char* piece : {"d", "e"}) file.append(piece);
  CHECK(read_bytes(folder / "f") == "abbcccde");

  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{100, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  std::string failure;
  try {
    file.append(std::string(200, 'x'));
  } catch (const Error& error) {
    failure = error.what();
  }
  setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, handler);
  CHECK_THAT(failure, Contains("f: cannot write"));
  CHECK(read_bytes(folder / "f") == "abbcccde");
}

TEST_CASE("A disk that fails is a warning, and the readings wait for it", "[authority][archive]") {
  const TemporaryFolder folder;
  const Motorway map;
  plugin::Host host(map.engine());
  const auto archive = std::make_shared<Archive>(folder.path(), Archive::Limits{.waiting = 12});
  host.keep_readings(archive);
  const auto health = [&] { return Answer(plugin::Api(host).answer({.target = "/health"})); };
  const fs::path obstacle = folder / "2026-03-10_0001.speeds.csv.gz.spare";
  fs::create_directories(obstacle / "full");
  for (const Seconds age : {3min, 2min, 1min})
    CHECK(applied_by(put(map, "loops", map.detectors(age.count() / 2, age))) == 6);
  CHECK_FALSE(archive->flush());
  CHECK(health().status == 200);
  CHECK_THAT(health().json.at("archive").at("warning").string(), Contains(".speeds.csv.gz"));
  CHECK(health().json.at("archive").at("waiting").integer() == 12);
  CHECK_THAT(plugin::Api(host).answer({.target = "/metrics"}).body,
             Contains("edsger_archive_ok 0\n") && Contains("{result=\"lost\"} 6\n"));

  fs::remove_all(obstacle);
  CHECK(archive->flush());
  CHECK(health().json.at("archive").find("warning") == nullptr);
  CHECK(archived_rows(folder.path()).size() == 12);
  CHECK_THROWS_WITH(Archive(folder.path(), {}), Contains("another server does"));
}

TEST_CASE("Calibration takes what a server has archived over some days, though it was killed",
          "[authority][archive]") {
  const Motorway map;
  const TemporaryFolder folder;
  const std::string archive = folder / "archive";
  const std::string profile = folder / "fit.toml";
  const Words calibrate{"calibrate", map.dataset_path(), "--speeds", archive, "-o", profile};
  fs::create_directory(archive);
  CHECK_THAT(run_edsger(calibrate).err, Contains("archive: this folder is no archive"));

  // One site has a name, one only a place, and one is a line. All are slow from 07:00 to 10:00.
  const std::string line = fmt::format("\"LINESTRING ({} {}, {} {})\"", map.at('h').lon(),
                                       map.at('h').lat(), map.at('t').lon(), map.at('t').lat());
  const Words places{"-north," + map.point(500) + ",90,", "," + map.point(1500) + ",90,",
                     "span,,,," + line};
  const Instant monday = noon - 12h - 400 * 24h;
  std::mt19937 random(1);
  std::size_t sent = 0;
  for (Instant now = monday + 55min; now < monday + 72h; now += 1h) {
    std::string rows = "site,lon,lat,bearing,geometry,time,speed_kmh\n";
    for (Instant time = now - 55min; time <= now; time += 5min) {
      const double hour = std::fmod((time - monday) / 1h, 24);
      for (const std::string& place : places) {
        rows += fmt::format("{},{},{}\n", place, format_instant(time),
                            (hour >= 7 && hour < 10 ? 38 : 93) + random() % 5);
      }
    }
    Program server({"serve", map.dataset_path(), "--port", "0", "--traffic", "none", "--now",
                    format_instant(now), "--archive", archive, "--archive-mb", "5"});
    HttpClient client(server.port());
    REQUIRE(applied_by(Answer(client.send({"PUT", "/feeds/v1/loops", rows}))) == 36);
    sent += 36;
    while (Answer(client.send({.target = "/health"})).json.at("archive").at("waiting").integer() >
           0)
      REQUIRE(server.err_so_far().find("could not be archived") == std::string::npos);
    server.signal(SIGKILL);
    server.wait();
  }
  const Outcome fit = run_edsger(calibrate);
  REQUIRE(fit.status == 0);
  CHECK_THAT(fit.out,
             Contains(fmt::format("Read {} speeds of 3 sites", sent)) && !Contains("Left out"));
  const Outcome scored =
      run_edsger({"backtest", map.dataset_path(), "--traffic", "default", "--speeds", archive});
  CHECK(scored.status == 0);
  CHECK_THAT(scored.err, Contains("speeds of 3 sites"));

  // The profile knows each site by the id that its readings have.
  plugin::Engine engine(map.dataset_path(), profile, Clock(noon - 3h - 30min));
  const Value sites = Answer(plugin::Api(engine).answer({.target = "/sites/v1"})).json.at("sites");
  CHECK(column_of(sites, "origin") == "profile profile profile");
  CHECK_THAT(column_of(sites), Catch::StartsWith("-north ") && Catch::EndsWith(",90 span"));
  CHECK(sites.items()[2].at("geometry").at("type").string() == "LineString");
  for (const Value& site : sites.items())
    CHECK(site.at("typical_kmh").number() == Approx(40).epsilon(0.2));
}

}  // namespace edsger::test
