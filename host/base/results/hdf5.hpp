#pragma once

#include <hdf5.h>

#include <mutex>
#include <string>
#include <string_view>

#include "host/base/core/digest.hpp"
#include "host/base/core/fail.hpp"

/// What writing and reading share. HDF5 works on an image in memory, so it takes no locks and never meets a full disk.
namespace granary::hdf5 {

/// Held while the library is in use: not every build of it, and no build of its dimension scales, is safe for threads.
inline std::mutex library_mutex;

inline void check(hid_t status) {
  if (status < 0) fail("the HDF5 library reported an error");
}

class Handle {
 public:
  explicit Handle(hid_t id) : id_(id) { check(id); }
  ~Handle() { H5Idec_ref(id_); }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

/// A new identifier of the memory type for T. Text is UTF-8 of any length.
template <class T>
hid_t new_type() {
  if constexpr (std::is_same_v<T, double>) return H5Tcopy(H5T_NATIVE_DOUBLE);
  if constexpr (std::is_same_v<T, float>) return H5Tcopy(H5T_NATIVE_FLOAT);
  if constexpr (std::is_same_v<T, std::int64_t>) return H5Tcopy(H5T_NATIVE_INT64);
  if constexpr (std::is_same_v<T, std::uint64_t>) return H5Tcopy(H5T_NATIVE_UINT64);
  if constexpr (std::is_same_v<T, std::uint32_t>) return H5Tcopy(H5T_NATIVE_UINT32);
  const hid_t text = H5Tcopy(H5T_C_S1);
  check(H5Tset_size(text, H5T_VARIABLE));
  check(H5Tset_cset(text, H5T_CSET_UTF8));
  return text;
}

inline hid_t new_memory_access() {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  check(H5Pset_fapl_core(access, 1 << 20, false));
  return access;
}

inline constexpr std::string_view seal_mark = "\ngranary-xxh3-128:";
inline constexpr std::size_t seal_size = seal_mark.size() + 32;

inline std::string seal_of(std::string_view image) {
  return std::string(seal_mark) + Digest().add_bytes(image.data(), image.size()).hex();
}

}  // namespace granary::hdf5
