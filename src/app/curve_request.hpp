#pragma once

#include "analysis/curve.hpp"
#include "analysis/source.hpp"
#include "app/command.hpp"

// What `eval`, `poles` and `plot` share.

namespace htseries::app {

/// SERIES, --quantity, --set and --order.
Options series_options();

/// Those, and the options of a curve.
Options curve_options();

/// NAME and VALUE from "NAME=VALUE".
std::pair<std::string, std::string> split_assignment(const std::string& text, const std::string& option);

/// The ends of "LOW:HIGH". One that is left empty is infinite.
std::pair<double, double> parse_range(const std::string& text, const std::string& option);

/// A series at the couplings and the order that the arguments give.
class SeriesAtPoint {
 public:
  explicit SeriesAtPoint(const Arguments& arguments);

  [[nodiscard]] const Model& model() const { return result_.model; }
  [[nodiscard]] series::Quantity quantity() const { return quantity_; }

  /// At the lowest power of the field that does not vanish.
  [[nodiscard]] analysis::Problem problem(series::Quantity quantity) const;

  /// The curve that the options ask for. Its warnings are printed.
  [[nodiscard]] analysis::Curve curve() const;

  /// From --temperatures, or else a range that suits the couplings, in so many steps.
  [[nodiscard]] std::vector<double> temperatures(int steps) const;

  /// Comment lines on the convention and the origin.
  [[nodiscard]] std::string heading() const;

 private:
  [[nodiscard]] analysis::GroundState ground_state() const;

  const Arguments& arguments_;
  series::Result result_;
  analysis::Source source_;
  series::Quantity quantity_;
  std::vector<double> couplings_;
};

/// The curve's values, raw if --raw is given. It says on standard error why any is not a number.
std::vector<analysis::Value> values_of(const analysis::Curve& curve, const std::vector<double>& temperatures,
                                       const Arguments& arguments, const std::string& title = "");

}  // namespace htseries::app
