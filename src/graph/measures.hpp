#pragma once

#include <array>
#include <string>
#include <string_view>

#include "edsger/graph/vehicle.hpp"

namespace edsger::graph {

/// What a limit may be about. Lengths are in metres and loads in tonnes.
enum class Measure : std::uint8_t { height, width, length, weight, axle_load };

struct MeasureField {
  Measure measure;
  std::string_view option;  // in a request
  std::string_view key;     // in a profile
  std::optional<double> Vehicle::*member;
};

inline constexpr auto measure_fields = std::to_array<MeasureField>(
    {{Measure::height, "height", "height_m", &Vehicle::height_m},
     {Measure::width, "width", "width_m", &Vehicle::width_m},
     {Measure::length, "length", "length_m", &Vehicle::length_m},
     {Measure::weight, "weight", "weight_t", &Vehicle::weight_t},
     {Measure::axle_load, "axle_load", "axleload_t", &Vehicle::axleload_t}});

/// In millimetres or kilograms, so that a vehicle exactly at a limit passes it.
std::uint32_t in_thousandths(double figure);
/// The same of a vehicle. It is 0 if that is not known, which passes every limit.
std::uint32_t in_thousandths(const Vehicle& vehicle, Measure measure);

inline constexpr std::string_view hazmat_forms =
    "true, false, or a list of water, explosive and a tunnel restriction code from B to E";

/// Sets what a vehicle carries from text of those forms. Returns false for any other text.
bool set_hazmat(Vehicle& vehicle, std::string_view text);
std::string hazmat_text(const Vehicle& vehicle);

}  // namespace edsger::graph
