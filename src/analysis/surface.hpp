#pragma once

#include <map>
#include <set>

#include "analysis/source.hpp"

namespace htseries::analysis {

/// chi or C per site as a smooth and fast function of the temperature and the couplings, for fits.
///
/// The pool of approximants changes by jumps as the couplings move. But a quantity depends only on the direction of the
/// couplings and on their size over T. So the pool is evaluated on a fixed grid of both, as far as it is needed, and
/// the grid is interpolated with a continuous slope. The error includes that of the interpolation.
class Surface {
 public:
  static constexpr int max_couplings = 6;
  /// A relative error that marks a value as worthless.
  static constexpr double lost = 0.3;

  /// The surface at some couplings.
  class Slice {
   public:
    /// For chi in a field this is M / h, as a magnetometer measures it. All are in the units of the couplings.
    [[nodiscard]] Value at(double temperature, double field = 0) const;

   private:
    friend class Surface;

    bool is_chi_ = true;
    double spin_ = 0;
    double size_ = 0;
    /// For each power of the field, on the grid of temperatures.
    std::vector<std::vector<Value>> terms_;
    std::vector<double> units_;
  };

  /// Only the `active` couplings, of which there are 1 to max_couplings, may differ from zero.
  Surface(const Source& source, const Model& model, Quantity quantity, std::vector<int> active);

  /// `couplings` has one value for each of the model's.
  Slice at(const std::vector<double>& couplings, bool in_field);

  /// In zero field, along the nearest of rough_directions().
  Slice roughly_at(const std::vector<double>& couplings);

  /// Couplings in all directions, each set about as strong as the plain chain's J = 1.
  std::vector<std::vector<double>> rough_directions();

  /// The angle between two of those near these couplings, and that between any two sets of couplings.
  [[nodiscard]] double rough_step(const std::vector<double>& couplings) const;
  [[nodiscard]] double angle_between(const std::vector<double>& a, const std::vector<double>& b) const;

 private:
  /// Hyperspherical angles in steps of the grid, and last the index of the power of the field.
  using Node = std::vector<int>;

  struct Polar {
    double size;
    std::vector<double> steps;
  };

  [[nodiscard]] Polar polar(const std::vector<double>& couplings) const;
  [[nodiscard]] int stride_at(const Polar& place) const;
  [[nodiscard]] Slice blank(double size) const;
  [[nodiscard]] std::vector<double> direction(const Node& node) const;
  [[nodiscard]] int field_power(int term) const;
  [[nodiscard]] std::vector<Value> tabulate(const Node& node) const;
  [[nodiscard]] std::vector<Value> interpolate(const Polar& place, int term);
  void provide(const std::vector<Node>& nodes);
  /// Adds the directions between those neighbours that differ most.
  void refine(std::vector<Node>& circle);

  const Source& source_;
  const Model& model_;
  Quantity quantity_;
  std::vector<int> active_;
  /// What makes each active coupling as strong as the plain chain's.
  std::vector<double> strengths_;
  /// The size of each term for free spins.
  std::vector<double> units_;
  int steps_per_turn_;
  int rough_stride_;
  std::set<int> refined_;
  std::map<Node, std::vector<Value>> tables_;
};

}  // namespace htseries::analysis
