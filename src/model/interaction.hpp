#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "algebra/rational.hpp"

namespace htseries::model {

constexpr int max_dimension = 3;

/// Whole cells along each lattice vector; zero beyond the model's dimension.
using Offset = std::array<int, max_dimension>;

inline Offset operator+(const Offset& a, const Offset& b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }
inline Offset operator-(const Offset& a) { return {-a[0], -a[1], -a[2]}; }
inline Offset operator-(const Offset& a, const Offset& b) { return a + -b; }

/// A site of the infinite lattice.
struct Site {
  int index = 0;
  Offset cell{};

  auto operator<=>(const Site& other) const = default;
};

/// A site of cell 0, and any site.
struct Pair {
  int from = 0;
  Site to{};

  auto operator<=>(const Pair& other) const = default;
};

enum class SpinAxis { x, y, z };

inline char letter_of(SpinAxis axis) { return "xyz"[static_cast<int>(axis)]; }

/// SpinMatrix::tensor(spin, rank, rank - weight), which raises S^z by `weight`. Rank 0 is 1, and rank 1 is S^+, -2 S^z
/// and -2 S^- for the weights 1, 0 and -1.
struct Tensor {
  int rank = 0;
  int weight = 0;

  auto operator<=>(const Tensor& other) const = default;
};

struct ComplexRational {
  Rational real;
  Rational imaginary{};

  ComplexRational& operator+=(const ComplexRational& other);
  ComplexRational operator*(const ComplexRational& other) const;
  auto operator<=>(const ComplexRational& other) const = default;
};

/// A sum of products with one tensor for each of some sites. No coefficient is zero.
using LocalOperator = std::map<std::vector<Tensor>, ComplexRational>;

/// A . B.
const LocalOperator& heisenberg_exchange();

/// A term of H: coupling * factor * op, in every cell. The order of the sites matters.
struct Interaction {
  std::vector<Site> sites;
  LocalOperator op;
  int coupling = 0;
  Rational factor = 1;
  /// The operator's name in a model file. Empty for Heisenberg exchange, a ring, and any term that is derived.
  std::string form{};

  auto operator<=>(const Interaction& other) const = default;
};

/// The same term, seen from its site order[0] in cell 0 and with its sites in that order.
Interaction reordered(const Interaction& term, const std::vector<int>& order);

/// Equal for all ways to write one term.
Interaction normal_form(const Interaction& term);

}  // namespace htseries::model
