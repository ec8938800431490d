#include <array>
#include <unordered_map>

#include "engine/compressed/recoupling.hpp"

namespace htseries::engine::compressed {
namespace {

bool allowed(const Triad& triad) {
  return triad.total >= std::abs(triad.a - triad.b) && triad.total <= triad.a + triad.b;
}

/// The component of b that goes with component `of_a` in component `of_total`, or -1.
int partner(const Triad& triad, int of_total, int of_a) {
  const int of_b = of_total + triad.a + triad.b - triad.total - of_a;
  return of_b >= 0 && of_b <= 2 * triad.b ? of_b : -1;
}

/// Component k of a multiplet is F^k v, with v its highest weight and F the lowering operator, so all constants are
/// rational. A site's letters are t^s, s = 0 to 2S, with highest weight (S^+)^s.
class SpinRecoupling final : public Recoupling {
 public:
  explicit SpinRecoupling(const algebra::Modulus& modulus) : Recoupling(modulus), modulus_(modulus) {}

  std::vector<Coupled> coupled(int charge, int weight, const Tensor& tensor) override;
  Residue product(int twice_spin, const Triad& left, const Triad& right, const Triad& whole) override;
  Residue trace(SiteTrace& site, const Triad& left, const Triad& right, int before, int after) override;
  Residue exchange_factor(const Triad& triad) override {
    return table(triad).couple[0][triad.a + triad.b - triad.total];
  }
  Residue commutator_factor(int spin) override;

 private:
  /// Both are indexed [component of the total][component of a].
  struct Table {
    std::vector<std::vector<Residue>> couple;
    std::vector<std::vector<Residue>> uncouple;
  };
  using Triads = std::array<Triad, 3>;
  struct Hash {
    std::size_t operator()(const Triad& triad) const {
      return (triad.a * std::size_t{61} + triad.b) * 67 + triad.total;
    }
    std::size_t operator()(const Triads& all) const {
      return ((*this)(all[0]) * 1000003 + (*this)(all[1])) * 1000033 + (*this)(all[2]);
    }
  };

  const Table& table(const Triad& triad);
  [[nodiscard]] Residue norm(int spin, int component) const;
  Residue site_product(int twice_spin, const Triad& ranks);
  Residue site_trace(SiteTrace& site, const Triad& ranks);
  Residue nine_j(const Triad& left, const Triad& right, const Triad& whole);

