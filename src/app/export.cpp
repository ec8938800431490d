#include "report/export.hpp"

#include <fmt/format.h>

#include "app/command.hpp"
#include "store/results.hpp"
#include "support/log.hpp"

namespace htseries::app {
namespace {

support::Status export_series(const Arguments& arguments) {
  series::Result result = store::load_result(arguments.text("SERIES"));
  const std::string format = arguments.text("--format", "tsv");
  const auto quantity =
      format == "archive" ? series::Quantity::lnz : series::quantity_named(arguments.text("--quantity", "chi"));
  const int field_power = arguments.integer("--field-power").value_or(0);
  if (field_power > series::highest_field_power(result.cumulants.orders(), quantity)) {
    result = store::load_field_companion(arguments.text("SERIES")).value_or(result);
    if (field_power <= series::highest_field_power(result.cumulants.orders(), quantity)) {
      support::note(fmt::format("this power of the field is from {}_field, which has order {}",
                                arguments.text("SERIES"), result.cumulants.orders().beta));
    }
  }
  if (format != "archive" && (field_power + series::field_derivatives(quantity)) % 2 == 1) {
    support::warn(fmt::format("this vanishes by symmetry; try --field-power {}", field_power + 1));
  }
  auto series = series::series_of(result.cumulants, quantity, field_power);
  if (const auto order = arguments.integer("--order")) series = truncated(std::move(series), *order);
  if (format == "archive")
    result.cumulants = truncated(result.cumulants, {series.order(), result.cumulants.orders().field});
  fmt::print("{}", format == "archive" ? store::archive_text(result) : report::export_series(result, series, format));
  return support::done;
}

}  // namespace

Command export_command() {
  return {"export",
          "Print exact coefficients",
          {{"SERIES", "", "A result file, or the name of a shipped series"},
           {"--quantity", "chi|heat|lnz|energy|entropy|magnetization", "The quantity; chi, the default, is T chi"},
           {"--format", "tsv|json|latex|python|mathematica|archive", "archive is the whole result, as text"},
           {"--order", "N", "The highest power of beta"},
           {"--field-power", "K", "Print the coefficient of (beta h)^K (default 0)"}},
          export_series};
}

}  // namespace htseries::app
