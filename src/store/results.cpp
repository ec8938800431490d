#include "store/results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "support/files.hpp"
#include "support/text.hpp"

namespace htseries::store {
namespace fs = std::filesystem;

void check_format_version(double found, int known, const std::string& file) {
  if (found >= 1 && found <= known) return;
  throw InputError({file}, fmt::format("has format version {}, and this program knows up to {}; use a newer htseries",
                                       found, known));
}

std::vector<std::string> shipped_names() {
  std::vector<std::string> names;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(support::resource_folder("data"), ignored)) {
    if (entry.path().extension() == ".tsv") names.push_back(entry.path().stem());
  }
  std::sort(names.begin(), names.end());
  return names;
}

StoredResult find_result(const std::string& path_or_name) {
  constexpr std::size_t max_archive_size = 1 << 28;
  std::string path = path_or_name;
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) {
    const auto names = shipped_names();
    if (std::find(names.begin(), names.end(), path) == names.end()) {
      throw InputError({path}, fmt::format("this is neither a result file nor a shipped series; the nearest name in "
                                           "'htseries list' is {}",
                                           support::in_quotes(support::nearest(path, names))));
    }
    path = support::resource_folder("data") / (path + ".tsv");
  }
  std::array<char, 4> signature{};
  std::ifstream(path, std::ios::binary).read(signature.data(), signature.size());
  if (std::string_view(signature.data(), signature.size()) == "\x89HDF") return read_result_file(path);
  return parse_archive(support::decode_text(support::read_file(path, max_archive_size)).value_or(""), path);
}

std::optional<series::Result> load_field_companion(const std::string& path_or_name) {
  std::error_code ignored;
  const auto names = shipped_names();
  const std::string name = path_or_name + "_field";
  if (fs::is_regular_file(path_or_name, ignored) || std::find(names.begin(), names.end(), name) == names.end())
    return std::nullopt;
  return load_result(support::resource_folder("data") / (name + ".tsv"));
}

series::Result load_result(const std::string& path_or_name) {
  StoredResult stored = find_result(path_or_name);
  if (!stored.intact) {
    throw Failure(path_or_name + ": its coefficients do not match its checksum; restore it, or compute it again");
  }
  return std::move(stored.result);
}

}  // namespace htseries::store
