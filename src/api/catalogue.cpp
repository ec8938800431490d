#include "htseries/catalogue.hpp"

#include <fmt/format.h>

#include <fstream>
#include <set>

#include "api/data.hpp"
#include "parallel/communicator.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace htseries {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view field_suffix = "_field";

bool is_file(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored);
}

std::vector<std::string> stems_in(const fs::path& folder, const char* extension) {
  std::vector<std::string> stems;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().extension() == extension) stems.push_back(entry.path().stem());
  }
  return stems;
}

std::string advice_on_name(const std::string& name, const std::vector<std::string>& names) {
  const std::string near = support::nearest(name, names);
  return near.empty() ? "check the path, or take a name from `list()`"
                      : "the nearest name is " + support::in_quotes(near);
}

/// Whether an archive's header lists a power of the field beyond those of chi.
bool has_field_terms(const fs::path& archive) {
  std::ifstream file(archive);
  for (std::string line; std::getline(file, line) && line.starts_with('#');) {
    if (line.starts_with("# channel: ") && support::contains(line, " field_power=4 ")) return true;
  }
  return false;
}

store::StoredResult read_shipped(const Catalogue& catalogue, const std::string& name) {
  const auto file_of = [&](std::string_view stem) { return catalogue.home() / "data" / fmt::format("{}.tsv", stem); };
  if (!support::contains(name, "/") && is_file(file_of(name))) {
    auto stored = store::read_archive(file_of(name));
    // A folder of series in format 1 keeps the powers of the field in files of their own.
    if (const auto more = file_of(name + std::string(field_suffix)); stored.intact && is_file(more)) {
      const auto both = combine({api::result_of(stored.result, name),
                                 Result(std::make_shared<Result::Data>(store::read_archive(more), more))});
      stored.result = both.data().series();
    }
    return stored;
  }
  const auto names = catalogue.names();
  if (std::find(names.begin(), names.end(), name) == names.end()) {
    throw InputError({name}, "this is neither a result file nor a shipped series; " + advice_on_name(name, names));
  }
  auto stored = store::read_archive(file_of(name.substr(0, name.size() - field_suffix.size())));
  const auto& cumulants = stored.result.cumulants;
  const int order = order_of(cumulants, std::min(6, limit::highest_field_power(cumulants)));
  stored.result = truncated(std::move(stored.result), order);
  return stored;
}

Result find_result(const Catalogue& catalogue, const std::string& name) {
  if (is_file(name)) return Result(std::make_shared<Result::Data>(store::read_result(name), name, fs::absolute(name)));
  return Result(std::make_shared<Result::Data>(read_shipped(catalogue, name), name));
}

Result intact(const Result& result) {
  std::ignore = result.data().series();
  return result;
}

/// A model file, a series as an archive, or both; as rank 0 finds them.
struct ModelSource {
  ModelSource() = default;
  ModelSource(const Catalogue& catalogue, const std::string& path_or_name) : path(path_or_name) {
    std::error_code ignored;
    const fs::path configs = catalogue.home() / "configs";
    const bool is_name = !support::contains(path, "/") && !is_file(path);
    if (const auto data = catalogue.home() / "data" / (path + ".tsv"); is_name && is_file(data)) {
      archive = support::read_file(data, std::filesystem::file_size(data));
    } else if (is_name && std::ranges::count(catalogue.names(), path) > 0) {
      archive = store::archive_text(catalogue.shipped(path).data().series());
    }
    if (const auto shipped = configs / (path + ".toml"); is_name && is_file(shipped)) {
      path = shipped;
    } else if (!archive.empty()) {
      path = "";
    } else if (is_file(path) && store::is_result(path)) {
      archive = store::archive_text(catalogue.load(path).data().series());
      return;
    } else if (is_name && !support::contains(path, ".") && !fs::exists(path, ignored)) {
      throw InputError(
          {path}, "this is neither a file nor a shipped model; " + advice_on_name(path, stems_in(configs, ".toml")));
    }
    if (!path.empty()) text = support::read_text_file(path, config::max_file_size);
  }

  [[nodiscard]] Model::Data parse(const std::string& name) const {
    if (archive.empty()) return Model::parse(text, name).data();
    Model::Data of_series = Result::from_archive(archive, name).model().data();
    if (path.empty()) (of_series.file = {}).name = name;  // a shipped name asks for nothing
    if (text.empty()) return of_series;
    Model::Data of_text = Model::parse(text, name).data();
    if (fingerprint(of_text.model) == fingerprint(of_series.model)) of_text.known = of_series.known;
    return of_text;
  }

  std::string path;
  std::string text;
  std::string archive;
};

}  // namespace

std::vector<std::string> Catalogue::names() const {
  std::set<std::string> names;
  for (const auto& stem : stems_in(home_ / "data", ".tsv")) {
    names.insert(stem);
    if (!stem.ends_with(field_suffix) && has_field_terms(home_ / "data" / (stem + ".tsv")))
      names.insert(stem + std::string(field_suffix));
  }
  return {names.begin(), names.end()};
}

Model Catalogue::model(const std::string& path_or_name, MPI_Comm communicator) const {
  const parallel::Communicator world(communicator);
  ModelSource source;
  world.on_root([&] { source = ModelSource(*this, path_or_name); });
  for (std::string* part : {&source.path, &source.text, &source.archive}) world.broadcast(*part);
  Model::Data data;
  world.together([&] { data = source.parse(path_or_name); });
  data.path = source.path;
  return Model(std::make_shared<Model::Data>(std::move(data)));
}

Result Catalogue::load(const std::string& path_or_name) const { return intact(find_result(*this, path_or_name)); }

Result Catalogue::shipped(const std::string& name) const {
  return intact(Result(std::make_shared<Result::Data>(read_shipped(*this, name), name)));
}

Result Catalogue::load_for_verify(const std::string& path_or_name, MPI_Comm communicator) const {
  std::optional<Result> found;
  parallel::Communicator(communicator).together([&] { found = find_result(*this, path_or_name); });
  return found.value();
}

}  // namespace htseries