  algebra::Modulus modulus_;
  std::unordered_map<Triad, Table, Hash> tables_;
  std::map<std::pair<int, Triad>, Residue> site_products_;
  std::unordered_map<Triads, Residue, Hash> nine_js_;
};

// E F^k v = k (2j - k + 1) F^(k-1) v, and E is the adjoint of F.
Residue SpinRecoupling::norm(int spin, int component) const {
  Residue result = 1;
  for (int k = 1; k <= component; ++k) result = modulus_.multiply(result, k * (2 * spin - k + 1));
  return result;
}

const SpinRecoupling::Table& SpinRecoupling::table(const Triad& triad) {
  const auto [entry, is_new] = tables_.try_emplace(triad);
  Table& table = entry->second;
  if (!is_new) return table;
  const int drop = triad.a + triad.b - triad.total;
  table.couple.assign(2 * triad.total + 1, std::vector<Residue>(2 * triad.a + 1));
  auto& highest = table.couple[0];  // which E sends to zero
  highest[0] = 1;
  for (int i = 0; i < drop; ++i) {
    const Residue ratio = modulus_.divide((drop - i) * (2 * triad.b - drop + i + 1), (i + 1) * (2 * triad.a - i));
    highest[i + 1] = modulus_.negate(modulus_.multiply(highest[i], ratio));
  }
  for (int k = 1; k <= 2 * triad.total; ++k) {
    for (int i = 0; i <= 2 * triad.a; ++i) {
      if (partner(triad, k, i) < 0) continue;
      table.couple[k][i] = modulus_.add(table.couple[k - 1][i], i > 0 ? table.couple[k - 1][i - 1] : 0);
    }
  }
  // The coupled states are orthogonal, so the inverse is the transpose with the norms put in.
  table.uncouple = table.couple;
  for (int k = 0; k <= 2 * triad.total; ++k) {
    auto& row = table.uncouple[k];
    Residue length = 0;
    for (int i = 0; i <= 2 * triad.a; ++i) {
      if (row[i] == 0) continue;
      row[i] = modulus_.multiply(row[i], norm(triad.a, i), norm(triad.b, partner(triad, k, i)));
      length = modulus_.add(length, modulus_.multiply(row[i], table.couple[k][i]));
    }
    const Residue scale = modulus_.inverse(length);
    for (Residue& value : row) value = modulus_.multiply(value, scale);
  }
  return table;
}

std::vector<Recoupling::Coupled> SpinRecoupling::coupled(int charge, int weight, const Tensor& tensor) {
  std::vector<Coupled> parts;
  const int sum = weight + tensor.weight;
  for (int total = std::max(std::abs(sum), std::abs(charge - tensor.rank)); total <= charge + tensor.rank; ++total)
    parts.push_back({tensor.rank, total, table({charge, tensor.rank, total}).uncouple[total - sum][charge - weight]});
  return parts;
}

/// c in [t^a t^b]^total = c t^total, read from the highest weight.
Residue SpinRecoupling::site_product(int twice_spin, const Triad& ranks) {
  const auto [entry, is_new] = site_products_.try_emplace({twice_spin, ranks});
  const int drop = ranks.a + ranks.b - ranks.total;
  for (int i = 0; is_new && i <= drop; ++i) {
    const Residue term = site(twice_spin).product({ranks.a, ranks.a - i}, {ranks.b, ranks.b - drop + i}, ranks.total);
    entry->second = modulus_.add(entry->second, modulus_.multiply(table(ranks).couple[0][i], term));
  }
  return entry->second;
}

/// Of [t^a t^b]^total, in the component of weight zero.
Residue SpinRecoupling::site_trace(SiteTrace& site, const Triad& ranks) {
  const std::size_t letters = site.twice_spin() + 1;
  site.remembered().resize(2 * letters * letters * letters, not_yet);
  Residue& sum = site.remembered()[(ranks.total * letters + ranks.a) * letters + ranks.b];
  if (sum != not_yet) return sum;
  sum = 0;
  for (int weight = -std::min(ranks.a, ranks.b); weight <= std::min(ranks.a, ranks.b); ++weight) {
    sum = modulus_.add(sum, modulus_.multiply(table(ranks).couple[ranks.total][ranks.a - weight],
                                              site({ranks.a, weight}, {ranks.b, -weight})));
  }
  return sum;
}

/// Expands the highest weight of [[A t]^j1' [B t']^j2']^J' into components, and projects it on [[A B]^J [t t']^s]^J'.
Residue SpinRecoupling::nine_j(const Triad& left, const Triad& right, const Triad& whole) {
  const auto [entry, is_new] = nine_js_.try_emplace({left, right, whole});
  if (!is_new) return entry->second;
  const Triad outer{left.total, right.total, whole.total};
  const Triad states{left.a, right.a, whole.a};
  const Triad letters{left.b, right.b, whole.b};
  const auto& [left_table, right_table, states_table, letters_table] =
      std::tie(table(left), table(right), table(states), table(letters));
  const auto& outer_row = table(outer).couple[0];
  const auto& whole_row = table(whole).uncouple[0];
  Residue sum = 0;
  for (int l = 0, r = partner(outer, 0, 0); r >= 0; ++l, --r) {
    for (int t = 0; t <= 2 * left.b; ++t) {
      const int a = l + left.a + left.b - left.total - t;
      if (a < 0 || a > 2 * left.a) continue;
      for (int u = 0; u <= 2 * right.b; ++u) {
        const int b = r + right.a + right.b - right.total - u;
        const int ab = a + b - (states.a + states.b - states.total);
        const int tu = t + u - (letters.a + letters.b - letters.total);
        if (b < 0 || b > 2 * right.a || ab < 0 || ab > 2 * whole.a || tu < 0 || tu > 2 * whole.b) continue;
        sum = modulus_.add(
            sum, modulus_.multiply(outer_row[l], left_table.couple[l][a], right_table.couple[r][b],
                                   states_table.uncouple[ab][a], letters_table.uncouple[tu][t], whole_row[ab]));
      }
    }
  }
  return entry->second = sum;
}

Residue SpinRecoupling::product(int twice_spin, const Triad& left, const Triad& right, const Triad& whole) {
  const Triad letters{left.b, right.b, whole.b};
  if (!allowed(letters)) return 0;
  return modulus_.multiply(nine_j(left, right, whole), site_product(twice_spin, letters));
}

Residue SpinRecoupling::trace(SiteTrace& site, const Triad& left, const Triad& right, int before, int after) {
  Residue sum = 0;
  const int last = std::min(before + after, left.b + right.b);
  for (int rank = std::max(std::abs(before - after), std::abs(left.b - right.b)); rank <= last; ++rank) {
    const Residue of_site = site_trace(site, {left.b, right.b, rank});
    if (of_site == 0) continue;
    const Triad whole{before, rank, after};
    sum = modulus_.add(sum, modulus_.multiply(of_site, nine_j(left, right, whole), table(whole).couple[after][before]));
  }
  return sum;
}

// tr(M [A_m, B]) = m tr(A_m B) for the component of weight m.
Residue SpinRecoupling::commutator_factor(int spin) {
  const auto& vector = table({spin, spin, 1}).couple[1];
  const auto& scalar = table({spin, spin, 0}).uncouple[0];
  Residue sum = 0;
  for (int i = 0; i <= 2 * spin; ++i)
    sum = modulus_.add(sum, modulus_.multiply(vector[i], scalar[i], modulus_.of(Rational(spin - i, 2))));
  return sum;
}

}  // namespace

std::unique_ptr<Recoupling> spin_recoupling(const algebra::Modulus& modulus) {
  return std::make_unique<SpinRecoupling>(modulus);
}

}  // namespace htseries::engine::compressed
