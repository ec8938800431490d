#include "engine/hashed/terms.hpp"

#include <algorithm>
#include <bit>
#include <map>

namespace htseries::engine::hashed {
namespace {

TermTable tabulate_exchange(const TermKind& term, const Alphabet& first, const Alphabet& second) {
  TermTable table{term.coupling, 1, 0, {}};
  std::vector<std::vector<Alphabet::Move>> exact;
  for (int a = 0; a < first.size(); ++a) {
    for (int b = 0; b < second.size(); ++b) {
      for (auto& move : exact.emplace_back(first.exchange(static_cast<Letter>(a), second, static_cast<Letter>(b))))
        table.denominator = lcm(table.denominator, (move.factor *= term.factor).denominator());
    }
  }
  std::vector<std::vector<Move<Integer>>> whole;
  for (const auto& moves : exact) {
    auto& row = whole.emplace_back();
    Integer sum;
    for (const auto& [a, b, factor] : moves)
      sum += abs(row.emplace_back(Move<Integer>{{a, b}, (factor * table.denominator).whole()}).factor);
    table.growth = std::max(table.growth, sum);
  }
  table.moves = [rows = std::move(whole), size = second.size()](const Letters& letters) {
    return rows[letters[0] * size + letters[1]];
  };
  return table;
}

/// The term as a sum of strings. Their coefficients are real, since both are Hermitian.
std::map<Letters, Rational> strings_of(const TermKind& term, const std::vector<const Alphabet*>& alphabets) {
  std::map<Letters, model::ComplexRational> sum;
  std::vector<std::map<model::Tensor, std::vector<Alphabet::Part>>> known(alphabets.size());
  for (const auto& [tensors, coefficient] : term.op) {
    std::vector<Move<model::ComplexRational>> strings{{{}, coefficient}};
    for (std::size_t i = 0; i < tensors.size(); ++i) {
      const auto [parts, is_new] = known[i].try_emplace(tensors[i]);
      if (is_new) parts->second = alphabets[i]->parts_of(tensors[i]);
      for (auto [letters, z] : std::exchange(strings, {})) {
        for (const auto& [letter, factor, imaginary] : parts->second) {
          letters[i] = letter;
          strings.push_back(
              {letters, {(imaginary ? -z.imaginary : z.real) * factor, (imaginary ? z.real : z.imaginary) * factor}});
        }
      }
    }
    for (const auto& [letters, z] : strings) {
      sum[letters].real += z.real;
      sum[letters].imaginary += z.imaginary;
    }
  }
  std::map<Letters, Rational> real;
  for (const auto& [letters, z] : sum) {
    require(z.imaginary.is_zero(), "a term is Hermitian");
    if (!z.real.is_zero()) real[letters] = z.real * term.factor;
  }
  return real;
}

/// The products of some letters of a site with all its letters, over their common denominator.
class SiteProducts {
 public:
  struct Part {
    Letter letter;
    Integer factor;
    bool imaginary;
  };

  SiteProducts(const Alphabet& alphabet, const std::map<Letters, Rational>& strings, std::size_t site)
      : rows_(alphabet.size()), growth_(alphabet.size()) {
    std::map<Letter, std::vector<std::vector<Alphabet::Part>>> exact;
    for (const auto& string : strings) exact.try_emplace(string.first[site]);
    for (auto& [left, row] : exact) {
      for (int right = 0; right < alphabet.size(); ++right) {
        for (const auto& part : row.emplace_back(alphabet.product(left, static_cast<Letter>(right))))
          denominator_ = lcm(denominator_, part.factor.denominator());
      }
    }
    for (const auto& [left, row] : exact) {
      for (const auto& parts : row) {
        auto& whole = rows_[left].emplace_back();
        Integer sum;
        for (const auto& [letter, factor, imaginary] : parts)
          sum += abs(whole.emplace_back(Part{letter, (factor * denominator_).whole(), imaginary}).factor);
        growth_[left] = std::max(growth_[left], sum);
      }
    }
  }

