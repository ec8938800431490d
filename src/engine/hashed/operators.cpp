#include "engine/hashed/operators.hpp"

#include <algorithm>

namespace htseries::engine::hashed {

Operator Operator::identity(int sites) { return {{{std::string(sites + 1, '\0'), {{0, 1}}}}, 1}; }

double Operator::bytes() const {
  constexpr double node = 112;  // with its bucket, and the allocator's own words
  double sum = 0;
  for (const auto& [string, amplitude] : strings) {
    sum += node + static_cast<double>((string.size() > 15 ? string.size() + 16 : 0) + 16 * amplitude.capacity());
    for (const auto& entry : amplitude) {
      if (const int bits = entry.second.bits(); bits > 62) sum += 48 + bits / 8.0;
    }
  }
  return sum;
}

OperatorAlgebra::Action::Action(TermTable own, int letters)
    : table(std::move(own)), moves(table, letters, [](const Integer& factor) { return factor; }) {}

OperatorAlgebra::OperatorAlgebra(const SpinModel& model, std::vector<TermKind> kinds)
    : variables_(model.variables()), kinds_(std::move(kinds)), monomials_{Monomial(variables_)} {
  for (const int twice_spin : model.twice_spins) {
    if (species_.contains(twice_spin)) continue;
    Species own{Alphabet(twice_spin, Basis::hermitian, twice_spin, 0), {}};
    const auto norm = [&](int letter) { return own.alphabet.norm(static_cast<Letter>(letter))[0]; };
    Integer unit = 1;
    for (int letter = 0; letter < own.alphabet.size(); ++letter) unit = lcm(unit, norm(letter).denominator());
    for (int letter = 0; letter < own.alphabet.size(); ++letter) own.norms.push_back((norm(letter) * unit).whole());
    species_.emplace(twice_spin, std::move(own));
  }
}

int OperatorAlgebra::number_of(const TermKind& kind) {
  const auto number = std::find(kinds_.begin(), kinds_.end(), kind) - kinds_.begin();
  if (number == std::ssize(kinds_)) kinds_.push_back(kind);
  return static_cast<int>(number);
}

OperatorAlgebra::Action& OperatorAlgebra::action(int kind) {
  if (const auto known = actions_.find(kind); known != actions_.end()) return known->second;
  std::vector<const Alphabet*> alphabets;
  int letters = 0;
  for (const int twice_spin : kinds_[kind].twice_spins)
    letters = std::max(letters, alphabets.emplace_back(&species_.at(twice_spin).alphabet)->size());
  return actions_.try_emplace(kind, tabulate(kinds_[kind], alphabets), letters).first->second;
}

int OperatorAlgebra::times_coupling(int monomial, int coupling) {
  if (coupling < 0) return monomial;
  multiples_.resize(monomials_.size() * variables_, -1);
  int& known = multiples_[monomial * variables_ + coupling];
  if (known >= 0) return known;
  Monomial product = monomials_[monomial];
  ++product[coupling];
  const auto [entry, is_new] = numbers_.try_emplace(product, static_cast<int>(monomials_.size()));
  if (is_new) monomials_.push_back(product);
  return known = entry->second;
}

void OperatorAlgebra::count(std::size_t steps, const parallel::Poll& poll) {
  constexpr double steps_between_polls = 3e4;
  steps_ += static_cast<double>(steps);
  if (steps_ < next_poll_) return;
  next_poll_ = steps_ + steps_between_polls;
  poll();
}

template <class Visit>
void OperatorAlgebra::for_each_move(const PlacedTerm& term, MoveCache<Integer>& moves, const std::string& string,
                                    const Visit& visit) {
  Letters letters{};
  for (int i = 0; i < most_term_sites; ++i) letters[i] = static_cast<Letter>(string[term.sites[i]]);
  image_ = string;
  for (const auto& move : moves.of(letters)) {
    for (int i = 0; i < most_term_sites; ++i) image_[term.sites[i]] = static_cast<char>(move.letters[i]);
    visit(image_, move.factor);
  }
}

void OperatorAlgebra::add_product(Operator& sum, std::span<const PlacedTerm> terms, const Operator& x,
                                  const parallel::Poll& poll) {
  Integer scale = 1;
  for (const PlacedTerm& term : terms) scale = lcm(scale, action(term.kind).table.denominator);
  require(sum.strings.empty() || sum.denominator == scale * x.denominator, "operators that are added have one scale");
  sum.denominator = scale * x.denominator;
  Operator::Amplitude scaled;
  for (const PlacedTerm& term : terms) {
    Action& own = action(term.kind);
    const Integer rest = quotient(scale, own.table.denominator);
    for (const auto& [string, amplitude] : x.strings) {
      scaled.clear();
      for (const auto& [monomial, value] : amplitude)
        scaled.emplace_back(times_coupling(monomial, own.table.coupling), value * rest);
      for_each_move(term, own.moves, string, [&](const std::string& image, const Integer& factor) {
        auto& target = sum.strings[image];
        for (const auto& [monomial, value] : scaled) {
          auto entry = std::ranges::lower_bound(target, monomial, {}, &std::pair<int, Integer>::first);
          if (entry == target.end() || entry->first != monomial) entry = target.insert(entry, {monomial, 0});
          entry->second.add_product(value, factor);
        }
        count(4 + scaled.size(), poll);
      });
    }
  }
  for (auto& entry : sum.strings) std::erase_if(entry.second, [](const auto& part) { return part.second.is_zero(); });
  std::erase_if(sum.strings, [](const auto& entry) { return entry.second.empty(); });
}

Polynomial OperatorAlgebra::trace(const std::vector<int>& twice_spins, const Operator& a, const PlacedTerm& term,
                                  const Operator& b, const parallel::Poll& poll) {
  if (a.strings.size() > b.strings.size()) return trace(twice_spins, b, term, a, poll);
  Action& own = action(term.kind);
  Integer denominator = a.denominator * b.denominator * own.table.denominator;
  std::vector<const std::vector<Integer>*> norms;
  for (const int twice_spin : twice_spins) denominator *= norms.emplace_back(&species_.at(twice_spin).norms)->front();
  std::unordered_map<Word, Integer> sums;
  for (const auto& [string, amplitude] : a.strings) {
    for_each_move(term, own.moves, string, [&, &left = amplitude](const std::string& image, Integer weight) {
      const auto right = b.strings.find(image);
      count(4 + (right == b.strings.end() ? 0 : left.size() * right->second.size()), poll);
      if (right == b.strings.end()) return;
      for (std::size_t site = 0; site < norms.size(); ++site)
        weight *= (*norms[site])[static_cast<Letter>(image[site])];
      for (const auto& [first, value] : left) {
        const Integer weighted = value * weight;
        for (const auto& [second, other] : right->second)
          sums[static_cast<Word>(first) << 32 | static_cast<Word>(second)].add_product(weighted, other);
      }
    });
  }
  std::map<Monomial, Integer> merged;
  for (const auto& [both, sum] : sums) {
    Monomial monomial = monomials_[both >> 32];
    for (int i = 0; i < variables_; ++i) monomial[i] += monomials_[both & 0xffffffff][i];
    merged[monomial] += sum;
  }
  std::vector<Polynomial::Term> parts;
  for (const auto& [monomial, sum] : merged) {
    if (!sum.is_zero()) parts.push_back({monomial, Rational(sum, denominator)});
  }
  return {variables_, parts};
}

}  // namespace htseries::engine::hashed
