#pragma once

#include "engine/graphs/kernel.hpp"

// The kernels' source, which is compiled once for each instruction set. It calls no function of another header, since
// the linker could then give every caller the copy with the widest instructions.
namespace htseries::engine::graphs {

/// `Isa` has the vectors of one register, and says whether one instruction converts them. A `Plain` sweep has no
/// weights, measure or prime.
template <class Isa, bool Plain>
class SweepLoops {
 public:
  template <bool Responses>
  static void add(const Sweep& sweep) {
    for (int part = 0; part * width < sweep.columns; ++part) {
      const SweepLoops loops(sweep, part, Responses ? sweep.order + 1 : 2);
      Responses ? loops.responses() : loops.traces();
    }
  }

 private:
  using Low = typename Isa::Low;
  using Rough = typename Isa::Rough;
  using Signed = typename Isa::Signed;
  using Row = std::uint32_t;
  static constexpr int width = sizeof(Low) / 8;
  static constexpr int parts = sweep_lanes / width;

  template <class Vector>
  using Table = Vector[most_sweep_sites + 1][most_sweep_orders];

  /// Takes one register's worth of the lanes.
  SweepLoops(const Sweep& sweep, int part, int slots)
      : s_(sweep),
        part_(part),
        slots_(slots),
        low_(reinterpret_cast<Low*>(sweep.low_powers)),
        rough_(reinterpret_cast<Rough*>(sweep.rough_powers)) {
    for (Row i = 0; i < s_.within[0]; ++i) {
      Low& start = low_[at(s_.rows[i], 0)] = Low{};
      if (static_cast<int>(i) / width == part) start[i % width] = 1;
    }
  }

  [[nodiscard]] std::uint64_t at(Row row, int slot) const { return std::uint64_t{row} * slots_ + slot; }
  [[nodiscard]] int slot(int power) const { return slots_ == 2 ? power & 1 : power; }
  static int least(int a, int b) { return a < b ? a : b; }

  static Rough to_rough(Low x) {
    if constexpr (Isa::converts) {
      return __builtin_convertvector(reinterpret_cast<Signed>(x), Rough);
    } else {  // each half goes into the mantissa of a power of 2
      const Low high = x >> 32 ^ 0x4530000080000000;
      const Low low = (x & 0xffffffff) | 0x4330000000000000;
      return reinterpret_cast<Rough>(high) - (0x1p84 + 0x1p63 + 0x1p52) + reinterpret_cast<Rough>(low);
    }
  }
  static Low times(Low x, std::int64_t factor) { return x * static_cast<std::uint64_t>(factor); }
  static Rough times(Rough x, std::int64_t factor) { return x * static_cast<double>(factor); }

  /// For a number below 2^53.
  [[nodiscard]] Low reduced(Low x) const {
    if (Plain || s_.prime == 0) return x;
    constexpr double rounder = 0x1.8p52;
    const auto prime = static_cast<double>(s_.prime);
    const Rough value = to_rough(x);
    const Rough rest = value - (value * (1 / prime) + rounder - rounder) * prime;
    return reinterpret_cast<Low>(rest + rounder) - 0x4338000000000000;
  }
  static Rough reduced(Rough x) { return x; }

  template <class Vector, class Then>
  [[gnu::always_inline]] void apply(Vector* powers, int power, Row count, const Then& then) const {
    const char* from = reinterpret_cast<const char*>(powers + slot(power - 1));
    const auto earlier = [&](std::uint64_t offset) { return *reinterpret_cast<const Vector*>(from + offset); };
    Vector* to = powers + slot(power);
    const std::uint64_t slots = slots_;
    const Sweep s = s_;
    for (const Row *next = s.rows, *last = s.rows + count; next < last; ++next) {
      const std::uint64_t row = *next;
      const Vector before = earlier(row * slots * sizeof(Vector));
      Vector sum = times(before, s.diagonal[row]);
      Vector other{};
      const Row* entry = s.neighbours + s.starts[row];
      const Row* end = s.neighbours + s.starts[row + 1];
      if (Plain) {
        if ((end - entry) % 2 == 1) other = earlier(*entry++ / parts);
        for (; entry != end; entry += 2) {
          sum += earlier(entry[0] / parts);
          other += earlier(entry[1] / parts);
        }
      } else {
        for (const std::int64_t* weight = s.weights + s.starts[row]; entry != end; ++entry)
          other += times(earlier(*entry / parts), *weight++);
      }
      sum = reduced(sum + other);
      to[row * slots] = sum;
      then(row, before, sum);
    }
  }

