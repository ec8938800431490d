#pragma once

#include "analysis/multiplets.hpp"
#include "htseries/quantity.hpp"

namespace htseries::analysis {

/// The levels of a molecule at some couplings, and the thermodynamics that they give.
class Spectrum {
 public:
  /// Of its unconnected parts.
  Spectrum(std::vector<Multiplets> parts, int sites);

  /// Per site, with the error that rounding leaves. `scale` multiplies all couplings.
  [[nodiscard]] Value at(Quantity quantity, double temperature, double field, double scale = 1) const;

  /// Per site, in zero field.
  [[nodiscard]] double ground_energy() const;
  [[nodiscard]] std::size_t multiplets() const;

 private:
  std::vector<Multiplets> parts_;
  int sites_;
  /// The error of a level.
  double rounding_ = 0;
};

/// A Heisenberg model without g whose bonds join only finitely many sites.
class Molecule {
 public:
  // The most multiplets of one total spin that `auto` takes, and that can be asked for: 15 and 16 spins 1/2.
  static constexpr int usual_limit = 2100;
  static constexpr int limit = 4000;

  /// Nothing unless the model is one.
  static std::optional<Molecule> of(const SpinModel& model);

  [[nodiscard]] double largest_block() const { return largest_block_; }
  [[nodiscard]] Spectrum spectrum(const std::vector<double>& couplings) const;

 private:
  SpinModel model_;
  std::vector<std::vector<int>> parts_;
  double largest_block_ = 1;
};

}  // namespace htseries::analysis
