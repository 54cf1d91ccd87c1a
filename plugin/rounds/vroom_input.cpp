#include "plugin/rounds/vroom_input.hpp"

#include <fmt/core.h>

#include "edsger/traffic/incident.hpp"

namespace edsger::plugin::rounds {
namespace {

std::string text_under(const Value& table, std::string_view key) {
  const Value* text = table.find(key);
  return text != nullptr ? text->string() : "";
}

std::optional<Place> read_place(const Value& table, const std::string& key) {
  const Value* point = table.find(key);
  const Value* index = table.find(key + "_index");
  if (point == nullptr && index != nullptr) {
    index->fail(
        fmt::format("an index alone has no place on the map; give '{}' too, as [lon, lat]", key));
  }
  if (point == nullptr) return std::nullopt;
  return Place{traffic::read_coordinate(*point),
               index != nullptr ? std::optional(read_vroom_id(*index)) : std::nullopt};
}

Window read_time_window(const Value& pair) {
  if (pair.size() != 2) pair.fail("expected [start, end]");
  const Window window{read_vroom_time(pair.items()[0]), read_vroom_time(pair.items()[1])};
  if (window.end < window.start) pair.fail("ends before it starts");
  return window;
}

/// VROOM lets no windows touch, so one that starts a second after another goes on from it.
std::vector<Window> read_time_windows(const Value& task) {
  std::vector<Window> given;
  for (const Value& pair : items_under(task, "time_windows"))
    given.push_back(read_time_window(pair));
  std::ranges::sort(given, {}, &Window::start);
  std::vector<Window> joined;
  for (const Window& window : given) {
    if (joined.empty() || window.start > joined.back().end + Seconds(1)) joined.push_back(window);
    joined.back().end = std::max(joined.back().end, window.end);
  }
  return joined;
}

TaskTime read_task_time(const Value& task, const std::string& key) {
  TaskTime time;
  if (const Value* usual = task.find(key)) time.usual = read_vroom_time(*usual);
  if (const Value* table = task.find(key + "_per_type")) {
    for (const Value& one : table->members()) time.per_type[one.key()] = read_vroom_time(one);
  }
  return time;
}

void add_task(std::map<StepId, Task>& tasks, StepType type, const Value& table) {
  const StepId id{type, read_vroom_id(table.at("id"))};
  Task task;
  task.description = text_under(table, "description");
  task.service = read_task_time(table, "service");
  task.windows = read_time_windows(table);
  if (type != StepType::rest) {
    const std::optional<Place> place = read_place(table, "location");
    if (!place) table.fail("has no 'location'");
    task.place = *place;
    task.setup = read_task_time(table, "setup");
  }
  if (!tasks.emplace(id, std::move(task)).second)
    table.at("id").fail(fmt::format("there is a {} already", id.text()));
}

Vehicle read_vroom_vehicle(const Value& table) {
  Vehicle vehicle;
  vehicle.id = read_vroom_id(table.at("id"));
  vehicle.description = text_under(table, "description");
  vehicle.type = text_under(table, "type");
  vehicle.start = read_place(table, "start");
  vehicle.end = read_place(table, "end");
  if (std::string word = text_under(table, "profile"); !word.empty())
    vehicle.profile = std::move(word);
  if (const Value* hours = table.find("time_window")) vehicle.hours = read_time_window(*hours);
  if (const Value* factor = table.find("speed_factor")) vehicle.speed_factor = factor->number(0, 5);
  for (const Value& rest : items_under(table, "breaks"))
    add_task(vehicle.breaks, StepType::rest, rest);
  return vehicle;
}

}  // namespace

std::string StepId::text() const {
  return has_id() ? fmt::format("{} {}", type_name(), id) : std::string(type_name());
}

VroomInput VroomInput::read(const Value& document) {
  if (document.find("vehicles") == nullptr && document.find("code") != nullptr)
    document.fail("this is a solution; VROOM's input comes first");
  VroomInput input;
  for (const Value& table : document.at("vehicles").items()) {
    const Vehicle vehicle = read_vroom_vehicle(table);
    if (!input.vehicles.emplace(vehicle.id, vehicle).second)
      table.at("id").fail("an earlier vehicle has this id, so a solution cannot tell them apart");
  }
  for (const Value& job : items_under(document, "jobs")) add_task(input.tasks, StepType::job, job);
  for (const Value& shipment : items_under(document, "shipments")) {
    add_task(input.tasks, StepType::pickup, shipment.at("pickup"));
    add_task(input.tasks, StepType::delivery, shipment.at("delivery"));
  }
  return input;
}

std::int64_t read_vroom_id(const Value& id) {
  return id.integer(0, INT64_MAX);
}

Seconds read_vroom_time(const Value& time) {
  return Seconds(time.integer(0, UINT32_MAX));
}

std::span<const Value> items_under(const Value& table, std::string_view key) {
  const Value* list = table.find(key);
  return list != nullptr ? list->items() : std::span<const Value>();
}

}  // namespace edsger::plugin::rounds