  /// Makes the power before this one ready for the rows within `reach`. It is zero beyond its own distance.
  void prepare(int power, int reach) const {
    const int before = power - 1;
    const Row end = s_.within[reach + 1];
    for (Row i = before <= reach ? s_.within[before] : end; i < end; ++i) {
      low_[at(s_.rows[i], slot(before))] = Low{};
      if (before > s_.exact_steps) rough_[at(s_.rows[i], slot(before))] = Rough{};
    }
    for (Row i = 0; before == s_.exact_steps && i < end; ++i)
      rough_[at(s_.rows[i], slot(before))] = to_rough(low_[at(s_.rows[i], slot(before))]);
  }

  [[nodiscard]] Low low_weight(int site) const { return reinterpret_cast<const Low*>(s_.column_weights + site)[part_]; }
  [[nodiscard]] Low& low_sum(int index) const { return reinterpret_cast<Low*>(s_.low_sums)[index * parts]; }
  [[nodiscard]] Rough& rough_sum(int index) const { return reinterpret_cast<Rough*>(s_.rough_sums)[index * parts]; }

  // tr T^m is the scalar product of two powers of about m / 2.
  void traces() const {
    const Low weight = low_weight(s_.sites);
    for (int lane = 0; lane < width && part_ * width + lane < s_.columns; ++lane) {
      Low start{};
      start[lane] = s_.measure != nullptr ? s_.measure[s_.rows[part_ * width + lane]] : 1;
      low_sum(0) += (s_.paired ? start + start : start) * weight;
    }
    for (int power = 1; 2 * power - 1 <= s_.order; ++power) {
      prepare(power, power);
      Low low[2] = {};
      Rough rough[2] = {};
      const auto add = [&, paired = s_.paired](auto* sums, Row row, auto before, auto now) {
        auto weighted = !Plain && s_.measure != nullptr ? reduced(times(now, s_.measure[row])) : now;
        if (paired) weighted += weighted + Isa::exchanged(weighted);
        sums[0] = reduced(sums[0] + before * weighted);
        sums[1] = reduced(sums[1] + now * weighted);
      };
      const bool converted = 2 * power >= s_.first_wide && power <= s_.exact_steps;
      apply(low_, power, s_.within[power], [&](Row row, Low before, Low now) {
        add(low, row, before, now);
        if (converted) add(rough, row, to_rough(before), to_rough(now));
      });
      if (power > s_.exact_steps)
        apply(rough_, power, s_.within[power], [&](Row row, Rough before, Rough now) { add(rough, row, before, now); });
      for (int m = 2 * power - 1; m <= least(2 * power, s_.order); ++m) {
        low_sum(m) += low[1 - m % 2] * weight;
        rough_sum(m) += rough[1 - m % 2] * to_rough(weight);
      }
    }
  }

  /// Adds the terms from `first` on of the square of a row's series, which starts at the power `distance`.
  template <class Vector>
  [[gnu::always_inline]] void add_square(const Vector* series, int distance, int first, Row row,
                                         Table<Vector>& sums) const {
    const int length = s_.order + 1 - 2 * distance;
    const std::uint8_t* marks = s_.marks + std::uint64_t{row} * s_.marks_per_row;
    Vector squares[most_sweep_orders];
#pragma GCC unroll 32
    for (int m = 0; m < most_sweep_orders; ++m) {
      if (m >= length) break;
      if (m < first) continue;
      Vector sum{};
#pragma GCC unroll 16
      for (int k = 0; k < (m + 1) / 2; ++k) sum += series[k] * series[m - k];
      sum += sum;
      if (m % 2 == 0) sum += series[m / 2] * series[m / 2];
      squares[m] = sum;
    }
    first = first < 0 ? 0 : first;
    for (int m = first; !Plain && m < length; ++m) {
      squares[m] = reduced(squares[m]);
      if (s_.measure != nullptr) squares[m] = reduced(times(squares[m], s_.measure[row]));
    }
    // Two at a time, which halves the loads of the marks.
    const int mark_count = s_.marks_per_row;
    for (int m = length - 1; m >= first; m -= 2) {
      const Vector high = squares[m];
      const Vector low = m > first ? squares[m - 1] : Vector{};
      for (int i = 0; i < mark_count; ++i) {
        Vector* sum = &sums[marks[i]][2 * distance + m];
        sum[0] += high;
        if (m > first) sum[-1] += low;
      }
    }
  }