  [[nodiscard]] const std::vector<Part>& of(Letter left, Letter right) const { return rows_[left][right]; }
  [[nodiscard]] const Integer& denominator() const { return denominator_; }
  [[nodiscard]] const Integer& growth(Letter left) const { return growth_[left]; }

 private:
  Integer denominator_ = 1;
  std::vector<std::vector<std::vector<Part>>> rows_;
  std::vector<Integer> growth_;
};

/// The real part of a sum of strings times one more.
struct RealProduct {
  using Sums = std::unordered_map<std::uint32_t, Integer>;

  std::vector<SiteProducts> sites;
  std::vector<Move<Integer>> strings;

  std::vector<Move<Integer>> operator()(const Letters& right) const {
    Sums sums;
    for (const auto& [left, factor] : strings) multiply(0, left, right, factor, 0, sums);
    std::vector<Move<Integer>> moves;
    for (auto& [letters, sum] : sums) {
      if (!sum.is_zero()) moves.push_back({std::bit_cast<Letters>(letters), std::move(sum)});
    }
    return moves;
  }

  /// The sites before `site` have the product's letters already, and have given i^turns factor.
  void multiply(std::size_t site, Letters letters, const Letters& right, const Integer& factor, int turns,
                Sums& sums) const {
    for (const auto& part : sites[site].of(letters[site], right[site])) {
      letters[site] = part.letter;
      const int all_turns = turns + (part.imaginary ? 1 : 0);
      if (site + 1 < sites.size()) {
        multiply(site + 1, letters, right, factor * part.factor, all_turns, sums);
      } else if (all_turns % 2 == 0) {
        sums[std::bit_cast<std::uint32_t>(letters)].add_product(all_turns == 2 ? -factor : factor, part.factor);
      }
    }
  }
};

}  // namespace

TermKind kind_of(const model::Interaction& term, const SpinModel& model) {
  TermKind kind{{}, term.op, term.coupling, term.factor};
  for (const model::Site& site : term.sites) kind.twice_spins.push_back(model.twice_spins[site.index]);
  return kind;
}

int widest_term(const SpinModel& model) {
  int widest = 2;
  for (const model::Interaction& term : model.interactions)
    widest = std::max(widest, static_cast<int>(term.sites.size()));
  return widest;
}

PlacedTerm place(int kind, const std::vector<int>& sites, int spare_site) {
  require(std::ssize(sites) <= most_term_sites && spare_site < 1 << 16, "a term has few sites, with small numbers");
  PlacedTerm term{{}, kind};
  for (int i = 0; i < most_term_sites; ++i)
    term.sites[i] = static_cast<std::uint16_t>(i < std::ssize(sites) ? sites[i] : spare_site);
  return term;
}

TermTable tabulate(const TermKind& term, const std::vector<const Alphabet*>& alphabets) {
  if (alphabets[0]->basis() == Basis::spherical) return tabulate_exchange(term, *alphabets[0], *alphabets[1]);
  const auto strings = strings_of(term, alphabets);
  TermTable table{term.coupling, 1, 0, {}};
  for (const auto& string : strings) table.denominator = lcm(table.denominator, string.second.denominator());
  RealProduct product;
  for (std::size_t i = 0; i < alphabets.size(); ++i) product.sites.emplace_back(*alphabets[i], strings, i);
  for (const auto& [letters, factor] : strings) {
    product.strings.push_back({letters, (factor * table.denominator).whole()});
    Integer growth = abs(product.strings.back().factor);
    for (std::size_t i = 0; i < alphabets.size(); ++i) growth *= product.sites[i].growth(letters[i]);
    table.growth += growth;
  }
  for (const SiteProducts& site : product.sites) table.denominator *= site.denominator();
  table.moves = std::move(product);
  return table;
}

}  // namespace htseries::engine::hashed
