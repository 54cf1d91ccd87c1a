#include <algorithm>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "plugin/stop_list/clocks.hpp"
#include "plugin/stop_list/places.hpp"
#include "plugin/stop_list/stays.hpp"
#include "src/base/scanning.hpp"

// What dispatchers call the columns of a round.

namespace edsger::plugin::stop_list {
namespace {

struct FieldNames {
  Field field;
  /// As key_of() writes them, the likeliest first. English comes before Portuguese, Dutch, German,
  /// French, Spanish and Italian.
  std::string_view keys;
};

/// The table reader knows the other names of coordinates and dates.
constexpr auto field_names = std::to_array<FieldNames>({
    {Field::lon, "langengrad laengengrad lange longitudine"},
    {Field::lat, "breitengrad latitudine"},
    {Field::point,
     "latlon latlng latlong latitudelongitude lonlat lnglat longlat longitudelatitude coordinates "
     "coordinate coords gps gpscoordinates wkt geometry geom point coordenadas coordinaten "
     "koordinaten coordonnees position location place localizacao local locatie standort lieu "
     "ubicacion posizione"},
    {Field::address,
     "address fulladdress deliveryaddress shippingaddress streetaddress customeraddress "
     "stopaddress address1 addressline1 addressline addresses addr street streetname street1 road "
     "morada moradas endereco rua adres adressen afleveradres bezorgadres straat straatnaam "
     "adresse anschrift lieferadresse strasse str adressedelivraison adresses rue direccion "
     "domicilio calle indirizzo via"},
    {Field::house_number,
     "housenumber houseno housenr streetnumber streetno porta numerodeporta nporta huisnummer "
     "huisnr hausnummer hausnr hnr numerocivico civico"},
    {Field::postcode,
     "postcode postalcode zip zipcode codigopostal codpostal cp cep plz postleitzahl codepostal "
     "cap"},
    {Field::town,
     "town city locality village suburb municipality localidade cidade concelho plaats woonplaats "
     "stad ort stadt ville commune localite ciudad localidad poblacion municipio citta comune "
     "localita"},
    {Field::name,
     "name stopname customername clientname locationname sitename customer client company "
     "recipient consignee shop store site label title nome cliente naam klant klantnaam bedrijf "
     "kunde kundenname firma nom nombre stop stops paragem parada arret fermata id stopid "
     "customerid orderid orderno ordernumber reference ref description descricao omschrijving "
     "beschreibung descripcion descrizione"},
    {Field::stay,
     "servicetime serviceduration stoptime stopduration timeatstop timeonsite dwelltime dwell stay "
     "staytime duration unloadingtime unloading service tempodeservico duracao permanencia servico "
     "servicetijd stoptijd lostijd duur servicezeit standzeit aufenthalt dauer tempsdeservice "
     "duree tiempodeservicio duracion servicio tempodiservizio durata sosta"},
    {Field::opens,
     "windowstart timewindowstart twstart windowfrom twfrom twopen timefrom fromtime notbefore "
     "earliest earliesttime earliestarrival opens open opening openingtime opentime readytime "
     "ready from after starttime start begin abre abertura inicio horainicio desde das de vanaf "
     "van "
     "begintijd von ab fruhestens beginn ouverture debut apertura dalle da inizio"},
    {Field::closes,
     "windowend timewindowend twend windowto twto twclose timeto totime notafter latest latesttime "
     "latestarrival closes close closing closingtime closetime duetime due duedate deadline until "
     "till to before by endtime end fecho fim horafim ate as tot eindtijd eind bis spatestens ende "
     "fermeture fin jusqua hasta cierre chiusura alle fine a"},
    {Field::window,
     "timewindow window deliverywindow tw timeslot slot deliveryslot openinghours janela "
     "janelahoraria horario tijdvenster venster tijdvak zeitfenster creneau plagehoraire horaire "
     "horaires ventana ventanahoraria franja franjahoraria finestra fasciaoraria orario "
     "appointment deliverytime hours time hora tijd uhrzeit zeit heure ora"},
    {Field::date, "deliverydate data dia leverdatum lieferdatum jour giorno"},
    {Field::role, "role stoptype type kind tipo soort typ art rolle"},
    {Field::sequence,
     "sequence seq sequenceno sequencenumber stoporder visitorder stopsequence stopnumber stopno "
     "order ordem sequencia volgorde reihenfolge ordre orden ordine"},
    {Field::vehicle,
     "vehicle vehicleid vehicleno vehiclename truck route routeid routeno routenumber routename "
     "round tour trip driver veiculo viatura rota motorista voertuig wagen rit chauffeur fahrzeug "
     "fahrer vehicule tournee vehiculo ruta conductor veicolo giro autista"},
});

/// These may stand above coordinates, addresses or names.
constexpr std::string_view words_for_place =
    "location place local localizacao locatie standort lieu ubicacion";
/// After a street these mean the house, and elsewhere anything.
constexpr std::string_view words_for_number = "number no nr n num numero nummer";

std::optional<std::size_t> rank_as(std::string_view name, const FieldNames& usual) {
  constexpr std::size_t longest_name = 80;
  if (name.size() > longest_name || name.find_first_of(";|") != name.npos) return std::nullopt;
  // What stands in brackets is a unit or a remark.
  const std::string_view bare = name.substr(0, name.find_first_of("([", 1));
  if (usual.field != Field::stay) return rank_among(key_of(bare), usual.keys);
  const auto [key, unit] = split_off_unit(bare);
  // "Minutes" alone will do, but "Hours" are those of a shop.
  if (key.empty() && unit && *unit < std::chrono::hours(1)) return usual.keys.size();
  return rank_among(key, usual.keys);
}

void take_likeliest(Sheet& sheet, const FieldNames& usual) {
  std::optional<std::pair<std::size_t, std::size_t>> best;  // its rank, and the column
  for (std::size_t i = 0; i < sheet.names.size(); ++i) {
    const auto rank = sheet.fields[i] ? std::nullopt : rank_as(sheet.names[i], usual);
    if (rank && usual.field == Field::vehicle) sheet.fields[i] = usual.field;
    if (rank && (!best || *rank < best->first)) best = {*rank, i};
  }
  if (best) sheet.fields[best->second] = usual.field;
}

template <class Fits>
bool none_fits(const Sheet& sheet, std::size_t column, Fits fits) {
  const std::vector<std::string_view> values = sheet.values(column);
  return !values.empty() && std::ranges::none_of(values, fits);
}

void refuse_namesakes(const Sheet& sheet) {
  for (std::size_t i = 0; i < sheet.names.size(); ++i) {
    const auto is_rival = [&](std::size_t other) {
      return other != i && key_of(sheet.names[other]) == key_of(sheet.names[i]) &&
             !sheet.values(other).empty() && sheet.values(other) != sheet.values(i);
    };
    for (std::size_t other = 0; sheet.fields[i] && other < sheet.names.size(); ++other) {
      if (!is_rival(other)) continue;
      throw Error(fmt::format("Two columns are named {}. Rename or remove one of them.",
                              in_quotes(sheet.names[i])));
    }
  }
}

void check_place_columns(Sheet& sheet) {
  using enum Field;
  const auto is_point = [](std::string_view cell) { return parse_point(cell).has_value(); };
  if (const auto at = sheet.column_of(point); at && none_fits(sheet, *at, is_point)) {
    const bool may_be_words = rank_among(key_of(sheet.names[*at]), words_for_place).has_value();
    if (sheet.has(address) || sheet.has(lon)) {
      sheet.fields[*at] = may_be_words && !sheet.has(name) ? std::optional(name) : std::nullopt;
    } else if (may_be_words) {
      sheet.fields[*at] = address;
    }
  }
  // A national grid is of no use, but the addresses beside it are.
  const auto is_on_globe = [&](const Row& row) { return point_in_columns(sheet, row).has_value(); };
  if (sheet.has(lon) && sheet.has(address) && std::ranges::none_of(sheet.rows, is_on_globe)) {
    for (const Field field : {lon, lat})
      std::ranges::replace(sheet.fields, std::optional(field), std::optional<Field>());
  }
}

/// A column that holds something else gives way to the next with such a name, if there is one.
void check_time_column(Sheet& sheet, const FieldNames& usual) {
  const auto fits = [&](std::string_view cell) {
    if (usual.field == Field::date) return WrittenTime::parse_date(cell).has_value();
    if (usual.field == Field::window && cell.size() <= 2) return false;
    return has_digit(cell) || parse_moment(cell).has_value();
  };
  Sheet rest{.names = sheet.names, .fields = sheet.fields};
  for (auto at = rest.column_of(usual.field); at && none_fits(sheet, *at, fits);
       at = rest.column_of(usual.field)) {
    rest.names[*at].clear();
    rest.fields[*at].reset();
    take_likeliest(rest, usual);
  }
  sheet.fields = rest.fields;
}

}  // namespace

Sheet sheet_under(std::vector<std::string> names) {
  constexpr std::array shared{Column::lon, Column::lat, Column::east_west, Column::north_south,
                              Column::date};
  Sheet sheet{.names = std::move(names)};
  sheet.fields.resize(sheet.names.size());
  sheet.coordinates = ColumnLayout(sheet.names, shared);
  for (const auto& [column, field] : {std::pair(Column::lon, Field::lon),
                                      {Column::lat, Field::lat},
                                      {Column::date, Field::date}}) {
    if (sheet.coordinates.has(column)) sheet.fields[sheet.coordinates.position(column)] = field;
  }
  for (const FieldNames& usual : field_names) {
    if (!sheet.has(usual.field)) take_likeliest(sheet, usual);
  }
  const auto lon = sheet.column_of(Field::lon);
  const auto lat = sheet.column_of(Field::lat);
  if (lon && lat) {
    sheet.coordinates.assign(Column::lon, *lon);
    sheet.coordinates.assign(Column::lat, *lat);
  } else if (lon || lat) {
    sheet.fields[lon ? *lon : *lat].reset();
  }
  const auto street = sheet.column_of(Field::address);
  if (street && !sheet.has(Field::house_number) && *street + 1 < sheet.names.size() &&
      rank_among(key_of(sheet.names[*street + 1]), words_for_number))
    sheet.fields[*street + 1] = Field::house_number;
  return sheet;
}

void check_columns_by_cells(Sheet& sheet) {
  refuse_namesakes(sheet);
  check_place_columns(sheet);
  // "Van" is a vehicle, unless it is Dutch and goes with "Tot".
  for (std::size_t i = 0; i < sheet.names.size(); ++i) {
    if (key_of(sheet.names[i]) == "van" && key_of(sheet.header(Field::closes)) != "tot")
      sheet.fields[i] = Field::vehicle;
  }
  for (const FieldNames& usual : field_names) {
    if (usual.field >= Field::stay && usual.field <= Field::date) check_time_column(sheet, usual);
  }
}

}  // namespace edsger::plugin::stop_list
