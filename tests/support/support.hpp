#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

/// For a test that needs a file of the shared material. With none of that material the test skips, saying so; with only
/// part of it, it fails.
#define REQUIRE_SHARED(relative)                                                                               \
  if (!std::filesystem::exists(granary::test::shared(""))) GTEST_SKIP() << "no " << granary::test::shared(""); \
  ASSERT_TRUE(std::filesystem::exists(granary::test::shared(relative)))                                        \
      << "the shared material is present, but has no " << (relative)

namespace granary::test {

/// A file of the shared material, such as "reference/var1.csv".
std::filesystem::path shared(const std::string& relative);

/// Every device here, as --device names them: the CPU's targets, and a GPU if there is one or ptxrun stands in.
std::vector<std::string> devices();

/// The message of the InputError that the action throws. The test fails if it throws none.
std::string rejection(const std::function<void()>& action);

/// Whether the text holds each of the parts.
testing::AssertionResult mentions(const std::string& text, const std::vector<std::string>& parts);

/// A folder that is removed afterwards.
class Folder {
 public:
  Folder();
  ~Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;

  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }
  /// Writes a file, and returns its path.
  std::filesystem::path write(const std::string& name, const std::string& bytes) const;

 private:
  std::filesystem::path path_;
};

}  // namespace granary::test
