#pragma once

#include <memory>
#include <span>
#include <vector>

#include "host/engine/device/device.hpp"

namespace granary {

/// An array in a device's memory, zeroed at first. Copies share it. It must not outlive the device.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  Buffer(Device& device, std::size_t size)
      : device_(&device),
        size_(size),
        memory_(static_cast<T*>(device.allocate(size * sizeof(T))), [&device](T* memory) { device.release(memory); }) {}
  Buffer(Device& device, const std::vector<T>& values) : Buffer(device, values.size()) { upload(values); }

  /// For kernels only: on a GPU the host cannot follow this pointer.
  [[nodiscard]] T* data() const { return memory_.get(); }
  [[nodiscard]] std::size_t size() const { return size_; }

  void upload(std::span<const T> values, std::size_t first = 0) const {
    if (!values.empty()) device_->upload(data() + first, values.data(), values.size_bytes());
  }
  void download(std::span<T> into, std::size_t first = 0) const {
    if (!into.empty()) device_->download(into.data(), data() + first, into.size_bytes());
  }
  [[nodiscard]] std::vector<T> download() const {
    std::vector<T> values(size_);
    download(values);
    return values;
  }
  void zero() const { device_->zero(data(), size_ * sizeof(T)); }

 private:
  Device* device_ = nullptr;
  std::size_t size_ = 0;
  std::shared_ptr<T> memory_;
};

/// Keeps the tables that a kernel points to on a device, for as long as it or a copy of it lives.
class Arena {
 public:
  explicit Arena(Device& device) : device_(&device) {}

  template <class T>
  const T* keep(const std::vector<T>& values) {
    return static_cast<const T*>(keep_bytes(values.data(), values.size() * sizeof(T)));
  }

 private:
  const void* keep_bytes(const void* bytes, std::size_t size);

  Device* device_;
  std::vector<Buffer<std::byte>> kept_;
};

}  // namespace granary
