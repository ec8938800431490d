#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "analysis/singularities.hpp"
#include "app/curve_request.hpp"
#include "app/request.hpp"
#include "measurement/measurement.hpp"
#include "report/model_figure.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace htseries::app {
namespace {

using report::Layer;
using Style = Layer::Style;

struct Variant {
  Arguments arguments;
  std::string title;
};

/// One set of arguments for each combination of the values that are listed with commas, or by repeating an option.
std::vector<Variant> variants_of(const Arguments& arguments) {
  constexpr std::size_t most_curves = 24;
  std::vector<Variant> variants{{{}, ""}};
  std::map<std::string, std::vector<std::string>> lists;
  for (const auto& [name, value] : arguments.entries) {
    if (name != "--set" && name != "--order" && name != "--method" && name != "--field") {
      variants[0].arguments.entries.push_back({name, value});
      continue;
    }
    const auto [key, values] = name == "--set" ? split_assignment(value, name) : std::pair(name, value);
    for (const auto part : support::split(values, ',')) lists[key].emplace_back(part);
  }
  for (const auto& [key, values] : lists) {
    const bool is_coupling = !key.starts_with("--");
    std::vector<Variant> longer;
    for (const Variant& variant : variants) {
      for (const auto& value : values) {
        Variant& next = longer.emplace_back(variant);
        next.arguments.entries.push_back(
            {is_coupling ? "--set" : key, is_coupling ? fmt::format("{}={}", key, value) : value});
        const std::string label = is_coupling        ? key + " = "
                                  : key == "--order" ? "order "
                                  : key == "--field" ? "h = "
                                                     : "";
        if (values.size() > 1) next.title += fmt::format("{}{}{}", next.title.empty() ? "" : ", ", label, value);
      }
    }
    if (longer.size() > most_curves)
      throw InputError(fmt::format("more than {} curves would be drawn; list fewer values", most_curves));
    variants = std::move(longer);
  }
  return variants;
}

/// Those of the curve that reaches farthest.
std::vector<double> temperatures_for(const std::vector<Variant>& variants) {
  std::vector<double> widest;
  for (const Variant& variant : variants) {
    auto temperatures = SeriesAtPoint(variant.arguments).temperatures(200);
    std::sort(temperatures.begin(), temperatures.end());
    if (widest.empty() || temperatures.back() > widest.back()) widest = std::move(temperatures);
  }
  return widest;
}

report::Panel curves_panel(const Arguments& arguments) {
  constexpr std::array symbols = {"χ", "C", "ln Z", "E", "s", "M"};
  const auto quantity = series::quantity_named(arguments.text("--quantity", "chi"));
  const std::string symbol = symbols[static_cast<std::size_t>(quantity)];
  report::Panel panel{"T", symbol + " per site"};
  if (quantity != series::Quantity::heat && quantity != series::Quantity::magnetization) panel.key = "bottom right";
  const auto variants = variants_of(arguments);
  const auto temperatures = temperatures_for(variants);
  std::pair<double, double> range{0, 0};
  int colour = 0;
  for (const auto& [variant, title] : variants) {
    const SeriesAtPoint series(variant);
    const auto values = values_of(series.curve(), temperatures, variant, title);
    Layer line{temperatures.size() > 1 ? Style::line : Style::points, colour++, title, {}};
    for (std::size_t i = 0; i < values.size(); ++i) {
      const auto [value, error] = values[i];
      line.marks.push_back({temperatures[i], value, error});
      if (error < 0.05 * std::abs(value))
        range = {std::min(range.first, 1.2 * value), std::max(range.second, 1.2 * value)};
    }
    if (!arguments.has("--raw")) panel.layers.push_back({Style::band, line.colour, "", line.marks});
    panel.layers.push_back(std::move(line));
  }
  if (variants.size() > 5) panel.key = report::key_beside;
  for (const auto& file : arguments.all("--reference")) {
    Layer& layer = panel.layers.emplace_back(Layer{Style::open_points, -1, std::filesystem::path(file).filename(), {}});
    for (const auto& [x, y] : measurement::read_pairs(file, {std::string(name_of(quantity)), symbol, "value"}))
      layer.marks.push_back({x, y});
  }
  panel.x_range = {0, temperatures.back() * (temperatures.size() > 1 ? 1 : 2)};
  if (range.first < range.second) panel.y_range = range;
  if (arguments.has("--y-range")) {
    const auto [low, high] = parse_range(arguments.text("--y-range"), "--y-range");
    panel.y_range = range = {std::isinf(low) ? range.first : low, std::isinf(high) ? range.second : high};
    if (range.first >= range.second) throw InputError("--y-range: this range is empty; write LOW:HIGH, like 0:0.2");
  }
  return panel;
}

report::Panel poles_panel(const Arguments& arguments) {
  report::Panel panel{.x_label = "Re β", .y_label = "Im β", .equal_axes = true, .key = report::key_beside};
  Layer spurious{Style::open_points, -1, "spurious", {}};
  double extent = 0;
  int colour = 0;
  for (const auto& [variant, title] : variants_of(arguments)) {
    const SeriesAtPoint series(variant);
    const auto [poles, radius] = analysis::singularities_of(series.problem(series.quantity()));
    Layer points{Style::points, colour, title.empty() ? "poles" : title, {}};
    Layer circle{Style::dashed_line, colour++, "", {}};
    for (const auto& pole : poles)
      (pole.spurious ? spurious : points).marks.push_back({pole.beta.real(), pole.beta.imag()});
    for (int degrees = 0; degrees <= 360; degrees += 3) {
      const double angle = degrees * std::numbers::pi / 180;
      circle.marks.push_back({radius.value * std::cos(angle), radius.value * std::sin(angle)});
    }
    extent = std::fmax(extent, 2.5 * radius.value);
    panel.layers.insert(panel.layers.end(), {points, circle});
  }
  panel.layers.push_back(spurious);
  if (extent > 0) panel.x_range = panel.y_range = {-extent, extent};
  return panel;
}

support::Status plot(const Arguments& arguments) {
  const std::string name = arguments.text("SERIES");
  const std::string output = arguments.text("--output", std::filesystem::path(name).stem().string() + ".svg");
  report::check_figure_path(output);
  report::Figure figure;
  if (support::lower(name).ends_with(".toml")) {
    const auto file = config::parse_model_file(support::read_text_file(name, config::max_file_size), name);
    figure = report::model_figure(model::validate(file), file);
  } else {
    figure = {std::filesystem::path(name).filename(),
              {{arguments.has("--poles") ? poles_panel(arguments) : curves_panel(arguments)}}};
    for (const auto& setting : arguments.all("--set")) {
      if (!support::contains(setting, ",")) figure.title += ", " + support::replace_all(setting, "=", " = ");
    }
  }
  figure.title = arguments.text("--title", figure.title);
  report::draw(figure, output);
  return support::done;
}

}  // namespace

Command plot_command() {
  return {"plot", "Draw curves, poles or a model file; --set, --order, --method and --field take lists",
          curve_options() + Options{{"--output", "FILE", "An .svg, .png or .pdf (default: the series' name with .svg)"},
                                    {"--poles", "", "Draw the poles in the plane of complex beta"},
                                    {"--reference", "FILE", "Overlay a table of T and the quantity", true},
                                    {"--y-range", "LOW:HIGH", "The range of the values that is shown"},
                                    {"--title", "TEXT", "The figure's title"}},
          plot};
}

}  // namespace htseries::app
