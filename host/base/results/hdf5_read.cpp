#include <hdf5_hl.h>

#include <algorithm>
#include <array>
#include <optional>

#include "host/base/core/files.hpp"
#include "host/base/core/memory.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/changes.hpp"
#include "host/base/results/hdf5.hpp"
#include "host/base/results/result.hpp"

namespace granary {
namespace {

using hdf5::check;
using hdf5::Handle;

// `read` fills a buffer of the given memory type.
template <class T, class Read>
std::vector<T> read_as(hid_t space, Read read) {
  const Handle type(hdf5::new_type<T>());
  std::vector<std::conditional_t<std::is_same_v<T, std::string>, char*, T>> buffer(H5Sget_simple_extent_npoints(space));
  if (buffer.empty()) return {};
  check(read(type, static_cast<void*>(buffer.data())));
  if constexpr (std::is_same_v<T, std::string>) {
    std::vector<std::string> texts;
    for (char* text : buffer) {
      texts.emplace_back(text != nullptr ? text : "");
      H5free_memory(text);
    }
    return texts;
  } else {
    return buffer;
  }
}

template <class Read>
Values read_values(hid_t type, hid_t space, Read read) {
  const bool narrow = H5Tget_size(type) == 4;
  if (H5Tget_class(type) == H5T_STRING) return read_as<std::string>(space, read);
  if (H5Tget_class(type) == H5T_FLOAT)
    return narrow ? Values(read_as<float>(space, read)) : read_as<double>(space, read);
  if (H5Tget_sign(type) != H5T_SGN_NONE) return read_as<std::int64_t>(space, read);
  return narrow ? Values(read_as<std::uint32_t>(space, read)) : read_as<std::uint64_t>(space, read);
}

Attribute read_attribute(hid_t owner, const char* name) {
  const Handle attribute(H5Aopen(owner, name, H5P_DEFAULT));
  const Values values = read_values(Handle(H5Aget_type(attribute)), Handle(H5Aget_space(attribute)),
                                    [&](hid_t type, void* to) { return H5Aread(attribute, type, to); });
  return std::visit(
      []<class T>(const std::vector<T>& all) -> Attribute {
        if (all.empty()) return std::string();
        if constexpr (sizeof(T) == 4)
          return static_cast<double>(all[0]);
        else
          return all[0];
      },
      values);
}

std::string optional_text(hid_t owner, const char* name) {
  if (H5Aexists(owner, name) <= 0) return {};
  const Attribute value = read_attribute(owner, name);
  return std::holds_alternative<std::string>(value) ? std::get<std::string>(value) : std::string();
}

// The names of a dataset's dimensions. Empty if another program made it, as it is no scale and has no labels.
std::optional<std::vector<std::string>> dimensions_of(hid_t data, const std::string& name) {
  std::vector<std::string> dimensions;
  const int rank = H5Sget_simple_extent_ndims(Handle(H5Dget_space(data)));
  for (int axis = 0; axis < rank; ++axis) {
    std::array<char, 1024> label{};
    H5DSget_label(data, axis, label.data(), label.size());
    if (label[0] == 0 && (rank > 1 || H5DSis_scale(data) <= 0)) return std::nullopt;
    dimensions.emplace_back(label[0] != 0 ? label.data() : name);
  }
  return dimensions;
}

// The axes that were attached to a dimension. Deleting their datasets does not change it.
hssize_t attached_axes(hid_t scale) {
  if (H5Aexists(scale, "REFERENCE_LIST") <= 0) return 0;
  return H5Sget_simple_extent_npoints(Handle(H5Aget_space(Handle(H5Aopen(scale, "REFERENCE_LIST", H5P_DEFAULT)))));
}

void check_extents(hid_t space, const std::string& name, const std::vector<std::string>& dimensions,
                   const Result& group) {
  std::vector<hsize_t> extents(dimensions.size());
  check(H5Sget_simple_extent_dims(space, extents.data(), nullptr));
  for (std::size_t axis = 0; axis < extents.size(); ++axis) {
    if (dimensions[axis] == name) continue;
    if (std::ranges::count(group.arrays(), dimensions[axis], &Array::name) == 0)
      fail("the array '{}' has lost its dimension '{}'", name, dimensions[axis]);
    if (extents[axis] != group.array(dimensions[axis]).size())
      fail("the array '{}' was reshaped: it has {} values along '{}', which has {}", name, extents[axis],
           dimensions[axis], group.array(dimensions[axis]).size());
  }
}

void read_array(hid_t data, const std::string& name, const std::vector<std::string>& dimensions, Result& into) {
  const Handle space(H5Dget_space(data));
  check_extents(space, name, dimensions, into);
  require_memory(sizeof(double) * static_cast<double>(H5Sget_simple_extent_npoints(space)),
                 fmt::format("the array '{}'", name));
  Values values = read_values(Handle(H5Dget_type(data)), space, [&](hid_t type, void* to) {
    return H5Dread(data, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, to);
  });
  into.add(name, dimensions, std::move(values), optional_text(data, "long_name"), optional_text(data, "units"));
}

template <class Info>
herr_t collect_name(hid_t /*owner*/, const char* name, const Info* /*info*/, void* names) {
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

// Another program may have added attributes of types that a result cannot hold. They are passed over.
void read_attributes(hid_t group, Result& into) {
  std::vector<std::string> names;
  check(H5Aiterate2(group, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect_name<H5A_info_t>, &names));
  for (const std::string& name : names) {
    const Handle type(H5Aget_type(Handle(H5Aopen(group, name.c_str(), H5P_DEFAULT))));
    const bool usable =
        H5Tget_class(type) == H5T_INTEGER || H5Tget_class(type) == H5T_FLOAT || H5Tis_variable_str(type) > 0;
    if (usable && name != checksums_attribute) into.set(name, read_attribute(group, name.c_str()));
  }
}

// Another program's dataset is passed over too, unless one of the group's own is missing: it has then replaced that.
void read_group(hid_t group, Result& into, int depth) {
  if (depth > 16) fail("its groups are nested too deeply");
  read_attributes(group, into);
  std::vector<std::string> names;
  if (H5Literate(group, H5_INDEX_CRT_ORDER, H5_ITER_INC, nullptr, collect_name<H5L_info_t>, &names) < 0)
    check(H5Literate(group, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect_name<H5L_info_t>, &names));
  std::vector<std::string> foreign;
  hssize_t missing_axes = 0;
  for (const std::string& name : names) {
    const Handle object(H5Oopen(group, name.c_str(), H5P_DEFAULT));
    if (H5Iget_type(object) == H5I_GROUP) {
      read_group(object, into.add_group(name), depth + 1);
    } else if (const auto dimensions = dimensions_of(object, name)) {
      read_array(object, name, *dimensions, into);
      missing_axes += into.arrays().back().is_dimension() ? attached_axes(object) : -std::ssize(*dimensions);
    } else {
      foreign.push_back("'" + name + "'");
    }
  }
  if (missing_axes > 0 && !foreign.empty())
    fail("the array {} was reshaped or replaced, and has lost its dimensions", join(foreign, 6));
}

// Returns whether the file has its seal.
bool check_seal(const std::filesystem::path& file, std::string_view bytes, Seal seal) {
  if (!bytes.starts_with("\x89HDF")) reject("{}: not an HDF5 file, or one whose start is damaged", file.string());
  const std::size_t end = bytes.size() - std::min(bytes.size(), hdf5::seal_size);
  const bool sealed = bytes.substr(end).starts_with(hdf5::seal_mark);
  if (sealed ? bytes.substr(end) != hdf5::seal_of(bytes.substr(0, end)) : seal == Seal::required)
    reject("{}: the file is damaged: its checksum is {}", file.string(), sealed ? "wrong" : "missing");
  return sealed;
}

}  // namespace

Result read_result(const std::filesystem::path& file, Seal seal) { return parse_result(read_bytes(file), file, seal); }

Result parse_result(std::string bytes, const std::filesystem::path& file, Seal seal) {
  const bool sealed = check_seal(file, bytes, seal);
  Result result;
  try {
    const std::lock_guard lock(hdf5::library_mutex);
    const Handle access(hdf5::new_memory_access());
    check(H5Pset_file_image(access, bytes.data(), bytes.size()));
    const Handle memory(H5Fopen("/dev/null/granary-input", H5F_ACC_RDONLY, access));
    const Handle root(H5Gopen2(memory, "/", H5P_DEFAULT));
    if (optional_text(root, "format") != "granary") reject("{}: not a file that Granary wrote", file.string());
    read_group(root, result, 0);
    if (!sealed) mark_changes(result, optional_text(root, checksums_attribute));
  } catch (const RunError& error) {
    reject("{}: the file is damaged: {}", file.string(), error.what());
  }
  if (result.count("format_version") > format_version)
    reject("{}: its format is version {}, and this Granary reads up to {}; use a later release", file.string(),
           result.count("format_version"), format_version);
  return result;
}

}  // namespace granary
