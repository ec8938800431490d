#pragma once

#include <array>
#include <string>
#include <vector>

#include "algebra/polynomial.hpp"
#include "config/model_file.hpp"

namespace htseries::model {

constexpr int max_dimension = 3;
constexpr int max_sites = 256;
constexpr int max_bonds = 4096;
constexpr int max_offset = 32;
constexpr int max_twice_spin = 15;
constexpr int max_order = 200;
constexpr int max_field_order = 16;

/// Whole cells along each lattice vector; zero beyond the model's dimension.
using Offset = std::array<int, max_dimension>;

inline Offset operator+(const Offset& a, const Offset& b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }
inline Offset operator-(const Offset& a) { return {-a[0], -a[1], -a[2]}; }
inline Offset operator-(const Offset& a, const Offset& b) { return a + -b; }

/// coupling * factor * S(from, r) . S(to, r + offset), for every cell r.
struct Bond {
  int from = 0;
  int to = 0;
  Offset offset{};
  int coupling = 0;
  Rational factor = 1;
};

/// A Heisenberg model on a lattice, or a molecule if its dimension is 0.
struct Model {
  int dimension = 0;
  std::vector<int> twice_spins;
  std::vector<Bond> bonds;
  std::vector<std::string> couplings;

  [[nodiscard]] int sites() const { return static_cast<int>(twice_spins.size()); }
  [[nodiscard]] int variables() const { return static_cast<int>(couplings.size()); }
};

/// The highest powers of beta J and of the field in ln Z. The second is even.
struct Orders {
  int beta = 0;
  int field = 2;

  bool operator==(const Orders& other) const = default;
};

/// Checks the physics of a model file, and throws InputError at the first fault.
Model validate(const config::ModelFile& file);

/// The file's orders, checked. A given `order` or `field_order` comes from the command line, and wins.
Orders validate_orders(const config::ModelFile& file, std::optional<std::int64_t> order,
                       std::optional<std::int64_t> field_order);

Model parse_model(const std::string& text, const std::string& name);

/// The model as a model file without orders, which parse_model reads back.
std::string to_toml(const Model& model);

/// Equal for files that differ only in layout, or in the order and direction of their bonds.
Word fingerprint(const Model& model);

/// "1/2", "1", "3/2", ...
std::string spin_text(int twice_spin);

/// The least common denominator of the bonds' factors.
Integer factor_denominator(const Model& model);

}  // namespace htseries::model

namespace htseries {
using model::Model;
using model::Orders;
}  // namespace htseries
