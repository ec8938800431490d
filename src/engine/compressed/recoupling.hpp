#pragma once

#include <memory>

#include "engine/compressed/site_algebra.hpp"

namespace htseries::engine::compressed {

/// The constants of a symmetry modulo a prime. A step over a site, from [A]^a to [A t]^total, is a Triad with the
/// letter t. Values are remembered, so an object serves one thread.
class Recoupling {
 public:
  /// A part of an operator times a tensor.
  struct Coupled {
    int letter;
    int charge;
    Residue factor;
  };

  explicit Recoupling(const algebra::Modulus& modulus) : modulus_(modulus) {}
  virtual ~Recoupling() = default;
  static std::unique_ptr<Recoupling> of(Rotations rotations, const algebra::Modulus& modulus);

  [[nodiscard]] const algebra::Modulus& modulus() const { return modulus_; }
  const SiteAlgebra& site(int twice_spin) { return sites_.try_emplace(twice_spin, twice_spin, modulus_).first->second; }

  /// An operator of this charge that adds `weight` to S^z, times the tensor, as a sum of coupled ones.
  virtual std::vector<Coupled> coupled(int charge, int weight, const Tensor& tensor) = 0;

  /// With left = (j1, s1, j1') and right = (j2, s2, j2'): the share of [[A^j1 B^j2]^J t^s]^J' in
  /// [[A t^s1]^j1' [B t^s2]^j2']^J', where whole = (J, s, J') and both t act on one site of this spin. Each operator
  /// must exist.
  virtual Residue product(int twice_spin, const Triad& left, const Triad& right, const Triad& whole) = 0;

  /// The share of the trace of [A B]^before in that of [[A t] [B t']]^after. Of a multiplet, the component of weight
  /// zero is traced.
  virtual Residue trace(SiteTrace& site, const Triad& left, const Triad& right, int before, int after) = 0;

  /// [A^a B^b]^total over [B A]^total, if A and B commuted.
  virtual Residue exchange_factor(const Triad& triad) = 0;

  /// The commutator's part of the trace of M A B, over that of [A B]^0, for an A of this charge.
  virtual Residue commutator_factor(int charge) = 0;

 private:
  algebra::Modulus modulus_;
  std::map<int, SiteAlgebra> sites_;
};

/// That of SU(2).
std::unique_ptr<Recoupling> spin_recoupling(const algebra::Modulus& modulus);

}  // namespace htseries::engine::compressed
