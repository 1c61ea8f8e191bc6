#pragma once

namespace granary {

/// The memory of one treaty on one subject: its terms and yearly figures, as priced, in the result and in its file.
constexpr double bytes_per_treaty(int years) { return 3 * (500 + 64.0 * years); }

}  // namespace granary
