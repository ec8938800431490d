#include <fmt/format.h>

#include <cmath>

#include "app/curve_request.hpp"

namespace htseries::app {
namespace {

support::Status eval(const Arguments& arguments) {
  const SeriesAtPoint series(arguments);
  const auto temperatures = series.temperatures(40);
  const analysis::Curve curve = series.curve();
  const auto values = values_of(curve, temperatures, arguments);
  fmt::print("{}", series.heading());
  for (const auto& note : curve.notes()) fmt::print("# {}\n", note);
  if (series.quantity() == series::Quantity::heat && !arguments.has("--field")) {
    const auto [sum, lowest] = curve.entropy_sum();
    const double expected = series::free_entropy(series.model());
    if (std::isfinite(sum) && sum != 0) {
      fmt::print("# entropy sum rule: the integral of C/T is {:.6g}, {:+.3f}% from ln(2S+1) = {:.6g}{}\n", sum,
                 100 * (sum / expected - 1), expected,
                 lowest > 0 ? fmt::format("; it lacks what lies below T = {:.2g}, where C is not known", lowest) : "");
    }
  }
  if (series.model().dimension == 3)
    fmt::print("# values hold only above any ordering temperature, which they need not show\n");
  fmt::print("T\tvalue\terror\n");
  const auto text = [](double number, int digits) {
    return std::isnan(number) ? "nan" : fmt::format("{:.{}g}", number, digits);
  };
  for (std::size_t i = 0; i < values.size(); ++i) {
    fmt::print("{:.12g}\t{}\t{}\n", temperatures[i], text(values[i].value, 15), text(values[i].error, 3));
  }
  return support::done;
}

}  // namespace

Command eval_command() { return {"eval", "Print a curve, with its error", curve_options(), eval}; }

}  // namespace htseries::app
