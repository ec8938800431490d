#pragma once

#include "engine/hashed/terms.hpp"
#include "model/cluster.hpp"

namespace htseries::engine::hashed {

/// A cluster's H and field as tables of whole numbers.
struct ClusterTables : model::Cluster {
  ClusterTables(model::Cluster whole, const Orders& wanted);

  /// Bits of a key, for a cluster of this many sites.
  static double key_bits(const SpinModel& model, const Orders& orders, double sites);

  [[nodiscard]] int levels() const { return (orders.beta + 1) / 2; }
  [[nodiscard]] int variables() const { return molecule.variables(); }
  [[nodiscard]] const Alphabet& alphabet(int site) const { return alphabets[species[site]]; }

  /// Whether amplitudes fit 64 bits, sums of their products 128 bits, and a monomial 56 bits.
  [[nodiscard]] bool fits_machine_words() const;

  /// A letter holds factor * field_variable^power of an orthogonal operator of lower rank.
  struct Lowering {
    Letter letter;
    int power;
    Integer factor;
  };

  Orders orders;
  std::vector<Alphabet> alphabets;
  std::vector<int> species;
  int letters = 0;
  SpinSymmetries symmetries;

  /// The tables' common denominator.
  Integer scale = 1;
  std::vector<TermTable> tables;
  std::vector<PlacedTerm> terms;

  /// A series in h, chosen so that the lowerings are whole and small.
  FieldSeries field_variable;

  /// By species * letters + letter.
  std::vector<std::vector<Lowering>> lowerings;

 private:
  void tabulate_terms();
  void tabulate_field(bool pauli);
};

}  // namespace htseries::engine::hashed
