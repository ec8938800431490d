#pragma once

#include <filesystem>

#include "series/result.hpp"

namespace htseries::store {

/// A result as it was found. It is not intact if its coefficients were changed after it was written.
struct StoredResult {
  series::Result result;
  bool intact = true;
};

/// Writes the HDF5 file atomically.
void write_result(const std::filesystem::path& path, const series::Result& result);

/// The whole result as text: the form in which series ship.
std::string archive_text(const series::Result& result);

/// Reads a result file in either form, or the shipped series of that name. Throws InputError if there is neither.
StoredResult find_result(const std::string& path_or_name);

/// The same, but throws Failure unless the result is intact.
series::Result load_result(const std::string& path_or_name);

/// For the name of a shipped series: the shorter series of the same model with higher powers of the field, if one
/// ships.
std::optional<series::Result> load_field_companion(const std::string& path_or_name);

std::vector<std::string> shipped_names();

// The two readers, for find_result.
StoredResult read_result_file(const std::string& path);
StoredResult parse_archive(const std::string& text, const std::string& name);

/// Throws InputError unless this program knows that version of a format.
void check_format_version(double found, int known, const std::string& file);

}  // namespace htseries::store