  void add_rows(bool own, Table<Low>& low, Table<Rough>& rough) const {
    constexpr Row batch = 256;
    for (int distance = 0; 2 * distance <= s_.order; ++distance) {
      for (Row i = distance == 0 ? 0 : s_.within[distance - 1]; i < s_.within[distance];) {
        Row chosen[batch];
        Row count = 0;
        for (; i < s_.within[distance] && count < batch; ++i) {
          const Row block = s_.block_of[chosen[count] = s_.rows[i]];
          count += (own ? block == s_.block : block > s_.block) ? 1 : 0;
        }
        for (Row c = 0; c < count; ++c) {
          const Row row = chosen[c];
          add_square(low_ + at(row, distance), distance, 0, row, low);
          if (s_.first_wide > s_.order) continue;
          Rough series[most_sweep_orders];
          for (int k = distance; k <= s_.order - distance; ++k)
            series[k - distance] = k <= s_.exact_steps ? to_rough(low_[at(row, k)]) : rough_[at(row, k)];
          add_square(series, distance, s_.first_wide - 2 * distance, row, rough);
        }
      }
    }
  }

  // A row at the distance d needs only the powers from d to order - d. An entry and its transpose have the same square,
  // so the rows of later blocks count twice, and those of earlier ones not at all.
  void responses() const {
    const int order = s_.order;
    for (int power = 1; power <= order; ++power) {
      const int reach = least(power, order - power);
      prepare(power, reach);
      apply(low_, power, s_.within[reach], [](Row, Low, Low) {});
      if (power > s_.exact_steps) apply(rough_, power, s_.within[reach], [](Row, Rough, Rough) {});
    }
    Table<Low> low;
    Table<Rough> rough;
    const auto for_all_sums = [&](const auto& change) {
      for (int j = 0; j <= s_.sites; ++j) {
        for (int m = 0; m <= order; ++m) change(low[j][m]);
        for (int m = s_.first_wide; m <= order; ++m) change(rough[j][m]);
      }
    };
    for_all_sums([]<class Vector>(Vector& sum) { sum = Vector{}; });
    add_rows(/*own=*/false, low, rough);
    for_all_sums([](auto& sum) { sum += sum; });
    add_rows(/*own=*/true, low, rough);

    const auto add_pair = [&](int i, int j, int pair) {
      const Low weight = low_weight(i);
      for (int m = 0; m <= order; ++m) low_sum(pair * (order + 1) + m) += low[j][m] * weight;
      for (int m = s_.first_wide; m <= order; ++m) rough_sum(pair * (order + 1) + m) += rough[j][m] * to_rough(weight);
    };
    const auto to_spins = [&](auto& sums, int first) {
      for (int m = first; m <= order; ++m) {
        for (int j = 0; j < s_.sites; ++j)
          sums[j][m] = reduced(sums[j][m] + sums[j][m] - times(sums[s_.sites][m], s_.twice_spins[j]));
        sums[s_.sites][m] = reduced(sums[s_.sites][m]);
      }
    };
    to_spins(low, 0);
    to_spins(rough, s_.first_wide);
    add_pair(s_.sites, s_.sites, 0);
    for (int i = 0, pair = 1; i < s_.sites; ++i) {
      for (int j = 0; j <= i; ++j, ++pair) {
        add_pair(i, j, pair);
        add_pair(j, i, pair);
      }
    }
    if (s_.column_spins != nullptr) add_equal_times();
  }

  void add_equal_times() const {
    const int pairs = s_.sites * (s_.sites + 1) / 2;
    for (int m = 0; m <= s_.order; ++m) {
      Low low{};
      Rough rough{};
      for (int lane = 0; lane < width && part_ * width + lane < s_.columns; ++lane) {
        const std::uint64_t place = at(s_.rows[part_ * width + lane], m);
        low[lane] = low_[place][lane];
        if (m > s_.exact_steps) rough[lane] = rough_[place][lane];
      }
      if (m <= s_.exact_steps) rough = to_rough(low);
      for (int j = 0; j < s_.sites; ++j) {
        const Low spin = reinterpret_cast<const Low*>(s_.column_spins + j)[part_];
        const Low marked = reduced(low * spin);
        for (int i = j + 1; i < s_.sites; ++i) {
          const int index = (1 + pairs + i * (i + 1) / 2 + j) * (s_.order + 1) + m;
          low_sum(index) += marked * low_weight(i);
          if (m >= s_.first_wide) rough_sum(index) += rough * to_rough(spin) * to_rough(low_weight(i));
        }
      }
    }
  }

