#include <hdf5_hl.h>

#include <algorithm>
#include <span>

#include "host/base/core/files.hpp"
#include "host/base/results/changes.hpp"
#include "host/base/results/hdf5.hpp"
#include "host/base/results/result.hpp"

namespace granary {
namespace {

using hdf5::check;
using hdf5::Handle;

constexpr unsigned ordered = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;

// Calls write with the values as HDF5 takes them: text as pointers.
template <class T, class Write>
void with_buffer(std::span<const T> values, Write write) {
  if constexpr (std::is_same_v<T, std::string>) {
    std::vector<const char*> pointers;
    pointers.reserve(values.size());
    for (const std::string& text : values) pointers.push_back(text.c_str());
    check(write(static_cast<const void*>(pointers.data())));
  } else {
    check(write(values.data()));
  }
}

template <class T>
void write_attribute(hid_t owner, const std::string& name, const T& value) {
  const Handle type(hdf5::new_type<T>());
  const Handle space(H5Screate(H5S_SCALAR));
  const Handle attribute(H5Acreate2(owner, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
  with_buffer(std::span(&value, 1), [&](const void* data) { return H5Awrite(attribute, type, data); });
}

// Large integer arrays are counts or labels, which shrink many times over.
void compress(hid_t properties, std::vector<hsize_t> shape, std::size_t size) {
  constexpr hsize_t values_per_chunk = 1 << 16;
  const hsize_t values_per_row = size / shape[0];
  shape[0] = std::clamp<hsize_t>(values_per_chunk / values_per_row, 1, shape[0]);
  check(H5Pset_chunk(properties, static_cast<int>(shape.size()), shape.data()));
  check(H5Pset_shuffle(properties));
  check(H5Pset_deflate(properties, 1));
}

template <class T>
void write_array(hid_t group, const Result& owner, const Array& array, const std::vector<T>& values) {
  std::vector<hsize_t> shape;
  shape.reserve(array.dimensions.size());
  for (const std::string& dimension : array.dimensions) shape.push_back(owner.array(dimension).size());
  const Handle type(hdf5::new_type<T>());
  const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  const Handle properties(H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_obj_track_times(properties, false));
  if (std::is_integral_v<T> && values.size() >= 4096) compress(properties, shape, values.size());
  const Handle data(H5Dcreate2(group, array.name.c_str(), type, space, H5P_DEFAULT, properties, H5P_DEFAULT));
  if (!values.empty())
    with_buffer(std::span(values),
                [&](const void* from) { return H5Dwrite(data, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, from); });
  if (!array.description.empty()) write_attribute(data, "long_name", array.description);
  if (!array.units.empty()) write_attribute(data, "units", array.units);
  if (array.is_dimension()) return check(H5DSset_scale(data, array.name.c_str()));
  for (unsigned axis = 0; axis < shape.size(); ++axis) {
    const Handle scale(H5Dopen2(group, array.dimensions[axis].c_str(), H5P_DEFAULT));
    check(H5DSattach_scale(data, scale, axis));
    check(H5DSset_label(data, axis, array.dimensions[axis].c_str()));
  }
}

void write_group(hid_t group, const Result& result) {
  for (const auto& entry : result.attributes())
    std::visit([&](const auto& value) { write_attribute(group, entry.first, value); }, entry.second);
  for (const Array& array : result.arrays())
    std::visit([&](const auto& values) { write_array(group, result, array, values); }, array.values);
  const Handle properties(H5Pcreate(H5P_GROUP_CREATE));
  check(H5Pset_link_creation_order(properties, ordered));
  for (const Result& child : result.groups())
    write_group(Handle(H5Gcreate2(group, child.name().c_str(), H5P_DEFAULT, properties, H5P_DEFAULT)), child);
}

}  // namespace

std::string result_image(const Result& result) {
  const std::lock_guard lock(hdf5::library_mutex);
  const Handle access(hdf5::new_memory_access());
  const Handle creation(H5Pcreate(H5P_FILE_CREATE));
  check(H5Pset_link_creation_order(creation, ordered));
  // HDF5 wants a name even for a file in memory, and may look for it on the disk. No file can have this one.
  const Handle memory(H5Fcreate("/dev/null/granary-output", H5F_ACC_TRUNC, creation, access));
  write_group(Handle(H5Gopen2(memory, "/", H5P_DEFAULT)), result);
  write_attribute(memory, checksums_attribute, checksums_of(result));
  check(H5Fflush(memory, H5F_SCOPE_GLOBAL));
  const ssize_t size = H5Fget_file_image(memory, nullptr, 0);
  check(size);
  std::string image;
  image.reserve(size + hdf5::seal_size);
  image.resize(size);
  check(H5Fget_file_image(memory, image.data(), image.size()));
  image += hdf5::seal_of(image);
  return image;
}

void write_result(const std::filesystem::path& file, const Result& result) {
  write_atomically(file, result_image(result));
}

}  // namespace granary
