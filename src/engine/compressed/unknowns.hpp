#pragma once

#include "engine/compressed/site_algebra.hpp"
#include "engine/engine.hpp"

namespace htseries::engine::compressed {

/// For each series, its polynomials of the orders 0, 1, ...
using SeriesList = std::vector<std::vector<Polynomial>>;

/// The correlation of one component of two spins is that of `source` on one and `sink` on the other. Each has a charge.
struct Probe {
  SiteOperator source;
  SiteOperator sink;
};

/// Stands for a class of pairs: a site of the cell, and that so many places to its left.
struct PairPlace {
  int site;
  int distance;
  model::Pair representative;
  int members;
};

/// The series that a run has to find, and the way to them. A unit gives their values, order after order and one series
/// after the other.
struct Unknowns {
  enum class Way {
    /// The cumulants of a cell, for each even power of a conserved field.
    field_powers,
    /// The coefficients of 1, t^2, t^4, ... in the numerators of limit::ClosedForm, of a cell.
    field_points,
    /// For each kind, each class of pairs.
    pairs,
    /// As field_powers up to h^2, which is the sum of all pairs' responses.
    summed_responses,
  };

  /// The model must outlive this.
  Unknowns(const SpinModel& of_model, const Wanted& wanted);

  /// The same way to a lower order.
  [[nodiscard]] Unknowns to_order(int lower) const;

  [[nodiscard]] bool has_source() const { return !kinds.empty() && kinds.back() == Channel::Kind::response; }
  /// Of the automaton. The source counts as a power of H.
  [[nodiscard]] int levels() const { return has_source() ? order / 2 + 1 : (order + 1) / 2; }
  [[nodiscard]] int series() const;

  /// What makes a polynomial whole.
  [[nodiscard]] Integer scale(int index, int n) const;

  /// Those that the run gives. But for Way::field_points, each is one series.
  [[nodiscard]] std::vector<Channel> channels() const;
  /// It leaves out the pairs that vanish.
  [[nodiscard]] Cumulants cumulants_of(const SeriesList& found) const;

  const SpinModel* model;
  int order;
  int field_order;
  Way way = Way::field_powers;
  Rotations rotations;

  /// Only for the two ways with pairs, which are listed by falling site and rising distance.
  std::vector<Channel::Kind> kinds;
  std::vector<PairPlace> pairs;
  Probe probe;
};

}  // namespace htseries::engine::compressed
