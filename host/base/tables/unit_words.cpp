#include "host/base/tables/unit_words.hpp"

#include <map>
#include <string>

#include "host/base/core/words.hpp"

namespace granary {
namespace {

class UnitVocabulary {
 public:
  UnitVocabulary() {
    add_multipliers();
    add_currencies();
    add({UnitWord::Type::fraction, 1}, "fraction proportion");
    add({UnitWord::Type::fraction, 1e-2}, "% pct percent percentage prozent pourcentage porcentaje percentual");
    add({UnitWord::Type::fraction, 1e-3}, "‰ permille promille");
    add({UnitWord::Type::fraction, 1e-4}, "bp bps");
    add({UnitWord::Type::count},
        "# number numbers count counts no nos nr num anzahl nombre número numero cantidad quantidade policies farmers "
        "acre acres ac ha hectare hectares hektar hectáreas mu area tonnes tons bushels bu kg 亩 公顷 件 户");
    add({UnitWord::Type::per}, "per / por pro par je");
    add({UnitWord::Type::filler},
        "in of x × s en em de d di us the unit units amount amounts value values figures all are total gross net paid "
        "incurred nominal real current constant prices est estimated betrag montant valor importe 单位 単位 в");
  }

  std::map<std::string, UnitWord, std::less<>> words;

 private:
  void add(const UnitWord& meaning, std::string_view spellings) {
    for (const std::string& word : split(spellings, ' ')) words.emplace(word, meaning);
  }

  // "mil" is left to the caller: it is a thousand in Spanish and Portuguese, and a million in English.
  void add_multipliers() {
    const auto multiplier = [&](double scale, std::string_view spellings) {
      add({UnitWord::Type::multiplier, scale}, spellings);
    };
    multiplier(1e-2, "cents");
    multiplier(1e1, "ten tens 十");
    multiplier(1e2, "hundred hundreds 百");
    multiplier(1e3,
               "k thousand thousands thous ths tsd tausend teur tchf tusd mille millier milliers miles milhares "
               "migliaia duizend tys tis bin тыс тис 千 천");
    multiplier(1e4, "万 萬 만");
    multiplier(1e5, "lakh lakhs lac lacs");
    multiplier(1e6,
               "m mm mn mio mill mln million millions millionen millón millon millones milhão milhões milhoes "
               "milione milioni miljoen milyon млн 백만");
    multiplier(1e7, "crore crores cr");
    multiplier(1e8, "亿 億 억");
    multiplier(1e9,
               "bn bln billion billions mrd mld md mds milliard milliards milliarde milliarden miliardi miljard "
               "bilhão bilhões bilhoes milyar млрд");
    multiplier(1e12, "tn trillion trillions 조");
  }

  void add_currencies() {
    const auto currency = [&](std::string_view code, std::string_view spellings) {
      add({UnitWord::Type::currency, 1, code}, spellings);
    };
    currency("",
             "$ ¥ dollar dollars dólares peso pesos franc francs kr rs rupee rupees pounds ars clp cop sek nok dkk "
             "huf ron kes thb php idr vnd kzt");
    currency("USD", "usd us$");
    currency("CAD", "cad c$ ca$ can$");
    currency("AUD", "aud a$ au$");
    currency("NZD", "nzd nz$");
    currency("EUR", "eur € euro euros");
    currency("GBP", "gbp £");
    currency("CHF", "chf");
    currency("CNY", "cny rmb yuan 元 人民币");
    currency("JPY", "jpy yen 円");
    currency("KRW", "krw won ₩ 원");
    currency("INR", "inr ₹");
    currency("BRL", "brl r$ reais");
    currency("MXN", "mxn");
    currency("ZAR", "zar rand");
    currency("TRY", "try tl ₺");
    currency("RUB", "rub ₽ руб");
    currency("UAH", "uah грн");
    currency("PLN", "pln zł");
    currency("CZK", "czk kč");
  }
};

}  // namespace

std::optional<UnitWord> find_unit_word(std::string_view word) {
  static const UnitVocabulary vocabulary;
  const auto found = vocabulary.words.find(word);
  if (found == vocabulary.words.end()) return {};
  return found->second;
}

}  // namespace granary
