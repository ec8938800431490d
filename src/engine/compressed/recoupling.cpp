#include "engine/compressed/recoupling.hpp"

namespace htseries::engine::compressed {
namespace {

/// Where charges add, a multiplet has one member, and the constants are those of a site's own algebra.
class AbelianRecoupling final : public Recoupling {
 public:
  AbelianRecoupling(Rotations rotations, const algebra::Modulus& modulus)
      : Recoupling(modulus), charges_(rotations, 0) {}

  std::vector<Coupled> coupled(int /*charge*/, int weight, const Tensor& tensor) override {
    return {{charges_.letter_of(tensor), charges_.of_weight(weight + tensor.weight), 1}};
  }

  Residue product(int twice_spin, const Triad& left, const Triad& right, const Triad& whole) override {
    const Tensor a = charges_.tensor_of(left.b);
    const Tensor b = charges_.tensor_of(right.b);
    const Tensor both = charges_.tensor_of(whole.b);
    if (a.weight + b.weight != both.weight) return 0;
    const std::size_t letters = charges_.letters(twice_spin);
    auto& known = products_[twice_spin];
    known.resize(letters * letters * (twice_spin + 1), not_yet);
    Residue& value = known[(both.rank * letters + left.b) * letters + right.b];
    if (value == not_yet) value = site(twice_spin).product(a, b, both.rank);
    return value;
  }

  Residue trace(SiteTrace& site, const Triad& left, const Triad& right, int /*before*/, int /*after*/) override {
    const std::size_t letters = charges_.letters(site.twice_spin());
    site.remembered().resize(letters * letters, not_yet);
    Residue& value = site.remembered()[left.b * letters + right.b];
    if (value == not_yet) value = site(charges_.tensor_of(left.b), charges_.tensor_of(right.b));
    return value;
  }

  Residue exchange_factor(const Triad& /*triad*/) override { return 1; }
  Residue commutator_factor(int charge) override { return modulus().of(Rational(charge, 2)); }

 private:
  Charges charges_;
  std::map<int, std::vector<Residue>> products_;
};

}  // namespace

std::unique_ptr<Recoupling> Recoupling::of(Rotations rotations, const algebra::Modulus& modulus) {
  if (rotations == Rotations::su2) return spin_recoupling(modulus);
  return std::make_unique<AbelianRecoupling>(rotations, modulus);
}

}  // namespace htseries::engine::compressed
