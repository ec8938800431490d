#pragma once

#include <array>
#include <cstdint>

#include "model/interaction.hpp"
#include "model/spin_matrix.hpp"

namespace htseries::engine::hashed {

/// A basis state of a doubled site, which is an operator of the site. Letter 0 is the singlet, or the identity.
using Letter = std::uint8_t;

/// In the field, up to its order.
using FieldSeries = std::vector<Rational>;

enum class Basis {
  /// 1 and the Pauli matrices, if all spins are 1/2. The six permutations of the axes exchange them.
  pauli,
  /// The spherical tensors, with letter s (s + 1) + q for rank s and weight q, for Heisenberg exchange. They conserve
  /// S^z, and the adjoint exchanges q with -q.
  spherical,
  /// Their real parts for q >= 0 and their imaginary parts for q < 0, for any term.
  hermitian,
};

/// An orthogonal basis of one site's operators.
class Alphabet {
 public:
  /// `max_rank` cuts off letters that cannot occur.
  Alphabet(int twice_spin, Basis basis, int max_rank, int field_order);

  [[nodiscard]] Basis basis() const { return basis_; }
  [[nodiscard]] int size() const { return static_cast<int>(operators_.size()); }

  /// Whether the letter commutes with S^z.
  [[nodiscard]] bool is_diagonal(Letter letter) const { return family_[letter] == 0; }

  /// A letter times factor, or times i factor.
  struct Part {
    Letter letter;
    Rational factor;
    bool imaginary;
  };

  // These two need letters that are Hermitian.
  [[nodiscard]] std::vector<Part> parts_of(const model::Tensor& tensor) const;
  [[nodiscard]] std::vector<Part> product(Letter left, Letter right) const;

  /// S . S' on a spherical letter of this site and one of another. Only the terms that keep a string Hermitian are
  /// listed; the others cancel in a power of H.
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
  /// Of (-i)^turns times the matrix.
  [[nodiscard]] std::vector<Part> parts_of(const model::SpinMatrix& matrix, int turns) const;
  void orthogonalise(int field_order);

  int twice_spin_;
  Basis basis_;

  /// Real matrices. A Hermitian letter of a negative family is -i times its matrix.
  std::vector<model::SpinMatrix> operators_;
  std::vector<model::SpinMatrix> adjoints_;
  std::vector<int> ranks_;

  /// The weight q. Letters of different families stay orthogonal in a field.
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
/// Only the identity unless H is isotropic.
SpinSymmetries spin_symmetries(Basis basis, bool isotropic, int letters);

}  // namespace htseries::engine::hashed
