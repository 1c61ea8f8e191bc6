#include "host/engine/device/buffer.hpp"

namespace granary {

const void* Arena::keep_bytes(const void* bytes, std::size_t size) {
  if (size == 0) return nullptr;
  const Buffer<std::byte>& buffer = kept_.emplace_back(*device_, size);
  buffer.upload({static_cast<const std::byte*>(bytes), size});
  return buffer.data();
}

}  // namespace granary
