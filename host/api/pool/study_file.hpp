#pragma once

#include "host/api/call.hpp"

namespace granary::api {

/// Where a study that was derived from a history goes. A file that was not named is never replaced by a different one:
/// it may hold edits.
class StudyFile {
 public:
  /// Unless it is `named`, it lies beside `output`. With neither, the program writes it in the current folder, and the
  /// library nowhere. Throws InputError if it cannot be written.
  StudyFile(std::filesystem::path named, const std::filesystem::path& output, const HistoryOptions& source,
            const Call& call);
  /// Returns where it wrote, if anywhere.
  std::filesystem::path write(const Study& study, Notes& notes) const;

 private:
  std::filesystem::path named_;
  std::string stem_;
};

}  // namespace granary::api
