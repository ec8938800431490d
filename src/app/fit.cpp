#include <fmt/format.h>

#include <algorithm>

#include "app/curve_request.hpp"
#include "app/data_request.hpp"
#include "report/fit_report.hpp"
#include "store/results.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace htseries::app {
namespace {

Options file_options() {
  return data_options() +
         Options{{"--spins-per-formula", "N", "The spins in a formula unit (default 1)"},
                 {"--t-min", "K", "The lowest temperature to fit"},
                 {"--t-max", "K", "The highest temperature to fit"},
                 {"--weights", "relative|absolute|errors", "Default: a table's errors if it has them, else relative"},
                 {"--zero-field", "", "Fit as if the field were zero"}};
}

/// An option before the first file is for all files, and any other for the file before it. What describes the compound
/// or the range also serves all files if it stands only once, at the end.
std::vector<Arguments> arguments_by_file(const Arguments& arguments) {
  const Options known = file_options();
  const std::size_t count = arguments.all("DATA").size();
  std::vector<Arguments> files;
  Arguments common;
  for (const auto& entry : arguments.entries) {
    if (entry.name == "DATA") files.emplace_back(common).entries.push_back(entry);
    if (std::none_of(known.begin(), known.end(), [&](const Option& option) { return option.name == entry.name; }))
      continue;
    const bool of_compound = support::contains("--molar-mass --spins-per-formula --t-min --t-max ", entry.name + " ");
    if (of_compound && files.size() == count && arguments.all(entry.name).size() == 1) {
      for (Arguments& file : files) file.entries.push_back(entry);
    } else {
      (files.empty() ? common : files.back()).entries.push_back(entry);
    }
  }
  return files;
}

fit::Dataset dataset_from(const Arguments& arguments) {
  fit::Dataset set{read_data(arguments, /*for_fit=*/true), arguments.positive("--spins-per-formula").value_or(1),
                   arguments.number("--t-min").value_or(0), arguments.positive("--t-max").value_or(analysis::infinity)};
  auto& points = set.data.points;
  // An instrument's errors say how well it has read its coil, which is seldom what limits a measurement.
  const bool has_errors =
      !set.data.from_instrument && std::all_of(points.begin(), points.end(), [](const auto& p) { return p.error > 0; });
  const std::string weights = arguments.text("--weights", has_errors ? "errors" : "relative");
  set.weights = weights == "errors"     ? fit::Weights::errors
                : weights == "absolute" ? fit::Weights::absolute
                                        : fit::Weights::relative;
  if (arguments.has("--zero-field")) {
    for (auto& point : points) point.field = 0;
  }
  return set;
}

fit::Options options_from(const Arguments& arguments) {
  fit::Options options;
  options.keep_outliers = arguments.has("--keep-outliers");
  options.tolerance = arguments.positive("--tolerance").value_or(options.tolerance);
  if (options.tolerance > 0.05) throw InputError("--tolerance is a fraction of at most 0.05; write 0.01 for 1%");
  for (const auto& list : arguments.all("--with")) {
    for (const auto name : support::split(list, ',')) options.choices.with.emplace_back(name);
  }
  for (const auto& setting : arguments.all("--fix")) {
    const auto [name, value] = split_assignment(setting, "--fix");
    options.choices.fixed.emplace_back(name, parse_number(value, "--fix " + name));
  }
  for (const auto& setting : arguments.all("--bound")) {
    const auto [name, range] = split_assignment(setting, "--bound");
    const auto [low, high] = parse_range(range, "--bound");
    options.choices.bounded.push_back({name, low, high});
  }
  return options;
}

void check_outputs(const Arguments& arguments) {
  if (arguments.has("--plot")) report::check_figure_path(arguments.text("--plot"));
  if (!arguments.has("--curve")) return;
  const std::string curve = arguments.text("--curve");
  support::check_writable(curve);
  std::error_code missing;
  if (std::filesystem::file_size(curve, missing) > 0 && !missing &&
      !support::read_file(curve, measurement::max_file_size).starts_with("# The fitted curve")) {
    throw InputError({curve},
                     "exists and is not a fitted curve, so it is not replaced; choose another name for --curve");
  }
}

support::Status fit(const Arguments& arguments) {
  constexpr std::size_t most_files = 16;
  if (arguments.all("DATA").size() > most_files)
    throw InputError(fmt::format("a fit takes up to {} files; join some of them", most_files));
  check_outputs(arguments);
  const fit::Options options = options_from(arguments);
  const std::string name = arguments.text("SERIES");
  const series::Result result = store::load_result(name);
  const analysis::Source source(result, store::load_field_companion(name), arguments.integer("--order"));
  std::vector<fit::Dataset> sets;
  for (const Arguments& own : arguments_by_file(arguments)) sets.push_back(dataset_from(own));

  fit::Fit fitted = fit::fit_series(source, result.model, sets, options);
  for (const auto& warning : fitted.warnings) support::warn(warning);
  for (const auto& set : sets)
    fitted.warnings.insert(fitted.warnings.end(), set.data.warnings.begin(), set.data.warnings.end());
  const report::FitReport report{name, source.order(), options.tolerance, sets, fitted};
  fmt::print("{}", arguments.text("--format") == "json" ? fit_as_json(report) : fit_as_text(report));
  if (arguments.has("--curve")) support::write_text_file(arguments.text("--curve"), fit_as_table(report));
  if (arguments.has("--plot")) draw(fit_figure(report), arguments.text("--plot"));
  return support::done;
}

}  // namespace

Command fit_command() {
  return {"fit", "Fit a series to measurements; a file's own options follow it",
          Options{{"SERIES", "", "A result file, or the name of a shipped series"},
                  {"DATA", "", "Measurements of chi or C", true},
                  {"--with", "LIST",
                   "More terms: constant, impurity, theta, interchain, lattice, lattice5; g for C in a field", true},
                  {"--fix", "NAME=VALUE", "Hold a parameter; couplings are in K", true},
                  {"--bound", "NAME=LOW:HIGH", "Keep a parameter within a range; an end may be empty", true},
                  {"--tolerance", "FRACTION", "Fit where the series' relative error is below this (default 0.005)"},
                  {"--keep-outliers", "", "Fit also the single points that lie far from their neighbours"},
                  {"--order", "N", "Use the series up to this order only"},
                  {"--format", "text|json", "The form of the report"},
                  {"--plot", "FILE", "Draw data, fit and residuals, as .svg, .png or .pdf"},
                  {"--curve", "FILE", "Save the fitted curve as a table"}} +
              file_options(),
          fit};
}

}  // namespace htseries::app
