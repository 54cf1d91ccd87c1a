#include "plugin/store/state_file.hpp"

#include <cstring>
#include <filesystem>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include "plugin/log/log.hpp"
#include "plugin/store/store.hpp"

namespace edsger::plugin::store {
namespace {

namespace fs = std::filesystem;
using Finding = FileWatch::Finding;

bool is_there(const std::string& path) {
  std::error_code missing;
  return fs::exists(path, missing);
}

/// Whether a file has anything to lose. One that has just become empty may be the target of a `cp`.
bool is_taken(const std::string& path) {
  constexpr std::chrono::seconds settled(2);
  std::error_code missing;
  return is_there(path) &&
         (fs::file_size(path, missing) != 0 ||
          fs::file_time_type::clock::now() - fs::last_write_time(path, missing) < settled);
}

/// Where a path leads, also if nothing is there.
std::string target_of(const std::string& path) {
  std::error_code missing;
  const fs::path link = fs::read_symlink(path, missing);
  const fs::path named = missing ? fs::path(path) : fs::path(path).parent_path() / link;
  const fs::path target = fs::weakly_canonical(named, missing);
  return missing ? named : target;
}

/// So that a name outlasts a power cut.
void sync_folder_of(const std::string& path) {
  const Descriptor folder(open(fs::path(path).parent_path().c_str(), O_RDONLY | O_CLOEXEC));
  fsync(folder.number());
}

/// Gives a file to `fill`, and removes it if that throws.
void fill_or_remove(const std::string& path, const StateFile::Refill& fill) {
  try {
    fill(path);
  } catch (...) {
    for (const char* suffix : {"", "-wal", "-shm"}) unlink((path + suffix).c_str());
    throw;
  }
}

}  // namespace

StateFile::StateFile(const std::string& path, bool writable, Work prepare)
    : path_(writable ? fs::absolute(path).string() : path),
      writable_(writable),
      prepare_(std::move(prepare)) {
  trouble_.set(std::make_shared<const std::string>());
  connect();
}

StateFile::~StateFile() {
  if (!watch_ || watch_->look() == Finding::untouched) return;
  database_->leave_files_alone();
  if (!watch_->is_in_place()) watch_->remove_own_log();
}

void StateFile::connect() {
  try {
    if (writable_) watch_.emplace(path_);
    prepare_(database_.emplace(path_, writable_));
    if (!writable_) return;
    database_
        ->empty_the_log();  // of an earlier server, whose checkpoint would seem to be under way
    watch_->start();
    permissions_ = watch_->permissions();
  } catch (...) {
    disconnect();
    throw;
  }
}

void StateFile::disconnect() {
  database_.reset();
  watch_.reset();
}

std::string StateFile::new_copy() const {
  const std::string target = target_of(path_);
  std::error_code shown_below;
  fs::create_directories(fs::path(target).parent_path(), shown_below);
  std::string name = target + ".kept-XXXXXX";
  const Descriptor file(mkostemp(name.data(), O_CLOEXEC));
  if (!file.is_open() || fchmod(file.number(), permissions_) != 0) {
    throw Failure(fmt::format("{}: it was removed or replaced, and no file can be made there: {}",
                              path_, std::strerror(errno)));
  }
  return name;
}

/// Gives up the connection, and keeps in `copy_` what it can still read.
void StateFile::set_aside(Finding finding) {
  database_->leave_files_alone();
  const bool is_in_place = watch_->is_in_place();
  if (!is_in_place) watch_->remove_own_log();
  if (finding == Finding::unlinked) {
    const std::string copy = new_copy();
    fill_or_remove(copy, [&](const std::string& path) { database_->copy_to(path); });
    copy_ = copy;
  }
  // Only the log or its index has gone, so the main file is the server's own to replace.
  if (is_in_place) {
    watch_->remove_own_log();
    unlink(target_of(path_).c_str());
  }
  disconnect();
}

void StateFile::take_path_back() {
  const std::string target = target_of(path_);
  const std::string log = target + "-wal";
  std::error_code missing;
  const bool has_log = fs::file_size(log, missing) > 0 && !missing;
  if (const bool taken = is_taken(target); taken || has_log) {
    throw Failure(fmt::format(
        "{} was replaced or overwritten, and is left as it is. {}Restart the server to use that "
        "file, or remove it to go on with what the server has",
        taken ? path_ : log,
        is_there(copy_) ? fmt::format("What the server had accepted is in {}. ", copy_) : ""));
  }
  if (!is_there(copy_)) throw Failure(path_ + ": it has gone, and is about to be written again");
  for (const std::string& empty : {log, target + "-shm"}) unlink(empty.c_str());
  if (fs::file_size(target, missing) == 0) unlink(target.c_str());
  // Unlike a rename, this fails if a file has come there since.
  if (link(copy_.c_str(), target.c_str()) != 0 &&
      (errno == EEXIST || rename(copy_.c_str(), target.c_str()) != 0))
    throw Failure(fmt::format("{}: cannot write it again: {}", path_, std::strerror(errno)));
  sync_folder_of(target);
  try {
    connect();
  } catch (const Failure&) {
    if (fs::equivalent(copy_, target, missing)) unlink(target.c_str());
    throw;
  }
  unlink(std::exchange(copy_, {}).c_str());
  log_warning("The state file or its log was removed, and is written again", {{"state", path_}});
  note({});
}

void StateFile::mend() {
  if (database_) {
    const Finding finding = watch_->look();
    if (finding == Finding::untouched) return;
    set_aside(finding);
  }
  take_path_back();
}

void StateFile::note(const std::string& trouble) {
  if (trouble != *trouble_.get()) trouble_.set(std::make_shared<const std::string>(trouble));
}

void StateFile::read(const Work& work) {
  const std::scoped_lock lock(mutex_);
  if (writable_) mend();
  work(*database_);
}

void StateFile::write(const std::string& settings, const Work& work) {
  const std::scoped_lock lock(mutex_);
  if (!writable_) database_->fail("it is open only for reading");
  try {
    mend();
    try {
      database_->run(settings + "; BEGIN IMMEDIATE");
      work(*database_);
      database_->run("COMMIT");
    } catch (...) {
      database_->roll_back();
      throw;
    }
    mend();  // the file may have gone meanwhile
    note({});
  } catch (const Failure& failure) {
    note(failure.what());
    throw;
  }
}

void StateFile::look_after(const Refill& refill) {
  std::unique_lock lock(mutex_);
  const std::string before = trouble();
  try {
    if (const Finding finding = database_ ? watch_->look() : Finding::untouched;
        finding != Finding::untouched)
      set_aside(finding);
    if (database_) return;
    if (!is_there(copy_)) {
      // No write is taken until there is a copy, so what the server remembers stands still.
      const std::string copy = new_copy();
      lock.unlock();
      fill_or_remove(copy, refill);
      lock.lock();
      copy_ = copy;
    }
    mend();
  } catch (const std::exception& error) {
    note(error.what());
    if (before.empty()) log_error("Writes cannot be stored", {{"error", error.what()}});
  }
}

}  // namespace edsger::plugin::store
