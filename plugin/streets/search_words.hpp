#pragma once

#include <string>
#include <string_view>

namespace edsger::plugin {

/// A name as it is searched: in lower case, without accents, and with one space before each word.
/// "Rua de São João" gives " rua de sao joao". Latin, Greek and Cyrillic letters are folded.
std::string search_words(std::string_view name);

}  // namespace edsger::plugin
