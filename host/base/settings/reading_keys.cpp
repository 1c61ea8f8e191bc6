#include "host/base/settings/reading_keys.hpp"

namespace granary {

std::vector<std::string> with_reading_keys(std::vector<std::string> keys) {
  keys.insert(keys.end(), {"where", "encoding", "decimal", "missing", "column_unit"});
  return keys;
}

ReadingOptions reading_options_in(const Setting& data) {
  const auto texts = [&](const char* key) {
    return data.find(key) != nullptr ? data.at(key).texts() : std::vector<std::string>{};
  };
  ReadingOptions options{texts("where"), data.text_or("encoding", ""), "", texts("missing"), texts("column_unit")};
  for (const std::string& condition : options.where)
    if (condition.find('=') == std::string::npos) data.at("where").reject("'" + condition + "' is not COLUMN=VALUE");
  if (const Setting* mark = data.find("decimal"))
    options.decimal = mark->choice({"point", "comma"}) == 0 ? "point" : "comma";
  return options;
}

}  // namespace granary
