#include "engine/graphs/pauli_moments.hpp"

#include <algorithm>
#include <bit>

namespace htseries::engine::graphs {
namespace {

using algebra::Int128;

constexpr std::size_t most_remembered = 2'000'000;  // about 250 MB

constexpr auto binomials = [] {
  std::array<std::array<std::int64_t, max_order + 1>, max_order + 1> table{};
  for (int n = 0; n <= max_order; ++n) {
    table[n][0] = 1;
    for (int k = 1; k <= n; ++k) table[n][k] = table[n - 1][k - 1] + table[n - 1][k];
  }
  return table;
}();

/// The power of i in the product of the classes in their order. Each vertex is left with 1 or sigma_z.
int turns_of(const Colouring& colouring) {
  std::array<int, max_order + 1> letters{};
  int turns = 0;
  for (const auto [a, b, axis, bonds] : colouring.classes) {
    if (bonds % 2 == 0) continue;
    for (const int vertex : {a, b}) {
      const int letter = letters[vertex];
      if (letter != 0 && letter != axis + 1) turns += axis == letter % 3 ? 1 : 3;
      letters[vertex] ^= axis + 1;
    }
  }
  return turns % 4;
}

/// A class of a group, with the later ones that anticommute with it.
struct Member {
  int bonds = 0;
  Mask later = 0;
};
using Group = std::vector<Member>;

std::string key_of(const Group& group) {
  std::string key(4 * group.size(), '\0');
  for (std::size_t i = 0; i < group.size(); ++i) {
    const Mask packed = group[i].later | static_cast<Mask>(group[i].bonds) << max_order;
    std::memcpy(&key[4 * i], &packed, sizeof packed);
  }
  return key;
}

/// f(S) is the sum over the classes c in S of f(S less c), with the sign that c gets on its way past the later classes.
/// If S has an odd number of anticommuting pairs, each ordering cancels its reverse.
Int128 sum_over_subsets(const Group& group, std::vector<Int128>& sums) {
  std::array<std::size_t, max_order + 1> strides{1};
  for (std::size_t i = 0; i < group.size(); ++i) strides[i + 1] = strides[i] * (group[i].bonds + 1);
  sums.resize(strides[group.size()]);
  sums[0] = 1;
  std::array<int, max_order> used{};
  Mask present = 0;
  Mask odd = 0;
  Mask odd_pairs = 0;  // bit c: whether class c makes an odd number of pairs with the later ones
  for (std::size_t subset = 1; subset < sums.size(); ++subset) {
    int digit = 0;
    while (used[digit] == group[digit].bonds) used[digit++] = 0;
    ++used[digit];
    const Mask bit = Mask{1} << digit;
    present = (present | bit) & ~(bit - 1);
    odd = (odd ^ bit) & ~(bit - 1);
    odd_pairs = (odd_pairs ^ static_cast<Mask>(__builtin_parity(group[digit].later & odd)) << digit) & ~(bit - 1);
    Int128 sum = 0;
    for (Mask rest = __builtin_parity(odd_pairs) == 0 ? present : 0; rest != 0; rest &= rest - 1) {
      const int c = std::countr_zero(rest);
      const Int128 flip = -static_cast<Int128>(__builtin_parity(group[c].later & odd));
      sum += (sums[subset - strides[c]] ^ flip) - flip;
    }
    sums[subset] = sum;
  }
  return sums.back();
}

}  // namespace

// The classes are first sorted by their surroundings, so that most groups of one form share one entry of the memory.
Int128 PauliMoments::signed_orderings(const Colouring& colouring, Mask group) {
  std::array<int, max_order> members{};
  std::array<Word, max_order> colours{};
  int count = 0;
  for (Mask rest = group; rest != 0; rest &= rest - 1) {
    const int c = members[count++] = std::countr_zero(rest);
    colours[c] = colouring.classes[c].bonds;
  }
  for (int round = 0; round < (count + 1) / 3; ++round) {
    const auto before = colours;
    for (int i = 0; i < count; ++i) {
      Word sum = 31 * before[members[i]];
      for (Mask rest = anticommuting_[members[i]]; rest != 0; rest &= rest - 1) sum += before[std::countr_zero(rest)];
      colours[members[i]] = support::mix(sum);
    }
  }
  std::sort(members.begin(), members.begin() + count,
            [&](int a, int b) { return std::pair(colours[a], a) < std::pair(colours[b], b); });

  Group form(count);
  int swaps = 0;
  for (int i = 0; i < count; ++i) {
    form[i].bonds = colouring.classes[members[i]].bonds;
    for (int j = i + 1; j < count; ++j) {
      const Mask anticommutes = anticommuting_[members[i]] >> members[j] & 1;
      form[i].later |= anticommutes << j;
      if (anticommutes != 0 && members[j] < members[i]) swaps += form[i].bonds * colouring.classes[members[j]].bonds;
    }
  }
  if (known_.size() >= most_remembered) known_.clear();
  const auto [entry, is_new] = known_.try_emplace(key_of(form));
  if (is_new) entry->second = sum_over_subsets(form, sums_);
  return swaps % 2 == 0 ? entry->second : -entry->second;
}

std::vector<Integer> PauliMoments::operator()(const Graph& graph, int field_order, const Poll& poll) {
  std::vector<Int128> totals(field_order + 1);
  unsigned visits = 0;
  for_each_colouring(graph, field_order, [&](const Colouring& colouring) {
    if (++visits % 256 == 0) poll();
    const int turns = turns_of(colouring);
    if (turns % 2 == 1) return;  // each ordering then cancels its reverse
    const auto& classes = colouring.classes;
    std::array<Mask, max_order + 1> at_vertex{};
    std::array<Mask, 3> on_axis{};
    for (std::size_t i = 0; i < classes.size(); ++i) {
      for (Mask* set : {&at_vertex[classes[i].a], &at_vertex[classes[i].b], &on_axis[classes[i].axis]})
        *set |= Mask{1} << i;
    }
    anticommuting_.clear();
    for (const auto& c : classes) anticommuting_.push_back((at_vertex[c.a] ^ at_vertex[c.b]) & ~on_axis[c.axis]);

    Int128 term = Int128{1 - turns} * colouring.copies;
    int ordered = 0;
    for (Mask rest = (Mask{1} << classes.size()) - 1; rest != 0 && term != 0;) {
      const Mask group = flood(rest & -rest, anticommuting_);
      rest &= ~group;
      int bonds = 0;
      for (Mask each = group; each != 0; each &= each - 1) bonds += classes[std::countr_zero(each)].bonds;
      ordered += bonds;
      term *= binomials[ordered][bonds];
      if (!std::has_single_bit(group)) term *= signed_orderings(colouring, group);
    }
    totals[colouring.sources] += term;
  });
  std::vector<Integer> result;
  result.reserve(totals.size());
  for (const Int128 total : totals) result.push_back(Integer::from_wide(total));
  return result;
}

}  // namespace htseries::engine::graphs
