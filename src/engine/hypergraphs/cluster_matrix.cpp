#include "engine/hypergraphs/cluster_matrix.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <cmath>
#include <set>

#include "model/spin_matrix.hpp"

namespace htseries::engine::hypergraphs {
namespace {

double squared_norm(const std::vector<int>& twice_spins, int state) {
  double norm = 1;
  for (const int twice_spin : twice_spins) {
    for (int k = state % (twice_spin + 1); k > 0; --k) norm *= norm_ratio(twice_spin, k);
    state /= twice_spin + 1;
  }
  return norm;
}

using Row = std::vector<SparseRows::Entry>;

/// Adds one edge to every row, whose first entry is the diagonal with a value of its own.
void add_edge(const Edge& edge, const LinkMatrices::Matrix& link, ClusterMatrix& matrix, std::vector<Row>& rows,
              std::vector<double>& sizes) {
  std::vector<std::uint32_t> first_values;
  for (const auto& entries : link.rows) {
    first_values.push_back(static_cast<std::uint32_t>(matrix.values.size()));
    for (const auto& entry : entries) {
      auto& value = matrix.values.emplace_back(2 * matrix.couplings.size());
      for (const auto& [coupling, part] : entry.parts) {
        const auto at = std::ranges::find(matrix.couplings, coupling) - matrix.couplings.begin();
        value[2 * at] = (part.real * matrix.denominator).whole();
        value[2 * at + 1] = (part.imaginary * matrix.denominator).whole();
        matrix.is_real = matrix.is_real && part.imaginary.is_zero();
      }
    }
  }
  std::vector<int> spread{0};
  for (int port = 0; port < edge.arity; ++port) {
    const std::size_t before = spread.size();
    for (std::size_t i = 0; i < before * matrix.twice_spins[edge.sites[port]]; ++i)
      spread.push_back(spread[i] + matrix.strides[edge.sites[port]]);
  }
  for (int state = 0; state < matrix.states; ++state) {
    int local = 0;
    for (int port = edge.arity - 1; port >= 0; --port)
      local = local * (matrix.twice_spins[edge.sites[port]] + 1) + matrix.digit(state, edge.sites[port]);
    for (std::uint32_t value = first_values[local]; const auto& entry : link.rows[local]) {
      sizes[state] += entry.size;
      if (entry.column != local) {
        rows[state].push_back({static_cast<std::uint32_t>(state - spread[local] + spread[entry.column]), value});
      } else {
        for (std::size_t i = 0; i < 2 * matrix.couplings.size(); i += 2)
          matrix.values[state][i] += matrix.values[value][i];
      }
      ++value;
    }
  }
}

std::vector<ClusterMatrix::Sector> sectors_of(const std::vector<Row>& rows) {
  boost::disjoint_sets_with_storage<> joined(rows.size());
  for (std::size_t state = 0; state < rows.size(); ++state) {
    for (const auto& entry : rows[state]) joined.union_set(state, std::size_t{entry.column});
  }
  std::map<std::size_t, std::vector<int>> members;
  std::vector<std::uint32_t> places(rows.size());
  for (std::size_t state = 0; state < rows.size(); ++state) {
    auto& states = members[joined.find_set(state)];
    places[state] = static_cast<std::uint32_t>(states.size());
    states.push_back(static_cast<int>(state));
  }
  std::vector<ClusterMatrix::Sector> sectors;
  for (auto& [root, states] : members) {
    SparseRows sparse;
    for (const int state : states) {
      for (const auto& [column, value] : rows[state]) sparse.entries.push_back({places[column], value});
      sparse.ends.push_back(sparse.entries.size());
    }
    sectors.push_back({std::move(states), std::move(sparse)});
  }
  return sectors;
}

}  // namespace

// A tensor has one diagonal, so a product of tensors takes each state to at most one other.
const LinkMatrices::Matrix& LinkMatrices::operator()(int kind) {
  const auto [known, is_new] = known_.try_emplace(kind);
  Matrix& matrix = known->second;
  if (!is_new) return matrix;
  const LinkKind& link = links_.kinds()[kind];
  int states = 1;
  for (const int twice_spin : link.twice_spins) states *= twice_spin + 1;
  std::map<std::pair<int, model::Tensor>, model::SpinMatrix> tensors;
  const auto tensor_of = [&](int twice_spin, const model::Tensor& tensor) -> const model::SpinMatrix& {
    const std::pair key(twice_spin, tensor);
    if (!tensors.contains(key))
      tensors.emplace(key, model::SpinMatrix::tensor(twice_spin, tensor.rank, tensor.rank - tensor.weight));
    return tensors.at(key);
  };
  std::map<std::pair<int, int>, std::map<int, model::ComplexRational>> sums;
  for (const auto& [coupling, op] : link.operators) {
    for (const auto& [product, coefficient] : op) {
      for (int row = 0; row < states; ++row) {
        Rational element = 1;
        int column = 0;
        for (int port = 0, stride = 1; port < link.arity() && !element.is_zero(); ++port) {
          const int size = link.twice_spins[port] + 1;
          const int to = row / stride % size;
          const int from = to + product[port].weight;
          element *= from >= 0 && from < size ? tensor_of(size - 1, product[port])(to, from) : Rational();
          column += from * stride;
          stride *= size;
        }
        if (element.is_zero()) continue;
        model::ComplexRational& sum = sums[{row, column}][coupling];
        sum.real += element * coefficient.real;
        sum.imaginary += element * coefficient.imaginary;
      }
    }
  }
  matrix.rows.resize(states);
  for (auto& [place, parts] : sums) {
    std::erase_if(parts, [](const auto& part) { return part.second == model::ComplexRational{}; });
    double size = 0;
    for (const auto& [coupling, part] : parts) {
      size += std::hypot(part.real.to_double(), part.imaginary.to_double());
      matrix.denominator = lcm(matrix.denominator, lcm(part.real.denominator(), part.imaginary.denominator()));
    }
    size *= std::sqrt(squared_norm(link.twice_spins, place.first) / squared_norm(link.twice_spins, place.second));
    if (!parts.empty()) matrix.rows[place.first].push_back({place.second, std::move(parts), size});
  }
  return matrix;
}

ClusterMatrix::ClusterMatrix(const Hypergraph& cluster, LinkMatrices& matrices) {
  const Hypergraph whole = cluster.with_own_terms(matrices.links(), 1);
  for (const int colour : whole.colours) {
    twice_spins.push_back(matrices.links().twice_spin(colour));
    strides.push_back(states);
    states *= twice_spins.back() + 1;
  }
  std::set<int> used;
  for (const Edge& edge : whole.edges) {
    denominator = lcm(denominator, matrices(edge.kind).denominator);
    for (const auto& [coupling, op] : matrices.links().kinds()[edge.kind].operators) used.insert(coupling);
  }
  couplings.assign(used.begin(), used.end());
  if (couplings.empty()) couplings = {0};

  values.assign(states, std::vector<Integer>(2 * couplings.size()));
  std::vector<Row> rows(states);
  for (std::uint32_t state = 0; state < rows.size(); ++state) rows[state].push_back({state, state});
  std::vector<double> sizes(states, 1e-300);
  for (const Edge& edge : whole.edges) add_edge(edge, matrices(edge.kind), *this, rows, sizes);
  for (const Row& row : rows) longest_row = std::max(longest_row, row.size());
  const double log2_denominator = denominator.bits() < 1000 ? std::log2(denominator.to_double()) : denominator.bits();
  log2_norm = std::max(0.0, std::log2(std::ranges::max(sizes)) + log2_denominator);
  require(std::isfinite(log2_norm), "the terms' factors are within the range of doubles");
  sectors = sectors_of(rows);
}

}  // namespace htseries::engine::hypergraphs
