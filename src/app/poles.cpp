#include <fmt/format.h>

#include <cmath>

#include "analysis/singularities.hpp"
#include "app/curve_request.hpp"

namespace htseries::app {
namespace {

support::Status poles(const Arguments& arguments) {
  const SeriesAtPoint series(arguments);
  const auto [poles, radius] = analysis::singularities_of(series.problem(series.quantity()));
  fmt::print("{}", series.heading());
  if (std::isnan(radius.value)) {
    fmt::print("# radius of convergence: unknown, since no approximant has a pole\n");
  } else {
    fmt::print("# radius of convergence: beta = {:.4g} +- {:.1g}; the bare series diverges below T = {:.4g}\n",
               radius.value, radius.error, 1 / radius.value);
  }
  if (series.model().dimension == 3) {
    if (const auto critical = analysis::critical_point(series.problem(series::Quantity::chi))) {
      fmt::print("# critical temperature: T_c = {:.5g} +- {:.2g}\n", critical->temperature.value,
                 critical->temperature.error);
      fmt::print("# critical exponent: gamma = {:.4g} +- {:.2g}\n", critical->exponent.value, critical->exponent.error);
      fmt::print("# both from {} Pade approximants of d ln(T chi) / d beta; the errors are their scatter only\n",
                 critical->approximants);
    } else {
      fmt::print("# critical temperature: none found; chi diverges only for a ferromagnet\n");
    }
  }
  fmt::print("approximant\tre_beta\tim_beta\tmodulus\tspurious\n");
  for (const auto& [approximant, beta, spurious] : poles) {
    fmt::print("{}\t{:.8g}\t{:.8g}\t{:.8g}\t{}\n", approximant, beta.real(), beta.imag(), std::abs(beta),
               spurious ? "yes" : "no");
  }
  return support::done;
}

}  // namespace

Command poles_command() {
  return {"poles", "Print the approximants' poles and the radius of convergence", series_options(), poles};
}

}  // namespace htseries::app
