#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/fit_report.hpp"
#include "support/text.hpp"

namespace htseries::report {
namespace {

using Style = Layer::Style;

std::vector<Panel> panels_of(const fit::Dataset& set, const fit::FittedSet& fitted) {
  constexpr std::size_t most_points = 3000;
  Layer used{Style::points, 0, std::filesystem::path(set.data.file).filename(), {}};
  Layer unused{Style::open_points, -1, "not fitted", {}};
  Layer residuals{Style::points, 0, "", {}};
  double highest = 0;
  for (std::size_t i = 0; i < fitted.points.size(); i += 1 + fitted.points.size() / most_points) {
    const fit::FittedPoint& point = fitted.points[i];
    (point.sigma > 0 ? used : unused).marks.push_back({point.temperature, point.value});
    if (point.sigma > 0) residuals.marks.push_back({point.temperature, 100 * (point.value / point.model.value - 1)});
    highest = std::max(highest, point.value);
  }
  Layer line{Style::line, 1, "fit", {}};
  Layer around_zero{Style::band, 1, "", {}};
  for (const fit::FittedPoint& point : fitted.curve) {
    line.marks.push_back({point.temperature, point.model.value, point.model.error});
    if (point.temperature < fitted.t_min / 1.02 || point.temperature > fitted.t_max * 1.02) continue;
    around_zero.marks.push_back({point.temperature, 0, 100 * point.model.error / point.model.value});
  }
  double widest = 1e-3;
  for (const Mark& mark : residuals.marks) widest = std::fmax(widest, std::abs(mark.y));
  for (const Mark& mark : around_zero.marks) widest = std::fmax(widest, mark.error);
  const double decade = std::pow(10.0, std::floor(std::log10(widest)));
  const double coldest = fitted.points.front().temperature;
  const double hottest = fitted.points.back().temperature;
  const bool log_x = hottest > 15 * coldest;
  const std::pair range{log_x ? coldest / 1.1 : 0, hottest * (log_x ? 1.1 : 1.03)};
  const bool ends_high = fitted.points.back().value > highest / 2;
  return {{.x_label = "",
           .y_label = set.data.is_heat ? "C (J mol^{-1} K^{-1})" : "χ (cm^3 mol^{-1})",
           .layers = {{Style::band, 1, "", line.marks}, unused, used, line},
           .x_range = range,
           .y_range = std::pair(0, 1.2 * highest),
           .log_x = log_x,
           .key = ends_high ? "bottom right" : "top right",
           .height = 2.6},
          {.x_label = "T (K)",
           .y_label = "residual (%)",
           .layers = {around_zero, {Style::line, 1, "", around_zero.marks}, residuals},
           .x_range = range,
           .y_range = std::pair(-1.25 * widest, 1.25 * widest),
           .y_step = decade * std::floor(widest / decade),
           .log_x = log_x}};
}

}  // namespace

Figure fit_figure(const FitReport& report) {
  Figure figure;
  for (std::size_t i = 0; i <= report.fit.couplings; ++i) {
    const fit::Parameter& parameter = report.fit.parameters[i];
    if (!parameter.used) continue;
    figure.title +=
        fmt::format("{}{} = {}{}", i > 0 ? ", " : "", parameter.name,
                    support::replace_all(with_error(parameter.value, report.fit.errors.parameters[i].total), "+-", "±"),
                    parameter.unit.empty() ? "" : " K");
  }
  for (std::size_t i = 0; i < report.sets.size(); ++i)
    figure.columns.push_back(panels_of(report.sets[i], report.fit.sets[i]));
  return figure;
}

}  // namespace htseries::report
