#pragma once

#include "algebra/echelon.hpp"
#include "engine/compressed/automaton.hpp"
#include "engine/compressed/hamiltonian.hpp"

namespace htseries::engine::compressed {

/// What is known of the products [h A]^J of a state h of H and a state A of the automaton, for one cut and charge J.
/// Each pivot, as an operator, equals minus its row of the tail.
struct Relations {
  /// [h A]^J, with A the state `index` of `sector`.
  struct Product {
    int h;
    int sector;
    int index;
  };

  std::vector<Product> pivots;
  std::vector<Product> free;

  /// Its columns are the free products, the automaton's even states and its odd states.
  PackedMatrix tail;
};

/// The states of H times the automaton, modulo the known relations. Its sectors are those of an ungraded graph, since
/// a product of two operators has no parity.
///
/// A reduced row has the columns of Relations::tail, after the top level's products, which no relation holds yet.
/// Putting these first makes them the next pivots, and leaves the older relations as they are.
class ProductSpace {
 public:
  ProductSpace(const Hamiltonian& hamiltonian, const Automaton& automaton, const SectorGraph& graph,
               const std::vector<Relations>& relations, Recoupling& constants, const MatrixAlgebra& modulus);

  [[nodiscard]] const SectorGraph& graph() const { return graph_; }
  [[nodiscard]] int free_count(int sector) const { return static_cast<int>(columns_[sector].free.size()); }
  [[nodiscard]] int state_count(int sector) const { return columns_[sector].width - columns_[sector].states_start; }

  /// The automaton's states of one parity, out of both.
  [[nodiscard]] ConstView of_parity(ConstView states, int sector, int parity) const;

  /// A state h of H times one row of states of the automaton's sector `factor`, reduced. One of the two has charge 0.
  [[nodiscard]] Matrix product_of(int h, ConstView row, int factor, int sector) const;

  /// Calls take(arrow, image) for each of graph().arrows_from(sector), with what rows of free products hold along it,
  /// reduced.
  void follow_arrows(ConstView rows, int sector, const std::function<void(int, View)>& take) const;

  /// Frees what only follow_arrows needs.
  void end_following() { weights_.clear(); }

  /// For rows of free products of sector 0: column k is their value on the empty chain, after k + 1 times N.
  [[nodiscard]] Matrix on_empty_chain(ConstView rows) const;

  /// N applied to rows of free products, reduced.
  [[nodiscard]] Matrix lowered(ConstView rows, int sector) const;

  /// The relations once each row of `basis` is known to equal its row of `values`: the even and the odd states of
  /// a larger automaton.
  [[nodiscard]] Relations with_relations(int sector, const algebra::GrowingBasis& basis,
                                         const std::array<Matrix, 2>& values) const;

 private:
  /// The products of one state of H with one sector of the automaton: columns that follow each other in a full row.
  struct Part {
    int h;
    int sector;
    int start;
  };

  /// One product of a part with the automaton's weights.
  struct Move {
    int start;
    int arrow;
  };

  /// A part of an image: a sum of multiples of moves.
  struct Sum {
    int start;
    int width;
    std::vector<std::pair<int, Entry>> moves;
  };

  struct Columns {
    std::vector<Part> parts;
    int states_start = 0;
    int width = 0;
    std::vector<Relations::Product> free;
    /// From a full row to the relations' pivots and to a reduced row, and from the free products to a full row.
    algebra::Selection pivots;
    algebra::Selection reduced;
    algebra::Selection full;
    std::vector<Move> moves;
    /// For each arrow, all parts of its tail.
    std::vector<std::vector<Sum>> sums;

    /// -1 if there is no such part.
    [[nodiscard]] int start_of(int h, int sector) const;
  };

  void lay_out(int sector, const Hamiltonian& hamiltonian);
  void plan_moves(int sector, const Hamiltonian& hamiltonian, Recoupling& constants);

  [[nodiscard]] Matrix reduced(ConstView full, int sector) const;

  const Automaton& automaton_;
  const SectorGraph& graph_;
  const std::vector<Relations>& relations_;
  const MatrixAlgebra& modulus_;
  std::vector<Columns> columns_;
  std::vector<PackedMatrix> weights_;
};

}  // namespace htseries::engine::compressed
