#include "tests/support/support.hpp"

#include <cstdlib>
#include <fstream>

#include "granary/error.hpp"
#include "host/engine/device/machine.hpp"

namespace granary::test {

std::filesystem::path shared(const std::string& relative) {
  const char* root = std::getenv("GRANARY_SHARED");
  return std::filesystem::path(root != nullptr ? root : "../shared") / relative;
}

std::vector<std::string> devices() {
  std::vector<std::string> names = usable_devices();
  if (names.back().starts_with("cuda")) return names;
  if (std::getenv("GRANARY_TEST_GPU") != nullptr)
    ADD_FAILURE() << "a GPU was promised, but none is usable";
  else
    std::puts("[  SKIPPED ] the CUDA part of a test: there is neither a GPU nor ptxrun");
  return names;
}

std::string rejection(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  ADD_FAILURE() << "the input was accepted";
  return {};
}

testing::AssertionResult mentions(const std::string& text, const std::vector<std::string>& parts) {
  for (const std::string& part : parts)
    if (text.find(part) == std::string::npos)
      return testing::AssertionFailure() << "'" << part << "' is not in: " << text;
  return testing::AssertionSuccess();
}

Folder::Folder() {
  std::string name = std::filesystem::temp_directory_path() / "granary-test-XXXXXX";
  if (::mkdtemp(name.data()) == nullptr) throw RunError("no temporary folder could be made");
  path_ = name;
}

Folder::~Folder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path Folder::write(const std::string& name, const std::string& bytes) const {
  std::ofstream(path_ / name, std::ios::binary) << bytes;
  return path_ / name;
}

}  // namespace granary::test
