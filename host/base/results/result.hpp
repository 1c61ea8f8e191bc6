#pragma once

#include <filesystem>

#include "granary/result.hpp"

/// A result as an HDF5 file.
namespace granary {

/// The bytes of the HDF5 file, with a checksum after the end of the HDF5 data.
std::string result_image(const Result& result);
/// Writes that image atomically.
void write_result(const std::filesystem::path& file, const Result& result);

/// Whether a file may lack its checksum, as one does after another program has added to it.
enum class Seal { optional, required };

/// Throws InputError for a file that is damaged, is not Granary's, or is of a later format.
Result read_result(const std::filesystem::path& file, Seal seal = Seal::optional);
/// The same for a file's bytes. `file` names them in messages.
Result parse_result(std::string bytes, const std::filesystem::path& file, Seal seal);

}  // namespace granary
