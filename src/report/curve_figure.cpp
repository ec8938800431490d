#include "report/curve_figure.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "support/error.hpp"

namespace htseries::report {

std::string symbol_of(Quantity quantity) {
  return std::array{
      "χ", "C", "ln Z", "E", "s", "M", "correlation", "response", "S", "χ"}[static_cast<std::size_t>(quantity)];
}

std::string axis_suffix(const Curve& curve) {
  if (!curve.axis) return "";
  return *curve.axis == Axis::powder ? ", powder" : ", along " + name_of(*curve.axis);
}

Panel curves_panel(const Titled<Curve>& curves, bool raw, const Titled<std::vector<Mark>>& references,
                   const std::optional<std::pair<double, double>>& y_range) {
  using enum Layer::Style;
  const Quantity quantity = curves.at(0).second.quantity;
  const Curve& first = curves[0].second;
  const auto places_of = [](const Curve& curve) -> const auto& {
    return curve.fields.empty() ? curve.temperatures : curve.fields;
  };
  const auto& places = places_of(first);
  const std::string energy = first.fields.empty() ? "T" : "h";
  Panel panel{!first.fields.empty() && !first.unit.empty() ? "B (T)"
              : first.in_kelvin                            ? energy + " (K)"
                                                           : energy,
              symbol_of(quantity) + (first.unit.empty() ? " per site" : " (" + first.unit + ")")};
  if (std::ranges::all_of(curves, [&](const auto& entry) { return entry.second.axis == first.axis; }))
    panel.y_label += axis_suffix(first);
  const bool rises = first.fields.empty() ? quantity != Quantity::heat && quantity != Quantity::magnetization
                                          : quantity == Quantity::magnetization;
  if (rises) panel.key = "bottom right";
  if (curves.size() > 5) panel.key = key_beside;
  std::pair<double, double> range{0, 0};
  int colour = 0;
  for (const auto& [title, curve] : curves) {
    Layer layer{places.size() > 1 ? line : points, colour++, title, {}};
    for (std::size_t i = 0; i < curve.values.size(); ++i) {
      const auto [value, error] = curve.values[i];
      layer.marks.push_back({places_of(curve)[i], value, error});
      if (error < 0.05 * std::abs(value))
        range = {std::min(range.first, 1.2 * value), std::max(range.second, 1.2 * value)};
    }
    if (!raw) panel.layers.push_back({band, layer.colour, "", layer.marks});
    panel.layers.push_back(std::move(layer));
  }
  for (const auto& [title, marks] : references) panel.layers.push_back({open_points, -1, title, marks});
  panel.x_range = {std::min(places.front(), 0.0), std::max(places.back(), 0.0) * (places.size() > 1 ? 1 : 2)};
  if (places.front() == 0 && places.back() == 0) panel.x_range = {-1, 1};
  if (y_range) {
    const auto [low, high] = *y_range;
    range = {std::isinf(low) ? range.first : low, std::isinf(high) ? range.second : high};
    if (!(range.first < range.second)) throw InputError("`y_range`: this range is empty; give its lower end first");
  }
  if (range.first < range.second) panel.y_range = range;
  return panel;
}

Panel poles_panel(const Titled<Poles>& sets) {
  using enum Layer::Style;
  Panel panel{.x_label = "Re β", .y_label = "Im β", .equal_axes = true, .key = key_beside};
  Layer spurious{open_points, -1, "spurious", {}};
  double extent = 0;
  int colour = 0;
  for (const auto& [title, set] : sets) {
    Layer sound{points, colour, title.empty() ? "poles" : title, {}};
    Layer circle{dashed_line, colour++, "", {}};
    for (const Pole& pole : set.poles)
      (pole.spurious ? spurious : sound).marks.push_back({pole.beta.real(), pole.beta.imag()});
    for (int degrees = 0; degrees <= 360; degrees += 3) {
      const double angle = degrees * std::numbers::pi / 180;
      circle.marks.push_back({set.radius.value * std::cos(angle), set.radius.value * std::sin(angle)});
    }
    extent = std::fmax(extent, 2.5 * set.radius.value);
    panel.layers.insert(panel.layers.end(), {sound, circle});
  }
  panel.layers.push_back(spurious);
  if (extent > 0) panel.x_range = panel.y_range = {-extent, extent};
  return panel;
}

}  // namespace htseries::report
