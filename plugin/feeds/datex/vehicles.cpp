#include <fmt/core.h>

#include "plugin/feeds/datex/datex.hpp"
#include "src/traffic/vehicle_group_json.hpp"

// VehicleCharacteristics. A vehicle is bound if it is of any of the types that one element names,
// and meets all of that element's other conditions.

namespace edsger::plugin::feeds::datex {
namespace {

using traffic::Measure;
using traffic::VehicleGroup;
using Type = traffic::VehicleType;

/// Empty for a vehicle that no profile of ours is for.
using MaybeGroup = std::optional<VehicleGroup>;

const Vocabulary<MaybeGroup>& vehicle_type_words() {
  static const Vocabulary<MaybeGroup> words{
      // VehicleTypeEnum and VehicleType2Enum
      {VehicleGroup{}, "anyVehicle"},
      {VehicleGroup{{Type::car}}, "car passengerCar"},
      {VehicleGroup{{Type::car, Type::van}}, "carOrLightVehicle"},
      {VehicleGroup{{Type::van}}, "van lightCommercialVehicle lightGoodsVehicle"},
      {VehicleGroup{{Type::truck}}, "lorry heavyGoodsVehicle largeGoodsVehicle"},
      {VehicleGroup{{Type::truck, Type::bus}}, "heavyVehicle"},
      {VehicleGroup{{Type::bus}}, "bus"},
      {VehicleGroup{{Type::motorcycle}}, "motorcycle twoWheeledVehicle"},
      {VehicleGroup{.trailer = true}, "trailer vehicleWithTrailer"},
      {VehicleGroup{.types = {Type::car}, .trailer = true}, "carWithTrailer"},
      {VehicleGroup{.types = {Type::van}, .trailer = true},
       "lightCommercialVehicleWithTrailer lightGoodsVehicleWithTrailer"},
      {VehicleGroup{.types = {Type::truck}, .trailer = true},
       "articulatedVehicle heavyGoodsVehicleWithTrailer"},
      // These ask more than a profile says of its vehicle.
      {VehicleGroup{.types = {Type::car}, .unsure = true}, "fourWheelDrive largeCar smallCar"},
      {VehicleGroup{.types = {Type::car, Type::van}, .trailer = true, .unsure = true},
       "caravan carWithCaravan vehicleWithCaravan"},
      {VehicleGroup{.types = {Type::van}, .unsure = true}, "motorhome"},
      {VehicleGroup{.types = {Type::truck}, .unsure = true},
       "heavyDutyTransporter heavyHaulageVehicle longHeavyLorry tanker"},
      {VehicleGroup{.types = {Type::van, Type::truck, Type::bus}, .unsure = true},
       "highSidedVehicle"},
      {VehicleGroup{.types = {Type::bus}, .unsure = true}, "articulatedBus minibus"},
      {VehicleGroup{.types = {Type::motorcycle}, .unsure = true},
       "motorcycleWithSideCar motorscooter threeWheeledVehicle"},
      {VehicleGroup{.unsure = true},
       "vehicleWithCatalyticConverter vehicleWithoutCatalyticConverter "
       "withEvenNumberedRegistrationPlates withOddNumberedRegistrationPlates other unknown"},
      {std::nullopt,
       "agriculturalVehicle articulatedTrolleyBus bicycle constructionOrMaintenanceVehicle metro "
       "moped tram trolleyBus"}};
  return words;
}

enum class Condition : std::uint8_t { none, hazmat, some_hazmat, freight, unknown, not_ours };

const Vocabulary<Condition>& load_words() {
  static const Vocabulary<Condition> words{
      // LoadTypeEnum and LoadType2Enum
      {Condition::hazmat, "hazardousMaterials"},
      {Condition::some_hazmat,
       "ammunition chemicals combustibleMaterials corrosiveMaterials explosiveMaterials fuel "
       "materialsDangerousForPeople materialsDangerousForTheEnvironment materialsDangerousForWater "
       "oil petrol radioactiveMaterials toxicMaterials"},
      {Condition::freight,
       "abnormalLoad debris empty extraHighLoad extraLongLoad extraWideLoad glass goods liquid "
       "livestock materials ordinary other perishableProducts pharmaceuticalMaterials "
       "refrigeratedGoods refuse vehicles"}};
  return words;
}

const Vocabulary<Condition>& usage_words() {
  static const Vocabulary<Condition> words{
      // VehicleUsageEnum
      {Condition::unknown, "carSharing cityLogistics commercial nonCommercial taxi"},
      {Condition::not_ours,
       "agricultural emergencyServices military patrol recoveryServices "
       "roadMaintenanceOrConstruction roadOperator"}};
  return words;
}

enum class Comparison : std::uint8_t { equal, above, at_least, below, at_most };

/// Such as <heightCharacteristic>, whose figure is in <vehicleHeight>.
void read_size(Element element, std::string_view figure, VehicleGroup::Range& range,
               Record& record) {
  static const Vocabulary<Comparison> comparisons{// ComparisonOperatorEnum
                                                  {Comparison::equal, "equalTo"},
                                                  {Comparison::above, "greaterThan"},
                                                  {Comparison::at_least, "greaterThanOrEqualTo"},
                                                  {Comparison::below, "lessThan"},
                                                  {Comparison::at_most, "lessThanOrEqualTo"}};
  // WeightTypeEnum. A vehicle profile has one weight, which stands for both.
  static const Vocabulary<bool> weights{{true, "actual maximumPermitted"}};
  Parts parts(element, record);
  const std::optional<Comparison> comparison = parts.take("comparisonOperator", comparisons);
  const double size = parts.take_number(figure, traffic::max_vehicle_size).value_or(0);
  parts.take("typeOfWeight", weights);
  parts.report_the_rest();
  // The Dutch write a height of 0 where none has been filled in.
  if (!comparison || size == 0) return record.doubt(fmt::format("it does not give its {}", figure));
  if (comparison == Comparison::above) range.above = size;
  if (comparison == Comparison::below) range.below = size;
  if (comparison == Comparison::at_least || comparison == Comparison::equal) range.at_least = size;
  if (comparison == Comparison::at_most || comparison == Comparison::equal) range.at_most = size;
}

/// What an element says besides the types. Empty if that rules out every vehicle of ours.
MaybeGroup take_conditions(Parts& parts, Record& record) {
  struct Size {
    std::string_view element;
    std::string_view figure;
    Measure measure;
  };
  constexpr auto sizes = std::to_array<Size>(
      {{"grossWeightCharacteristic", "grossVehicleWeight", Measure::weight},
       {"heightCharacteristic", "vehicleHeight", Measure::height},
       {"lengthCharacteristic", "vehicleLength", Measure::length},
       {"widthCharacteristic", "vehicleWidth", Measure::width},
       {"heaviestAxleWeightCharacteristic", "heaviestAxleWeight", Measure::axle_load}});
  VehicleGroup group;
  for (const auto& [name, figure, measure] : sizes) {
    for (const Element element : parts.take_all(name))
      read_size(element, figure, group[measure], record);
  }
  for (const auto condition :
       {parts.take("loadType", load_words()), parts.take("loadType2", load_words()),
        parts.take("vehicleUsage", usage_words()), parts.take("vehicleUsage2", usage_words())}) {
    if (condition == Condition::not_ours) return std::nullopt;
    if (condition == Condition::hazmat || condition == Condition::some_hazmat) group.hazmat = true;
    if (condition == Condition::freight) group.types = {Type::van, Type::truck};
    group.unsure = group.unsure || (condition && condition != Condition::hazmat);
  }
  // Whatever their values, a profile says nothing of these.
  for (const char* name :
       {"fuelType", "fuelType2", "vehicleEquipment", "yearOfFirstRegistration", "emissions",
        "emissionClassification", "operationFreeOfEmission", "numberOfAxlesCharacteristic"}) {
    for (const Element element : parts.take_all(name)) {
      group.unsure = group.unsure || value_of(element) != "all";
    }
  }
  return group;
}

void add_groups(Element element, std::vector<VehicleGroup>& groups, Record& record) {
  Parts parts(element, record);
  std::vector<MaybeGroup> types = parts.take_all("vehicleType2", vehicle_type_words());
  // Version 2 writes "other" where its extension has the type.
  const std::vector<MaybeGroup> basic = parts.take_all("vehicleType", vehicle_type_words());
  for (const MaybeGroup& type : basic) {
    if (types.empty() || type != VehicleGroup{.unsure = true}) types.push_back(type);
  }
  if (types.empty()) types.emplace_back(VehicleGroup{});
  const MaybeGroup conditions = take_conditions(parts, record);
  if (!conditions) return;
  parts.report_the_rest();
  for (const MaybeGroup& type : types) {
    if (!type) continue;
    VehicleGroup group = *conditions;
    if (!type->types.empty()) group.types = type->types;
    group.trailer = type->trailer;
    group.unsure = group.unsure || type->unsure;
    if (std::ranges::count(groups, group) == 0) groups.push_back(std::move(group));
    if (groups.size() > traffic::max_vehicle_groups)
      throw Error("it names too many kinds of vehicle");
  }
}

bool is_for_large_vehicles(const VehicleGroup& group) {
  const auto has_floor = [](const VehicleGroup::Range& range) {
    return range.above || range.at_least;
  };
  const auto is_large = [](Type type) { return type == Type::truck || type == Type::bus; };
  return std::ranges::any_of(group.sizes, has_floor) ||
         (!group.types.empty() && std::ranges::all_of(group.types, is_large));
}

}  // namespace

void read_vehicles(const std::vector<Element>& groups, Record& record,
                   const std::vector<Element>& types) {
  for (const Element element : groups) add_groups(element, record.vehicles, record);
  for (const Element type : types) {
    const auto group = vehicle_type_words().read(type.name(), value_of(type), record);
    if (group && *group) record.vehicles.push_back(**group);
  }
  if (!(groups.empty() && types.empty()) && record.vehicles.empty()) {
    record.set_aside("it is only for vehicles that are not routed, such as bicycles or ambulances");
  }
  if (std::ranges::count(record.vehicles, VehicleGroup{}) > 0) record.vehicles.clear();
}

void keep_to_large_vehicles(Record& record) {
  const bool named_others = std::erase_if(record.vehicles, std::not_fn(is_for_large_vehicles)) > 0;
  if (!named_others && !record.vehicles.empty()) return;
  record.note("it is a limit, and does not say above which size it binds");
  record.vehicles.push_back(perhaps_heavy_vehicles());
}

}  // namespace edsger::plugin::feeds::datex
