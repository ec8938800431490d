#include <fmt/format.h>
#include <fmt/ranges.h>
#include <fstream>

#include "store/contents.hpp"
#include "store/h5_file.hpp"
#include "store/results.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace htseries::store {
namespace {

constexpr std::string_view archive_title = "# htseries series, format ";

/// The keys of the first run are bare.
std::string run_prefix(std::size_t run) { return run == 0 ? "" : fmt::format("run {} ", run); }

std::string table_text(const char* label, const SpinModel& model, const std::vector<series::Row>& rows) {
  std::string text = fmt::format("n\t{}\t{}\tcoefficient\n", label, fmt::join(model.couplings, "\t"));
  for (const auto& row : rows)
    text += fmt::format("{}\t{}\t{}\t{}\n", row.n, row.label, fmt::join(row.exponents, "\t"), row.coefficient);
  return text;
}

series::Row parse_row(std::string_view line) {
  const auto cells = support::split(line, '\t');
  if (cells.size() < 4) return {};
  series::Row row{whole_number(cells[0]), whole_number(cells[1]), {}, std::string(cells.back())};
  for (std::size_t i = 2; i + 1 < cells.size(); ++i) row.exponents.push_back(whole_number(cells[i]));
  return row;
}

/// An archive's lines, sorted by their kind.
struct ArchiveParts {
  struct Table {
    std::vector<series::Row> rows;
    std::vector<int> lines;
  };

  ArchiveParts(const std::string& text, const std::string& path) {
    Table* table = &lnz;
    int number = 0;
    for (auto line : support::split(text, '\n')) {
      ++number;
      line = support::trim(line);
      const auto colon = line.find(": ");
      if (line.starts_with(archive_title)) {
        version = whole_number(line.substr(archive_title.size()));
        check_format_version(version, result_version, path);
      } else if (line.starts_with("# model: ")) {
        model_text.append(number - 1 - std::exchange(model_lines_, number - 1), '\n').append(line.substr(colon + 2));
      } else if (line.starts_with("# channel: ")) {
        channels.emplace_back(line.substr(colon + 2));
      } else if (line.starts_with("# ") && colon != std::string_view::npos) {
        notes[std::string(line.substr(2, colon - 2))] = line.substr(colon + 2);
      } else if (line.starts_with("n\t")) {
        table = line.starts_with("n\tchannel\t") ? &others : &lnz;
      } else if (!line.empty() && line[0] != '#') {
        table->rows.push_back(parse_row(line));
        table->lines.push_back(number);
      }
    }
  }

  int version = 0;
  /// With the file's own line numbers.
  std::string model_text;
  std::vector<std::string> channels;
  std::map<std::string, std::string> notes;
  Table lnz;
  Table others;

 private:
  int model_lines_ = 0;
};

}  // namespace

std::string archive_text(const series::ResultData& result) {
  const auto lnz = series::rows_of(result.cumulants, Quantity::lnz);
  const auto others = series::other_rows(result.cumulants);
  std::string text = fmt::format("{}{}\n", archive_title, result_version);
  text += "# ln Z per site = mean of ln(2S+1) + sum of coefficient beta^n (beta h)^field_power couplings^exponents\n";
  const auto add = [&](const std::string& key, const auto& value) {
    text += support::one_line(fmt::format("# {}: {}", key, value)) + "\n";
  };
  for (std::size_t i = 0; i < result.runs.size(); ++i) {
    const Provenance& run = result.runs[i];
    add(run_prefix(i) + "command", run.command);
    add(run_prefix(i) + "program", run.program);
    add(run_prefix(i) + "engine", run.engine);
    add(run_prefix(i) + "limit", run.limit);
    add(run_prefix(i) + "date", run.date);
    add(run_prefix(i) + "ranks", run.ranks);
    add(run_prefix(i) + "core_seconds", fmt::format("{:.1f}", run.core_seconds));
    if (run.split > 0) add(run_prefix(i) + "split", run.split);
  }
  add("checksum", checksum_of(result, result_version, lnz, others));
  for (const auto& line : channel_lines(result)) add("channel", line);
  const Orders orders = series::main_orders(result.cumulants);
  add("model", fmt::format("order = {}", orders.beta));
  add("model", fmt::format("field_order = {}", orders.field));
  const std::string toml = to_toml(result.model);
  for (const auto line : support::split(support::trim(toml), '\n')) add("model", line);
  text += table_text("field_power", result.model, lnz);
  return others.empty() ? text : text + table_text("channel", result.model, others);
}

bool is_result(const std::string& path) {
  std::string start(2 * archive_title.size(), ' ');
  std::ifstream(path).read(start.data(), std::ssize(start));
  return support::contains(start, archive_title) || H5File::is_hdf5(path);
}

StoredResult read_archive(const std::string& path) {
  constexpr std::size_t max_archive_size = 1 << 28;
  return parse_archive(support::decode_text(support::read_file(path, max_archive_size)).value_or(""), path);
}

StoredResult parse_archive(const std::string& text, const std::string& path) {
  if (!support::trim(text).starts_with(archive_title)) {
    throw InputError({path}, path.ends_with(".toml")
                                 ? "this is a model, not a series; `run()` computes its series"
                                 : "this is not a series; give the result of `run()`, or a name from `list()`");
  }
  ArchiveParts parts(text, path);
  const auto model_file = config::parse_model_file(parts.model_text, path);
  StoredResult stored{.result = {}, .is_archive = true};
  series::ResultData& result = stored.result;
  result.model = model::validate(model_file);
  for (std::size_t i = 0; i == 0 || parts.notes.contains(run_prefix(i) + "ranks"); ++i) {
    const auto note = [&](const char* key) { return parts.notes[run_prefix(i) + key]; };
    result.runs.push_back({note("program"), note("command"), note("engine"), note("limit"), note("date"),
                           whole_number(note("ranks")), support::parse_double(note("core_seconds")).value_or(0),
                           std::max(0, whole_number(note("split")))});
  }
  const Orders orders = model::stored_orders(model_file);
  if (parts.version == 1) add_channels(result, orders);
  if (parts.version > 1) add_channels(result, parts.channels, path);
  for (const auto* table : {&parts.lnz, &parts.others}) {
    fill_channels(result.cumulants, table->rows, table == &parts.lnz, result.model, [&](std::size_t i) {
      return Location{path, table->lines[i]};
    });
  }
  // Rows that were sorted, or written in other words, are still the same series.
  const auto matches = [&](const auto& lnz, const auto& others) {
    return parts.notes["checksum"] == checksum_of(result, parts.version, lnz, others);
  };
  stored.intact = orders == series::main_orders(result.cumulants) &&
                  (matches(parts.lnz.rows, parts.others.rows) ||
                   matches(series::rows_of(result.cumulants, Quantity::lnz), series::other_rows(result.cumulants)));
  return stored;
}

}  // namespace htseries::store
