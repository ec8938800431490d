#pragma once

#include <array>
#include <cstdint>

#include "model/spin_matrix.hpp"

namespace htseries::engine::hashed {

/// A basis state of a doubled site, which is an operator of the site. Letter 0 is the singlet, or the identity.
using Letter = std::uint8_t;

/// In the field, up to its order.
using FieldSeries = std::vector<Rational>;

/// An orthogonal basis of one site's operators.
///
/// If all spins are 1/2 it is 1 and the Pauli matrices, which the six permutations of the axes exchange. Otherwise it
/// is the spherical tensors, with letter s (s + 1) + q for rank s and weight q; they conserve S^z, and the adjoint
/// exchanges q with -q.
class Alphabet {
 public:
  /// `max_rank` cuts off letters that cannot occur.
  Alphabet(int twice_spin, bool pauli, int max_rank, int field_order);

  [[nodiscard]] int size() const { return static_cast<int>(operators_.size()); }

  /// Whether the letter commutes with S^z.
  [[nodiscard]] bool is_diagonal(Letter letter) const { return family_[letter] == 0; }

  /// S . S' on a letter of this site and one of another. Only the terms that keep a string Hermitian are listed; the
  /// others cancel in a power of H.
  struct Move {
    Letter first;
    Letter second;
    Rational factor;
  };
  [[nodiscard]] std::vector<Move> exchange(Letter letter, const Alphabet& other, Letter other_letter) const;

  // In a field the product of two operators is tr(A^+ e^(h S^z / 2) B e^(h S^z / 2)), and the letters are no longer
  // orthogonal. Gram and Schmidt's process makes letter a the sum of share(a, b) times orthogonal operators b <= a.

  [[nodiscard]] const FieldSeries& share(Letter a, Letter b) const { return shares_[a][b]; }

  /// The square of orthogonal operator b. That of letter 0 is the free spin's Z.
  [[nodiscard]] const FieldSeries& norm(Letter b) const { return norms_[b]; }

 private:
  using Expansion = std::vector<std::pair<Letter, Rational>>;

  [[nodiscard]] Expansion expand(const model::SpinMatrix& matrix, int family) const;
  void orthogonalise(int field_order);

  int twice_spin_;
  bool pauli_;
  std::vector<model::SpinMatrix> operators_;
  std::vector<model::SpinMatrix> adjoints_;
  std::vector<int> ranks_;

  /// Letters of different families stay orthogonal in a field.
  std::vector<int> family_;

  /// S^-, S^z and S^+ times each letter.
  std::vector<std::array<Expansion, 3>> products_;
  std::vector<std::vector<FieldSeries>> shares_;
  std::vector<FieldSeries> norms_;
};

/// Permutations of the letters, indexed by letter.
using LetterMaps = std::vector<std::vector<Letter>>;

struct SpinSymmetries {
  /// The group that leaves H^m as it is.
  LetterMaps all;

  /// Its subgroup that leaves the field as it is.
  LetterMaps in_field;

  /// One element of each coset of that subgroup.
  LetterMaps frames;
};
SpinSymmetries spin_symmetries(bool pauli, int letters);

}  // namespace htseries::engine::hashed
