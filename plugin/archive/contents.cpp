#include "plugin/archive/contents.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "src/traffic/measured/site_table.hpp"

namespace edsger::plugin::archive {

void Contents::add(const std::filesystem::path& folder) {
  if (!is_archive(folder)) {
    throw Error(fmt::format(
        "{}: this folder is no archive of `edsger serve --archive`; name other files one by one",
        folder.string()));
  }
  const std::size_t before = speed_files.size();
  for (const Part& part : list_parts(folder)) {
    if (!std::filesystem::exists(folder / part.speeds_name())) continue;
    speed_files.push_back((folder / part.speeds_name()).string());
    const NamedTable named =
        NamedTable::read(folder / part.sites_name(), traffic::site_table(), {});
    for (const Table::Row& cells : named.table.rows()) {
      const NamedRow row(named.layout, cells);
      traffic::Site site = traffic::read_place(row);
      site.id = row[Column::site_id];
      const auto number = [&](std::string_view column, double highest) {
        return cells.number(named.table.column(column), 0, highest);
      };
      site.on_slip_road = number("slip_road", 1) == 1;
      site.signposted = number("signposted", 1) == 1;
      site.start_offset = Metres(number("start_offset_m", infinity));
      site.end_offset = Metres(number("end_offset_m", infinity));
      sites[site.id] = site;
    }
  }
  if (speed_files.size() == before)
    throw Error(fmt::format("{}: the archive has no readings yet", folder.string()));
}

void Contents::add_sites_to(std::vector<traffic::Site>& list, bool preferred) const {
  std::map<std::string, traffic::Site> left = sites;
  for (traffic::Site& site : list) {
    const auto own = left.extract(stored_id(site.id));
    if (own && preferred) site = own.mapped();
    if (own) site.id = own.key();
  }
  for (auto& [id, site] : left) list.push_back(std::move(site));
}

void Contents::restore_ids(std::span<traffic::Site> list) const {
  for (traffic::Site& site : list) {
    if (sites.contains(site.id)) site.id = id_from_stored(site.id);
  }
}

}  // namespace edsger::plugin::archive
