#pragma once

#include "htseries/curve.hpp"
#include "report/figure.hpp"

namespace htseries::report {

template <class Thing>
using Titled = std::vector<std::pair<std::string, Thing>>;

/// Curves of one quantity on the same rising temperatures or fields, with their errors as bands unless they are `raw`.
/// An infinite end of `y_range` is chosen to suit them.
Panel curves_panel(const Titled<Curve>& curves, bool raw, const Titled<std::vector<Mark>>& references,
                   const std::optional<std::pair<double, double>>& y_range);

/// Each set with the circle of its radius of convergence.
Panel poles_panel(const Titled<Poles>& sets);

/// Such as ", along x" or ", powder", to follow a label; empty if the axis makes no difference.
std::string axis_suffix(const Curve& curve);

/// Such as "χ".
std::string symbol_of(Quantity quantity);

}  // namespace htseries::report
