#include "engine/compressed/site_algebra.hpp"

namespace htseries::engine::compressed {

// S^+ has (k + 1) (2S - k) in row k, and S^- has ones.
SiteAlgebra::SiteAlgebra(int twice_spin, const algebra::Modulus& modulus)
    : size_(twice_spin + 1), modulus_(modulus), bands_(std::size_t{1} * size_ * size_, std::vector<Residue>(size_)) {
  for (int rank = 0; rank <= twice_spin; ++rank) {
    const int middle = rank * (rank + 1);
    for (int row = 0; row + rank < size_; ++row) {
      Residue& value = bands_[middle + rank][row] = 1;
      for (int k = row; k < row + rank; ++k) value = modulus.multiply(value, (k + 1) * (twice_spin - k));
    }
    for (int weight = rank - 1; weight >= -rank; --weight) {
      const Tensor above{rank, weight + 1};
      for (int row = std::max(0, -weight); row < std::min(size_, size_ - weight); ++row)
        bands_[middle + weight][row] = modulus.subtract(entry(above, row - 1), entry(above, row));
    }
  }
}

// Under the trace, a tensor meets only that of its rank and the opposite weight.
Residue SiteAlgebra::product(const Tensor& a, const Tensor& b, int rank) const {
  const int weight = a.weight + b.weight;
  if (std::abs(weight) > rank || rank >= size_) return 0;
  Residue sum = 0;
  Residue norm = 0;
  for (int row = 0; row < size_; ++row) {
    const Residue back = entry({rank, -weight}, row + weight);
    sum = modulus_.add(sum, modulus_.multiply(entry(a, row), entry(b, row + a.weight), back));
    norm = modulus_.add(norm, modulus_.multiply(entry({rank, weight}, row), back));
  }
  return modulus_.divide(sum, norm);
}

SiteTrace::SiteTrace(const SiteAlgebra& site, const std::vector<SiteOperator>& inserted)
    : site_(site), before_(site.size(), std::vector<Residue>(site.size())), between_(site.size(), 1) {
  const algebra::Modulus& modulus = site.modulus();
  for (int k = 0; k < site.size(); ++k) before_[k][k] = 1;
  for (const SiteOperator& op : inserted) {
    for (auto& row : before_) {
      std::vector<Residue> next(site.size());
      for (const auto& [tensor, coefficient] : op) {
        const Residue factor = modulus.of(coefficient);
        for (int k = std::max(0, -tensor.weight); k < std::min(site.size(), site.size() - tensor.weight); ++k) {
          next[k + tensor.weight] =
              modulus.add(next[k + tensor.weight], modulus.multiply(row[k], factor, site.entry(tensor, k)));
        }
      }
      row = std::move(next);
    }
  }
  divide(site.size());
}

SiteTrace SiteTrace::of_field_power(const SiteAlgebra& site, int power) {
  SiteTrace trace(site, std::vector<SiteOperator>(power, {{{1, 0}, Rational(-1, 2)}}));
  for (int i = 2; i <= power; ++i) trace.divide(i);
  return trace;
}

SiteTrace SiteTrace::in_field(const SiteAlgebra& site, Residue root) {
  const algebra::Modulus& modulus = site.modulus();
  SiteTrace trace(site, {});
  Residue sum = 0;
  for (int k = 0; k < site.size(); ++k) {
    const Residue weight = trace.before_[k][k] = trace.between_[k] = modulus.power(root, site.size() - 1 - k);
    sum = modulus.add(sum, modulus.multiply(weight, weight));
  }
  trace.divide(sum);
  return trace;
}

void SiteTrace::divide(Residue divisor) {
  const Residue factor = site_.modulus().inverse(divisor);
  for (auto& row : before_) {
    for (Residue& value : row) value = site_.modulus().multiply(value, factor);
  }
}

Residue SiteTrace::operator()(const Tensor& a, const Tensor& b) const {
  const algebra::Modulus& modulus = site_.modulus();
  Residue sum = 0;
  for (int k = 0; k < site_.size(); ++k) {
    const Residue both = modulus.multiply(site_.entry(a, k - a.weight), site_.entry(b, k));
    if (both != 0) sum = modulus.add(sum, modulus.multiply(both, between_[k], before_[k + b.weight][k - a.weight]));
  }
  return sum;
}

}  // namespace htseries::engine::compressed
