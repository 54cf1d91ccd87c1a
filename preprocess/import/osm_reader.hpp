#pragma once

#include <filesystem>

#include "edsger/base/progress.hpp"
#include "preprocess/import/extract.hpp"
#include "preprocess/import/law/country_finder.hpp"
#include "preprocess/import/tags/tag_rules.hpp"

namespace edsger::preprocess {

/// Reads PBF or XML, plain or compressed, in any order and with any ids. The format is told from
/// the content. Throws Error if the file is missing, cut short or malformed. `countries` has heard
/// of no object yet.
Extract read_extract(const std::filesystem::path& path, TagRules& rules,
                     const CountryFinder& countries, const Progress& progress);

}  // namespace edsger::preprocess
