#pragma once

namespace granary {

const char* version();
const char* commit();

}  // namespace granary
