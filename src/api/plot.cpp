#include "htseries/plot.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "api/series_at_point.hpp"
#include "measurement/measurement.hpp"
#include "report/curve_figure.hpp"
#include "report/model_figure.hpp"

namespace htseries {
namespace {

/// Says which curve a warning is about.
class TitledObserver : public Observer {
 public:
  TitledObserver(Observer& outer, const std::string& title)
      : outer_(outer), prefix_(title.empty() ? "" : title + ": ") {}
  void warn(const std::string& message) override { outer_.warn(prefix_ + message); }
  bool should_stop() override { return outer_.should_stop(); }

 private:
  Observer& outer_;
  std::string prefix_;
};

void check(const std::vector<TitledCurve>& curves, const PlotOptions& options) {
  report::check_figure_path(options.output);
  if (curves.empty() || curves.size() > max_curves_in_plot)
    throw InputError(fmt::format("a figure takes 1 to {} curves; list fewer values", max_curves_in_plot));
}

/// Those of the curve that reaches farthest, rising.
std::vector<double> common_temperatures(const Result& result, const std::vector<TitledCurve>& curves) {
  std::vector<double> widest;
  for (const auto& [title, options] : curves) {
    auto own = options.temperatures ? *options.temperatures
                                    : api::SeriesAtPoint(result, options.series, false).temperatures(200);
    for (const double temperature : own) api::check_size(temperature, "`temperatures`");
    if (own.empty()) throw InputError("`temperatures`: there are none; give some");
    std::sort(own.begin(), own.end());
    if (widest.empty() || own.back() > widest.back()) widest = std::move(own);
  }
  return widest;
}

/// One for each temperature, on rising fields.
void add_isotherms(report::Titled<Curve>& drawn, const Result& result, const std::string& title, CurveOptions options,
                   Observer& observer) {
  const auto temperatures = options.temperatures.value_or(std::vector<double>());
  if (temperatures.empty() || drawn.size() + temperatures.size() > max_curves_in_plot) {
    throw InputError(fmt::format("with `fields`, each temperature is a curve; give `temperatures` for 1 to {} curves",
                                 max_curves_in_plot));
  }
  auto fields = api::fields_of(options);
  for (const double field : fields) api::check_size(field, "`fields`");
  std::ranges::sort(fields);
  options.fields = fields;
  const Curve all = curve(result, options, observer);
  for (std::size_t i = 0; i < temperatures.size(); ++i) {
    const auto name =
        fmt::format("{}T = {:.4g}{}", title.empty() ? "" : title + ", ", temperatures[i], all.in_kelvin ? " K" : "");
    Curve& own = drawn.emplace_back(name, all).second;
    const auto first = all.values.begin() + static_cast<std::ptrdiff_t>(i * fields.size());
    own.values.assign(first, first + std::ssize(fields));
    own.temperatures.assign(fields.size(), temperatures[i]);
    own.fields = fields;
  }
}

}  // namespace

void plot_curves(const Result& result, const std::vector<TitledCurve>& curves, const PlotOptions& options,
                 Observer& observer) {
  check(curves, options);
  const bool against_field = curves[0].options.fields.has_value();
  const auto temperatures = against_field ? std::vector<double>() : common_temperatures(result, curves);
  report::Titled<Curve> drawn;
  for (auto [title, own] : curves) {
    TitledObserver titled(observer, title);
    if (own.fields.has_value() != against_field) throw InputError("`fields`: give them to all curves, or to none");
    if (own.fields) {
      add_isotherms(drawn, result, title, std::move(own), titled);
    } else {
      own.temperatures = temperatures;
      drawn.emplace_back(title, curve(result, own, titled));
    }
  }
  const Quantity quantity = curves[0].options.series.quantity;
  report::Titled<std::vector<report::Mark>> references;
  for (const auto& file : options.reference) {
    auto& [title, marks] = references.emplace_back(std::filesystem::path(file).filename(), std::vector<report::Mark>());
    for (const auto& [x, y] : measurement::read_pairs(file, {name_of(quantity), report::symbol_of(quantity), "value"}))
      marks.push_back({x, y});
  }
  report::draw({options.title, {{curves_panel(drawn, curves[0].options.raw, references, options.y_range)}}},
               options.output);
}

void plot_poles(const Result& result, const std::vector<TitledCurve>& curves, const PlotOptions& options) {
  check(curves, options);
  report::Titled<Poles> sets;
  for (const auto& [title, own] : curves) sets.emplace_back(title, poles(result, own.series));
  report::draw({options.title, {{report::poles_panel(sets)}}}, options.output);
}

void plot_model(const Model& model, const PlotOptions& options) {
  report::check_figure_path(options.output);
  report::draw(report::model_figure(model.data().model, options, model.data().file.name), options.output);
}

}  // namespace htseries
