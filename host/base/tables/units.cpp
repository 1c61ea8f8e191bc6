#include "host/base/tables/units.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "host/base/core/invariant.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/text.hpp"
#include "host/base/tables/unit_words.hpp"

namespace granary {
namespace {

using WordType = UnitWord::Type;

// Longer text is a sentence, and states no unit.
constexpr std::size_t longest_header = 300;

// A word, number or sign of a header.
struct Token {
  std::string text;
  bool bracketed = false;
  std::optional<UnitWord> meaning;

  [[nodiscard]] bool is(WordType type) const { return meaning && meaning->type == type; }
  [[nodiscard]] bool is_number() const { return is_digit(text[0]); }
};

std::size_t sign_length(std::string_view text) {
  for (const std::string_view sign : {"$", "%", "#", "/", "€", "£", "¥", "₹", "₽", "₩", "₺", "‰", "×"})
    if (text.starts_with(sign)) return sign.size();
  return 0;
}

// Digits with separators or a power: 10,000, 2.5, 10^4, 1e6.
std::size_t number_length(std::string_view text) {
  std::size_t length = 0;
  while (length < text.size()) {
    const std::string_view rest = text.substr(length + 1);
    const bool groups = (text[length] == ' ' || text[length] == '\'') && rest.starts_with("000");
    const bool joins =
        std::string_view(",.^e").find(text[length]) != std::string::npos && !rest.empty() && is_digit(rest[0]);
    if (!is_digit(text[length]) && !groups && !joins) break;
    ++length;
  }
  return length;
}

std::size_t word_length(std::string_view text) {
  std::size_t length = 0;
  while (length < text.size() && (is_letter(text[length]) || (text[length] & 0x80) != 0) &&
         sign_length(text.substr(length)) == 0)
    ++length;
  const bool names_dollar = text.substr(length).starts_with('$') && find_unit_word(text.substr(0, length + 1));
  return length + names_dollar;
}

// Words written together: a currency and a multiplier (kEUR, USDm), or any run of Chinese or Korean signs (万元).
std::vector<std::string> pieces_of(const std::string& word) {
  if (find_unit_word(word)) return {word};
  const bool is_east_asian = static_cast<unsigned char>(word[0]) >= 0xE3;  // In UTF-8, from U+3000 on.
  for (std::size_t cut = 1; cut < word.size() && word.size() <= 24; ++cut) {
    const auto head = find_unit_word(word.substr(0, cut));
    if (!head) continue;
    std::vector<std::string> pieces = is_east_asian ? pieces_of(word.substr(cut)) : std::vector{word.substr(cut)};
    const auto tail = find_unit_word(pieces[0]);
    const auto pairs = [](const UnitWord& a, const UnitWord& b) {
      return !a.code.empty() && b.type == WordType::multiplier;
    };
    if (!tail || !(is_east_asian || pairs(*head, *tail) || pairs(*tail, *head))) continue;
    pieces.insert(pieces.begin(), word.substr(0, cut));
    return pieces;
  }
  return {word};
}

// Folding the case would make 104 of 10⁴, and a letter of a typographer's apostrophe.
std::string plainly_written(std::string_view header) {
  std::string text(header);
  for (const auto& [from, to] : {std::pair<std::string_view, const char*>{"10³", "10^3"},
                                 {"10⁴", "10^4"},
                                 {"10⁶", "10^6"},
                                 {"10⁸", "10^8"},
                                 {"10⁹", "10^9"},
                                 {"\u2019", "'"},
                                 {"\u2018", "'"}})
    if (const std::size_t at = text.find(from); at != std::string::npos) text.replace(at, from.size(), to);
  return lower_case(text);
}

std::vector<Token> tokens_of(std::string_view header) {
  const std::string plain = plainly_written(header.substr(0, longest_header));
  std::vector<Token> tokens;
  int depth = 0;
  for (std::string_view text = plain; !text.empty();) {
    depth += (text[0] == '(' || text[0] == '[') - (text[0] == ')' || text[0] == ']');
    std::size_t length = sign_length(text);
    if (length == 0) length = is_digit(text[0]) ? number_length(text) : word_length(text);
    if (length > 0)
      for (const std::string& piece : pieces_of(std::string(text.substr(0, length))))
        tokens.push_back({piece, depth > 0, find_unit_word(piece)});
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return tokens;
}

// 000, 1,000, 500, 10^4 and 1e6 are multipliers. 2000 is the year of a price level, and 2 the mark of a footnote.
std::optional<double> round_number(std::string digits) {
  if (const std::size_t at = digits.find_first_of("^e"); at != std::string::npos) {
    const std::string base = digits.substr(0, at + 1);
    if ((base != "10^" && base != "1e") || digits.size() > at + 3) return {};
    digits = "1" + std::string(std::atoi(digits.c_str() + at + 1), '0');
  }
  if (const std::size_t mark = digits.find_last_of(",."); mark != std::string::npos && digits.size() - mark != 4)
    return {};
  std::erase_if(digits, [](char letter) { return !is_digit(letter); });
  if (digits.starts_with("000")) digits.insert(0, "1");
  const bool round = digits[0] != '0' && digits.find_first_not_of('0', 1) == std::string::npos;
  if (!round || digits.size() < 2 || digits.size() > 13 || digits == "2000") return {};
  return std::stod(digits);
}

// Any number multiplies after "x" or before a word such as "million", unless it is the year of a price level.
std::optional<double> stated_factor(const std::vector<Token>& tokens, std::size_t i) {
  const bool after_times = i > 0 && (tokens[i - 1].text == "x" || tokens[i - 1].text == "×");
  const bool before_word = tokens[i].bracketed && i + 1 < tokens.size() && tokens[i + 1].is(WordType::multiplier);
  const std::optional<Numeral> number = parse_number_with_either_mark(tokens[i].text);
  if (!number || number->value <= 0) return {};
  const bool is_year = tokens[i].text.size() == 4 && number->value >= 1900 && number->value < 2100;
  return after_times || (before_word && !is_year) ? std::optional(number->value) : std::nullopt;
}

bool has_word(std::span<const Token> tokens, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(tokens, [&](const Token& token) { return std::ranges::count(words, token.text) > 0; });
}

// Gives a meaning to the numbers and words that have one only through their neighbours.
void read_in_context(std::vector<Token>& tokens) {
  const bool iberian = has_word(tokens, {"r$", "reais", "brl", "pesos", "mxn", "em", "en", "de", "millones"});
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    Token& token = tokens[i];
    const std::string next = i + 1 < tokens.size() ? tokens[i + 1].text : "";
    if (token.text == "mil" && iberian) token.meaning = {WordType::multiplier, 1e3};
    if (token.text == "t" && next == "€") token.meaning = {WordType::multiplier, 1e3};
    if (token.text == "cent" && i > 0 && tokens[i - 1].text == "per") token.meaning = {WordType::multiplier, 1e2};
    if (!token.is_number()) continue;
    std::optional<double> number = round_number(token.text);
    if (!number) number = stated_factor(tokens, i);
    const bool alone_in_brackets = token.bracketed && (i == 0 || !tokens[i - 1].bracketed) && next.empty();
    if (next == "%") {  // "Liability (100%)" is the whole of the business.
      token.meaning = tokens[i + 1].meaning = UnitWord{};
    } else if (number && !(*number < 100 && alone_in_brackets)) {
      token.meaning = {WordType::multiplier, *number};
    } else if (token.bracketed && (token.text.size() <= 2 || token.text.size() == 4)) {
      token.meaning = UnitWord{};
    }
  }
}

// Outside brackets, the unit is the run of its words at the end. A small number there is part of the name: "layer 10".
std::size_t start_of_unit(const std::vector<Token>& tokens) {
  std::size_t start = tokens.size();
  while (start > 0 && (tokens[start - 1].bracketed || tokens[start - 1].meaning)) --start;
  const auto ends_name = [&](std::size_t i) {
    if (tokens[i].bracketed) return false;
    const bool last = i + 1 == tokens.size() || tokens[i + 1].bracketed;
    return tokens[i].is_number() && tokens[i].meaning->scale < 1000 && last && i == start;
  };
  if (start < tokens.size() && ends_name(start)) ++start;
  // "Claims paid", "Indemnity amount": these fillers belong to the name.
  while (start < tokens.size() && !tokens[start].bracketed &&
         has_word({&tokens[start], 1}, {"paid", "incurred", "amount", "value", "total"}))
    ++start;
  return start;
}

Unit unit_of(const std::vector<Token>& tokens) {
  Unit unit;
  bool per = false;
  bool is_rate = false;
  bool is_count = false;
  bool is_money = false;
  for (const Token& token : tokens) {
    if (!token.meaning) {
      unit.unknown.append(unit.unknown.empty() ? "" : " ").append(token.text);
      continue;
    }
    const double scale = token.meaning->scale;
    if (token.is(WordType::multiplier) || token.is(WordType::fraction))
      unit.scale = per ? unit.scale.value_or(1) / scale : unit.scale.value_or(1) * scale;
    per |= token.is(WordType::per);
    is_rate |= token.is(WordType::fraction) || (per && token.is(WordType::multiplier));
    is_count |= token.is(WordType::count);
    is_money |= token.is(WordType::currency);
    if (!token.meaning->code.empty()) unit.currency = token.meaning->code;
  }
  if (is_rate) {
    unit.kind = ColumnKind::rate;
    unit.unknown.clear();  // "% of premium"
  } else if (is_count && (per || !is_money)) {
    unit.kind = ColumnKind::count;
  } else if (is_money) {
    unit.kind = ColumnKind::amount;
  }
  return unit;
}

std::optional<ColumnKind> kind_in_name(const std::vector<Token>& name, const std::string& subject) {
  if (has_word(name, {"%", "pct", "percent", "rate", "rates", "ratio", "ratios", "lcr", "lr", "taux", "tasa", "taxa"}))
    return ColumnKind::rate;
  for (const char* ending : {"losscost", "losscosts", "burncost", "burningcost", "lossratio", "quote", "satz",
                             "sinistralidade", "siniestralidad", "率"})
    if (subject.ends_with(ending)) return ColumnKind::rate;
  const bool counts =
      name.size() > 1 && has_word({name.data(), 1}, {"#", "n", "no", "nr", "num", "number", "count", "anzahl", "nombre",
                                                     "numero", "número", "policies"});
  return counts ? std::optional(ColumnKind::count) : std::nullopt;
}

}  // namespace

std::string word_for(ColumnKind kind) {
  switch (kind) {
    case ColumnKind::key:
      return "key";
    case ColumnKind::amount:
      return "amount";
    case ColumnKind::rate:
      return "rate";
    case ColumnKind::count:
      return "count";
  }
  unreachable();
}

Unit parse_unit(std::string_view header) {
  std::vector<Token> tokens = tokens_of(header);
  read_in_context(tokens);
  const std::size_t start = start_of_unit(tokens);
  std::vector<Token> name;
  std::vector<Token> stated;
  for (std::size_t i = 0; i < tokens.size(); ++i)
    (i < start && !tokens[i].bracketed ? name : stated).push_back(tokens[i]);
  Unit unit = unit_of(stated);
  for (const Token& token : name)
    if (token.text.size() > 1 || sign_length(token.text) == 0) unit.subject += token.text;
  if (!unit.kind) unit.kind = kind_in_name(name, unit.subject);
  if (unit.kind == ColumnKind::rate && !unit.scale && has_word(name, {"%", "pct", "percent"})) unit.scale = 1e-2;
  return unit;
}

bool is_unit(std::string_view text) {
  const Unit unit = parse_unit(text);
  return unit.subject.empty() && unit.unknown.empty() && (unit.kind || unit.scale);
}

std::optional<double> scale_in_title(std::string_view title) {
  const std::string text = lower_case(title.substr(0, longest_header));
  std::vector<std::string> clauses{text};
  for (const std::string_view opening : {"(", "[", ":", ", ", " - ", " in ", " en ", " em "})
    if (const std::size_t at = text.rfind(opening); at != std::string::npos)
      clauses.push_back(text.substr(at + opening.size(), text.find_first_of(")]", at) - at - opening.size()));
  for (const std::string& clause : clauses) {
    const Unit unit = parse_unit(clause);
    // A bare number or letter may be anything: "Report: 1000", "Table 2 (m)".
    const bool spelt_out = std::ranges::count_if(clause, is_letter) > 3 || trim(clause).starts_with("000") ||
                           clause.find("'000") != std::string::npos;
    if (is_unit(clause) && unit.scale && (unit.kind == ColumnKind::amount || (!unit.kind && spelt_out)))
      return unit.scale;
  }
  return {};
}

}  // namespace granary
