#include <algorithm>
#include <cmath>

#include "store/h5_file.hpp"
#include "store/results.hpp"
#include "support/files.hpp"

namespace htseries::store {
namespace {

using series::Quantity;
using series::Row;

constexpr const char* format_name = "htseries result";
constexpr int format_version = 1;
constexpr std::array stored_quantities = {Quantity::lnz, Quantity::chi, Quantity::heat, Quantity::energy,
                                          Quantity::entropy};

std::string group_of(Quantity quantity) { return "series/" + series::name_of(quantity) + "/"; }

void write_rows(H5File& file, const std::string& group, const std::vector<Row>& rows, int variables) {
  std::vector<int> powers;
  std::vector<int> field_powers;
  std::vector<int> exponents;
  std::vector<std::string> coefficients;
  std::vector<double> values;
  for (const Row& row : rows) {
    powers.push_back(row.n);
    field_powers.push_back(row.field_power);
    exponents.insert(exponents.end(), row.exponents.begin(), row.exponents.end());
    coefficients.push_back(row.coefficient);
    values.push_back(Rational::parse(row.coefficient).value().to_double());
  }
  file.write(group + "n", powers);
  file.write(group + "field_power", field_powers);
  file.write(group + "exponents", exponents, variables);
  file.write_strings(group + "coefficient", coefficients);
  file.write(group + "value", values);
}

std::vector<Row> read_rows(const H5File& file, const std::string& group, int variables) {
  const auto powers = file.read<int>(group + "n");
  const auto field_powers = file.read<int>(group + "field_power");
  const auto exponents = file.read<int>(group + "exponents");
  const auto coefficients = file.read_strings(group + "coefficient");
  const std::size_t count = powers.size();
  if (field_powers.size() != count || coefficients.size() != count || exponents.size() != count * variables) {
    throw Failure("its columns differ in length");
  }
  std::vector<Row> rows;
  for (auto first = exponents.begin(); rows.size() < count; first += variables) {
    const std::size_t i = rows.size();
    rows.push_back({powers[i], field_powers[i], {first, first + variables}, coefficients[i]});
  }
  return rows;
}

/// Whether the doubles are those of the rows, to within the rounding of any version of FLINT.
bool values_match(const std::vector<double>& values, const std::vector<Row>& rows) {
  return std::equal(values.begin(), values.end(), rows.begin(), rows.end(), [](double value, const Row& row) {
    const double exact = Rational::parse(row.coefficient).value().to_double();
    return value == exact || std::abs(value - exact) <= 5e-16 * std::abs(exact) + 1e-300;
  });
}

StoredResult read_open_file(const H5File& file, const std::string& path) {
  if (file.text("format") != format_name) throw Failure("it is of another format");
  check_format_version(file.number("format_version"), format_version, path);
  const auto whole = [&](const char* name) { return static_cast<int>(std::clamp(file.number(name), -1.0, 1e9)); };
  const auto model_text = file.read_strings("model/toml");
  auto model_file = config::parse_model_file(model_text.empty() ? "" : model_text[0], path);
  model_file.order = {whole("order"), {path}};
  model_file.field_order = {whole("field_order"), {path}};

  StoredResult stored;
  auto& [model, cumulants, provenance] = stored.result;
  model = model::validate(model_file);
  cumulants = series::cumulants_from(read_rows(file, group_of(Quantity::lnz), model.variables()), model,
                                     model::validate_orders(model_file, {}, {}),
                                     [&](std::size_t) { return support::Location{path}; });
  provenance = {file.text("program"), file.text("command"), file.text("engine"),        file.text("limit"),
                file.text("date"),    whole("ranks"),       file.number("core_seconds")};
  stored.intact =
      file.text("checksum") == checksum_of(stored.result) && file.read_strings("model/couplings") == model.couplings;
  for (const Quantity quantity : stored_quantities) {
    const auto rows = rows_of(cumulants, quantity);
    stored.intact = stored.intact && read_rows(file, group_of(quantity), model.variables()) == rows &&
                    values_match(file.read<double>(group_of(quantity) + "value"), rows);
  }
  return stored;
}

}  // namespace

void write_result(const std::filesystem::path& path, const series::Result& result) {
  support::write_atomically(path, [&](const std::string& temporary) {
    const auto& [model, cumulants, provenance] = result;
    H5File file = H5File::create(temporary);
    file.set("format", std::string(format_name));
    file.set("format_version", std::int64_t{format_version});
    file.set("order", std::int64_t{cumulants.orders().beta});
    file.set("field_order", std::int64_t{cumulants.orders().field});
    file.set("checksum", checksum_of(result));
    file.set("program", provenance.program);
    file.set("command", provenance.command);
    file.set("engine", provenance.engine);
    file.set("limit", provenance.limit);
    file.set("date", provenance.date);
    file.set("ranks", std::int64_t{provenance.ranks});
    file.set("core_seconds", provenance.core_seconds);
    file.write_strings("model/toml", {to_toml(model)});
    file.write_strings("model/couplings", model.couplings);
    for (const Quantity quantity : stored_quantities) {
      write_rows(file, group_of(quantity), rows_of(cumulants, quantity), model.variables());
    }
    file.close();
  });
}

StoredResult read_result_file(const std::string& path) {
  try {
    return read_open_file(H5File::open(path), path);
  } catch (const Failure& failure) {
    throw InputError({path}, std::string("this is not a result of 'htseries run', or it is damaged (") +
                                 failure.what() + "); restore it, or compute it again");
  }
}

}  // namespace htseries::store
