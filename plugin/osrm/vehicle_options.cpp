#include "plugin/osrm/vehicle_options.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "src/graph/measures.hpp"

namespace edsger::plugin {

std::shared_ptr<const graph::Vehicle> take_vehicle(Options& options,
                                                   const graph::Dataset& dataset) {
  // By Measure. A larger figure is in the wrong unit, such as centimetres or kilograms.
  constexpr std::array<double, graph::measure_fields.size()> largest{10, 10, 100, 1000, 100};
  std::shared_ptr<graph::Vehicle> vehicle;
  const auto take = [&](std::string_view option) {
    std::optional<std::string> text = options.take(option);
    if (!text || vehicle) return text;
    const auto& own = dataset.provenance().vehicle_facts;
    if (!own) {
      throw ApiError(codes::invalid_options,
                     fmt::format("'{}' needs a dataset of format 3, which keeps the roads' limits; "
                                 "import the extract again",
                                 option));
    }
    vehicle = std::make_shared<graph::Vehicle>(*own);
    return text;
  };
  for (const graph::MeasureField& field : graph::measure_fields) {
    const std::optional<std::string> text = take(field.option);
    if (!text) continue;
    const double most = largest.at(static_cast<std::size_t>(field.measure));
    const double figure = parse_number(*text).value_or(0);
    if (figure <= 0 || figure > most) {
      throw ApiError(
          codes::invalid_value,
          fmt::format("'{}' does not take '{}'; expected {}, above 0 and up to {}", field.option,
                      *text, field.key.ends_with('t') ? "tonnes" : "metres", most));
    }
    (*vehicle).*field.member = figure;
  }
  if (const auto load = take("hazmat"); load && !set_hazmat(*vehicle, *load)) {
    throw ApiError(codes::invalid_value, fmt::format("'hazmat' does not take '{}'; expected {}",
                                                     *load, graph::hazmat_forms));
  }
  return vehicle;
}

}  // namespace edsger::plugin
