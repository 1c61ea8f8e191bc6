#pragma once

#include <string>
#include <vector>

namespace granary {

/// What a user can say about tables where the files themselves leave doubt. Every command that reads a table takes it.
struct ReadingOptions {
  /// The rows to keep, each as COLUMN=VALUE or COLUMN!=VALUE. Values wanted of one column are alternatives.
  std::vector<std::string> where;
  /// Of text that is not Unicode, such as "gbk" or "windows-1251".
  std::string encoding;
  /// "point" or "comma". If empty, the file's numbers settle it.
  std::string decimal;
  /// More marks of a missing value, such as "x" or "-1". With "none", codes such as -9999 are values.
  std::vector<std::string> missing;
  /// COLUMN=UNIT, in place of what the header says: "1000", "million", "%", "fraction", or "1" for plain amounts.
  std::vector<std::string> column_unit;
};

}  // namespace granary
