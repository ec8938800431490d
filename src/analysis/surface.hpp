#pragma once

#include <vector>

#include "analysis/curve_grid.hpp"
#include "analysis/source.hpp"

namespace htseries::analysis {

/// A quantity per site as a smooth and fast function of the temperature and the couplings: the one that curves follow
/// and fits use.
///
/// The pool of approximants changes by jumps as the couplings move. But a quantity depends only on the direction of the
/// couplings and on their size over T. So the pool is evaluated on a fixed grid of both, as far as it is needed, and
/// the grid is interpolated with a continuous slope. The error includes that of the interpolation.
class Surface {
 public:
  /// A relative error that marks a value as worthless.
  static constexpr double lost = 0.3;

  /// The surface at some couplings.
  class Section {
   public:
    /// The coefficient of the `index`-th power of beta h that does not vanish. All are in the units of the couplings.
    [[nodiscard]] Value term(std::size_t index, double beta) const;
    /// The sum of the terms, for C or the magnetization. The latter comes as M / h, as a magnetometer measures chi.
    [[nodiscard]] Value at(double temperature, double field = 0) const;

   private:
    friend class Surface;

    Section(const Surface& surface, double size) : surface_(&surface), size_(size) {}

    const Surface* surface_;
    double size_;
    /// For each power of the field, on the grid of temperatures.
    std::vector<CurveGrid::Table> terms_;
  };

  struct Settings {
    Quantity quantity;
    ActiveCouplings active;
    bool from_series_alone = false;
    /// Halves the cost, for a caller that has errors of its own: those here are then the pools' spread alone.
    bool values_only = false;
    /// The values of the named g. Unless all sites share one, ln Z ends at h^2.
    std::vector<double> g{};

    auto operator<=>(const Settings& other) const = default;
  };

  Surface(const Source& source, const SpinModel& model, Settings settings);
  Surface(const Surface&) = delete;
  Surface& operator=(const Surface&) = delete;

  /// `couplings` has one value for each of the model's.
  Section at(const std::vector<double>& couplings, bool in_field);

  /// In zero field, along the nearest of rough_directions(), or between them where they are dense.
  Section roughly_at(const std::vector<double>& couplings);

  /// Couplings in all directions, each set about as strong as the plain chain's J = 1.
  std::vector<std::vector<double>> rough_directions();

  [[nodiscard]] const Directions& directions() const { return grid_.directions; }

 private:
  /// A direction, and the index of the power of the field.
  using Node = CurveGrid::Node;
  using Polar = Directions::Polar;

  [[nodiscard]] int field_power(int term) const;
  [[nodiscard]] std::vector<double> with_g(std::vector<double> couplings) const;
  [[nodiscard]] CurveGrid::Table tabulate(const std::vector<double>& direction, int term) const;
  /// The directions between those neighbours that differ most.
  std::vector<std::vector<double>> refine(const std::vector<Node>& circle);

  const Source& source_;
  const SpinModel& model_;
  Settings settings_;
  CurveGrid grid_;
  /// As the field sees it.
  double spin_;
  /// Whether the first term is T chi, which starts at beta^0. The others start at beta^2, after a constant.
  bool is_response_;
  double constant_;

  /// The size of each term for free spins.
  std::vector<double> units_;
};

}  // namespace htseries::analysis
