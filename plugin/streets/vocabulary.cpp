#include "plugin/streets/vocabulary.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "edsger/base/text.hpp"

namespace edsger::plugin::streets {
namespace {

constexpr std::string_view small_words =
    "the of in at and "                                                       // English
    "a o as os e da das de do dos em ao "                                     // Portuguese
    "el la las los del en y le les du des au aux et l "                       // Spanish and French
    "di il lo al alla dei degli della delle dello dell sul "                  // Italian
    "der die den dem am an im zum zur von und het van aan op te ten ter t "   // German and Dutch
    "ta tal tas tat tad tar tax taz tac tan id ir is it ix iz ic hal haz h";  // Maltese

/// Commas part the families. Each begins with its usual short form.
constexpr std::string_view families =
    // English
    "st street,st saint sint sankt,rd road,ln lane,dr drive,cl close,ct court,cres cr crescent,"
    "sq square,pl place,terr tce terrace,gdns gardens,gr grove,pk park,hwy highway,pde parade,"
    "pkwy parkway,cir circle,mt mount,hts heights,wy way,n north,s south,e east,w west,"
    "av ave avda avenue avenida,blvd bd bld boulevard,"
    // Portuguese, Spanish and French
    "r rua rue,tv trav travessa,pr pc pca praca,pct pcta praceta,lg lgo largo,al alam alameda,"
    "estr est estrada,rot rotunda,calc cc calcada,urb urbanizacao,bc beco,c cl calle,"
    "pl pza plaza,ctra carretera,po paseo,ch chem chemin,rte route,imp impasse,"
    "s sao san sant sto santo,s sant sta santa,ste sainte,d dom dona don,dr doutor doctor doktor "
    "dott,"
    "eng engo engenheiro,prof professor,pe padre,gen gal general,cap capitao,sr senhor,"
    "sra senhora,n nossa,v vila,"
    // Italian
    "v via,v vle viale,p pza pzza piazza,p ple piazzale,c cso corso,vic vicolo,flli fratelli,"
    // German, Dutch and Maltese
    "str strasse straat strada,pl platz plein,ln laan,burg burgemeester,tq triq";

constexpr std::array<std::pair<std::string_view, std::string_view>, 5> endings = {
    {{"str", "strasse"}, {"str", "straat"}, {"pl", "platz"}, {"pl", "plein"}, {"ln", "laan"}}};

constexpr std::string_view countries =
    "albania andorra argentina australia austria osterreich belgium belgie belgique belgien "
    "bosnia brazil brasil bulgaria canada chile china colombia croatia hrvatska cyprus czechia "
    "czechrepublic cesko denmark danmark estonia eesti finland suomi france frankreich germany "
    "deutschland duitsland allemagne germania alemanha greece hungary magyarorszag iceland india "
    "ireland eire italy italia italien italie japan latvia latvija liechtenstein lithuania lietuva "
    "luxembourg malta mexico moldova monaco montenegro morocco netherlands nederland holland "
    "niederlande paysbas newzealand norway norge poland polska portugal romania serbia srbija "
    "slovakia slovensko slovenia slovenija southafrica spain espana espanha spanien sweden sverige "
    "switzerland schweiz suisse svizzera turkey turkiye ukraine unitedkingdom greatbritain england "
    "scotland wales southwales cymru northernireland unitedstates unitedstatesofamerica "
    "usa us uk gb pt nl de it mt fr es be at ch";

struct Spelling {
  Meanings meanings;
  std::string_view short_form;
};

const Spelling* find_spelling(std::string_view word) {
  static const auto spellings = [] {
    static_assert(std::cmp_less(std::ranges::count(families, ','), Meanings().size()));
    std::unordered_map<std::string_view, Spelling> all;
    for (std::size_t bit = 0; const std::string_view family : split(families, ',')) {
      const std::vector<std::string_view> members = split(family, ' ');
      for (const std::string_view member : members)
        all.try_emplace(member, Spelling{{}, members[0]}).first->second.meanings.set(bit);
      ++bit;
    }
    return all;
  }();
  const auto found = spellings.find(word);
  return found == spellings.end() ? nullptr : &found->second;
}

std::unordered_set<std::string_view> word_set(std::string_view list) {
  const std::vector<std::string_view> words = split(list, ' ');
  return {words.begin(), words.end()};
}

}  // namespace

bool is_small_word(std::string_view word) {
  static const auto all = word_set(small_words);
  return all.contains(word);
}

Meanings meanings_of(std::string_view word) {
  const Spelling* const spelling = find_spelling(word);
  return spelling == nullptr ? Meanings() : spelling->meanings;
}

std::string abbreviated(std::string_view word) {
  if (const Spelling* const spelling = find_spelling(word))
    return std::string(spelling->short_form);
  for (const auto& [cut, ending] : endings) {
    if (word.ends_with(ending))
      return std::string(word.substr(0, word.size() - ending.size())).append(cut);
  }
  return std::string(word);
}

bool has_ending_cut(std::string_view brief, std::string_view whole) {
  return brief.size() < whole.size() && std::ranges::any_of(endings, [&](const auto& pair) {
           const auto& [cut, ending] = pair;
           if (!brief.ends_with(cut)) return false;
           const std::string_view stem = brief.substr(0, brief.size() - cut.size());
           return whole.starts_with(stem) && whole.substr(stem.size()) == ending;
         });
}

bool announces_number(std::string_view word) {
  static const auto all = word_set("n no nr num nro numero number nummer");
  return all.contains(word);
}

bool is_country(std::string_view words) {
  static const auto all = word_set(countries);
  return all.contains(words);
}

}  // namespace edsger::plugin::streets
