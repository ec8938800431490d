#include "engine/graphs/sums.hpp"

namespace htseries::engine::graphs {
namespace {

/// What the denominators that come from the orderings of n bonds divide: products of (k + 1)! whose k add up to n.
Integer ordering_denominator(int n) {
  Integer result = 1;
  for (Word prime = n + 2; prime > 2;) {
    prime = algebra::prime_below(prime);
    result *= power(Integer(static_cast<std::int64_t>(prime)), n / static_cast<int>(prime - 1));
  }
  return result;
}

std::optional<ExactSums> reconstruct(const std::vector<PrimePack>& packs, std::vector<Sums>& sums,
                                     const Scheme& scheme) {
  ExactSums exact;
  for (const Sums& some : sums) {
    for (const auto& [label, slots] : some) {
      for (const auto& [slot, value] : slots) exact[label][slot];
    }
  }
  for (auto& [label, slots] : exact) {
    const Integer common = ordering_denominator(static_cast<int>(label.size()));
    for (auto& [slot, value] : slots) {
      const Integer scale = common * power(Integer(scheme.field_denominator), scheme.field() > 0 ? slot : 0);
      std::vector<Residues> residues;
      for (std::size_t i = 0; i < packs.size(); ++i)
        residues.push_back(packs[i].multiply(sums[i][label][slot], packs[i].of(scale)));
      const auto scaled = PrimePack::reconstruct(packs, residues);
      if (!scaled) return std::nullopt;
      value = *scaled / scale;
    }
  }
  return exact;
}

}  // namespace

void save(const Sums& sums, WordWriter& out) {
  out.put(sums.size());
  for (const auto& [label, slots] : sums) {
    out.put_array(label);
    out.put(slots.size());
    for (const auto& [slot, value] : slots) {
      out.put(slot);
      for (const Word lane : value.lanes) out.put(lane);
    }
  }
}

void add_saved(const PrimePack& primes, WordReader& in, Sums& sums) {
  for (Word labels = in.get(); labels > 0; --labels) {
    auto& slots = sums[in.get_array<int>()];
    for (Word count = in.get(); count > 0; --count) {
      Residues& sum = slots[in.get_int()];
      Residues value;
      for (Word& lane : value.lanes) lane = in.get();
      sum = primes.add(sum, value);
    }
  }
}

ExactSums exact_sums(const std::function<Sums(const PrimePack&, int)>& compute, const Scheme& scheme,
                     const parallel::Communicator& world) {
  // Each bond brings less than 2^8 from its spins, 2^24 from its weight, and 2^16 from the lattice and the orderings.
  // Each power of the field brings less than 2^16.
  const int most_packs = 2 + (scheme.orders.beta * 48 + scheme.field() * 16) * 2 / 248;
  std::vector<PrimePack> packs;
  std::vector<Sums> sums;
  std::optional<ExactSums> exact;
  do {
    const int pack = static_cast<int>(packs.size());
    sums.push_back(compute(packs.emplace_back(pack), pack));
    world.on_root([&] {
      exact = reconstruct(packs, sums, scheme);
      require(exact || pack < most_packs, "the sums modulo different primes belong to one number");
    });
  } while (!world.any(exact.has_value()));
  return std::move(exact).value_or(ExactSums());
}

}  // namespace htseries::engine::graphs