  const Sweep s_;
  int part_;
  int slots_;
  Low* low_;
  Rough* rough_;
};

/// Every pass gives each vertex, one in a lane, a sum over its neighbours.
template <class Isa>
unsigned sort_vertices_with(const std::uint32_t* adjacency, std::uint32_t set, int added, std::uint32_t joined,
                            std::uint32_t* sorted) {
  using Vector = typename Isa::Masks;
  constexpr int width = sizeof(Vector) / 4;
  const std::uint32_t all = set | (joined != 0 ? 1U << added : 0);
  const int parts = (31 - __builtin_clz(all)) / width + 1;
  int members[32];
  std::uint32_t bits[32];
  int count = 0;
  for (std::uint32_t rest = all; rest != 0; rest &= rest - 1, ++count) {
    members[count] = __builtin_ctz(rest);
    bits[count] = rest & -rest;
  }
  union {
    Vector vectors[32 / width];
    std::uint32_t lanes[32];
  } rows, hashes, next;
  const auto numbers = [](int part) {
    Vector first{};
    for (int lane = 0; lane < width; ++lane) first[lane] = lane;
    return first + part * width;
  };
  const auto stirred = [](Vector x) {
    x *= 0x9e3779b1;
    return x ^ x >> 15;
  };
  const auto around = [&](int part, const std::uint32_t* values) {
    const Vector row = rows.vectors[part];
    Vector sum{};
    for (int i = 0; i < count; ++i) sum = (row & bits[i]) != 0 ? sum + values[members[i]] : sum;
    return sum;
  };
  for (int part = 0; part < parts; ++part) {
    Vector row;
    __builtin_memcpy(&row, adjacency + part * width, sizeof row);
    row = (row & set & -(set >> numbers(part) & 1)) | (joined >> numbers(part) & 1) << added;
    rows.vectors[part] = row = numbers(part) == static_cast<std::uint32_t>(added) ? Vector{} + joined : row;
    row -= row >> 1 & 0x55555555;
    row = (row & 0x33333333) + (row >> 2 & 0x33333333);
    hashes.vectors[part] = stirred(((row + (row >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24);  // of the degree
  }
  for (int part = 0; part < parts; ++part)
    next.vectors[part] = stirred(5 * hashes.vectors[part] + around(part, hashes.lanes));
  for (int part = 0; part < parts; ++part)
    hashes.vectors[part] = stirred(5 * next.vectors[part] + around(part, next.lanes)) << 5 | numbers(part);
  Vector crossings{};
  Vector rank_bits[32 / width];
  for (int part = 0; part < parts; ++part) {
    Vector ranks{};
    Vector crossed{};
    for (int i = 0; i < count; ++i) {
      const auto earlier = hashes.vectors[part] > hashes.lanes[members[i]];
      ranks = earlier ? ranks + 1 : ranks;
      crossed = earlier ? crossed | bits[i] : crossed;
    }
    next.vectors[part] = ranks;
    rank_bits[part] = 1 << ranks;
    crossings ^= (crossed & rows.vectors[part]) >> numbers(part);
  }
  for (int part = 0; part < parts; ++part) hashes.vectors[part] = rank_bits[part];
  for (int part = 0; part < parts; ++part) rows.vectors[part] = around(part, hashes.lanes);
  for (int i = 0; i < count; ++i) sorted[next.lanes[members[i]]] = rows.lanes[members[i]];
  std::uint32_t parity = 0;
  for (int lane = 0; lane < width; ++lane) parity ^= crossings[lane];
  return __builtin_parity(parity);
}

template <class Isa, bool Responses>
void add_sweep(const Sweep& sweep) {
  const bool plain = sweep.has_unit_weights && sweep.measure == nullptr && sweep.prime == 0;
  (plain ? SweepLoops<Isa, true>::template add<Responses> : SweepLoops<Isa, false>::template add<Responses>)(sweep);
}

template <class Isa>
constexpr GraphKernel kernel_for(const char* name) {
  return {name, add_sweep<Isa, false>, add_sweep<Isa, true>, sort_vertices_with<Isa>};
}

}  // namespace htseries::engine::graphs
