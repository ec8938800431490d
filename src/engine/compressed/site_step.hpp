#pragma once

#include "engine/compressed/trace_table.hpp"
#include "engine/tasks.hpp"

namespace htseries::engine::compressed {

/// Takes a table over one site: one from the right to the cut before it, or one from the left to the cut after it.
/// The site is marked if the two kinds differ in their marks.
class SiteStep {
 public:
  enum class Direction { leftwards, rightwards };

  /// For tables of the shape of `from`. The site's trace has the product of `inserted` in it.
  SiteStep(const Automaton& automaton, Direction direction, const TraceTable& from, const TraceTable::Kind& to,
           const std::vector<SiteOperator>& inserted, const MatrixAlgebra& modulus, Recoupling& constants);

  /// `packed` has the weights of the unmarked arrows over the site, transposed for a step rightwards.
  TraceTable operator()(const TraceTable& from, const std::vector<PackedMatrix>& packed, const Poll& poll) const;

 private:
  /// One product of a block with the weights of an arrow.
  struct Move {
    TraceTable::Block block;
    int arrow;
  };

  /// A block of the result, before the weights of its rows are applied: a sum of multiples of moves.
  struct Sum {
    TraceTable::Block block;
    std::vector<std::pair<int, Entry>> moves;
  };

  /// What a band gives along one arrow of its rows.
  struct Output {
    int arrow;
    int band;
    std::vector<Sum> sums;
  };

  struct Plan {
    std::vector<Move> moves;
    std::vector<Output> outputs;
  };

  void add_band(ConstView band, const Plan& plan, const std::vector<PackedMatrix>& packed, TraceTable& to) const;

  const Automaton& automaton_;
  const MatrixAlgebra& modulus_;
  bool leftwards_;
  int cut_;
  TraceTable::Kind kind_;
  /// For each band.
  std::vector<Plan> plans_;
};

}  // namespace htseries::engine::compressed
