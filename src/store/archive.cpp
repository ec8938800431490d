#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "store/results.hpp"
#include "support/text.hpp"

namespace htseries::store {
namespace {

constexpr std::string_view title = "# htseries series, format ";
constexpr int format_version = 1;

/// -1 for anything that is not a small whole number.
int whole_number(std::string_view text) {
  const double value = support::parse_double(text).value_or(-1);
  return value >= 0 && value < 1e9 && value == std::floor(value) ? static_cast<int>(value) : -1;
}

series::Row parse_row(std::string_view line) {
  const auto cells = support::split(line, '\t');
  if (cells.size() < 4) return {};
  series::Row row{whole_number(cells[0]), whole_number(cells[1]), {}, std::string(cells.back())};
  for (std::size_t i = 2; i + 1 < cells.size(); ++i) row.exponents.push_back(whole_number(cells[i]));
  return row;
}

}  // namespace

std::string archive_text(const series::Result& result) {
  const auto& [model, cumulants, provenance] = result;
  std::string text = fmt::format("{}{}\n", title, format_version);
  text += "# ln Z per site = mean of ln(2S+1) + sum of coefficient beta^n (beta h)^field_power couplings^exponents\n";
  const auto add = [&](const char* key, const auto& value) {
    text += support::one_line(fmt::format("# {}: {}", key, value)) + "\n";
  };
  add("command", provenance.command);
  add("program", provenance.program);
  add("engine", provenance.engine);
  add("limit", provenance.limit);
  add("date", provenance.date);
  add("ranks", provenance.ranks);
  add("core_seconds", fmt::format("{:.1f}", provenance.core_seconds));
  add("checksum", checksum_of(result));
  add("model", fmt::format("order = {}", cumulants.orders().beta));
  add("model", fmt::format("field_order = {}", cumulants.orders().field));
  const std::string toml = to_toml(model);
  for (const auto line : support::split(support::trim(toml), '\n')) add("model", line);
  text += fmt::format("n\tfield_power\t{}\tcoefficient\n", fmt::join(model.couplings, "\t"));
  for (const auto& row : rows_of(cumulants, series::Quantity::lnz)) {
    text += fmt::format("{}\t{}\t{}\t{}\n", row.n, row.field_power, fmt::join(row.exponents, "\t"), row.coefficient);
  }
  return text;
}

StoredResult parse_archive(const std::string& text, const std::string& name) {
  const auto lines = support::split(text, '\n');
  if (!support::trim(text).starts_with(title)) {
    throw InputError({name}, name.ends_with(".toml")
                                 ? "this is a model, not a series; 'htseries run' computes its series"
                                 : "this is not a series; give the result of 'htseries run', or a "
                                   "name from 'htseries list'");
  }
  std::map<std::string, std::string> notes;
  std::string model_text;  // with the file's own line numbers
  std::vector<series::Row> rows;
  std::vector<int> row_lines;
  for (std::size_t i = 0; i < lines.size(); ++i, model_text += '\n') {
    const auto line = support::trim(lines[i]);
    const auto colon = line.find(": ");
    if (line.starts_with(title)) {
      check_format_version(whole_number(line.substr(title.size())), format_version, name);
    } else if (line.starts_with("# model: ")) {
      model_text += line.substr(colon + 2);
    } else if (line.starts_with("# ") && colon != std::string_view::npos) {
      notes[std::string(line.substr(2, colon - 2))] = line.substr(colon + 2);
    } else if (!line.empty() && line[0] != '#' && !line.starts_with("n\t")) {
      rows.push_back(parse_row(line));
      row_lines.push_back(static_cast<int>(i) + 1);
    }
  }
  const auto model_file = config::parse_model_file(model_text, name);
  StoredResult stored;
  auto& [model, cumulants, provenance] = stored.result;
  model = model::validate(model_file);
  cumulants = series::cumulants_from(rows, model, model::validate_orders(model_file, {}, {}), [&](std::size_t i) {
    return support::Location{name, row_lines[i]};
  });
  provenance = {notes["program"],
                notes["command"],
                notes["engine"],
                notes["limit"],
                notes["date"],
                whole_number(notes["ranks"]),
                support::parse_double(notes["core_seconds"]).value_or(0)};
  stored.intact = notes["checksum"] == checksum_of(stored.result);
  return stored;
}

}  // namespace htseries::store
