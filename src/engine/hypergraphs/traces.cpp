#include "engine/hypergraphs/traces.hpp"

#include <algorithm>
#include <cmath>

namespace htseries::engine::hypergraphs {

using algebra::Residue;

ClusterTraces::ClusterTraces(const ClusterMatrix& matrix, const Scheme& scheme, Meter& meter)
    : matrix_(matrix), scheme_(scheme), meter_(meter), sites_(static_cast<int>(matrix.twice_spins.size())) {
  for (int state = 0; state < matrix.states; ++state) {
    twice_totals_.push_back(0);
    for (int site = 0; site < sites_; ++site) twice_totals_.back() += matrix.twice_z(state, site);
  }
  for (const Channel::Kind kind : scheme.insertions()) {
    response_ = response_ || kind == Channel::Kind::response;
    equal_time_ = equal_time_ || (kind == Channel::Kind::equal_time && !scheme.pairs.empty());
  }
  if (response_ && !scheme.pairs.empty()) groups_ = sites_;
  if (scheme.conserved && scheme.field > 0) plain_traces_ = twice_total(0) / 2 + 1;
  steps_ = response_ ? scheme.order : (scheme.order + 1) / 2;
  first_response_ = plain_traces_ + (equal_time_ ? sites_ * (sites_ + 1) / 2 : 0);
  count_ = first_response_ + (response_ ? groups_ * (groups_ + 1) / 2 : 0);
  overlaps_.resize(std::size_t{1} * (scheme.order + 1) * groups_);
}

std::uint32_t ClusterTraces::largest_prime() const {
  const std::size_t terms = std::max({least_terms, matrix_.longest_row, static_cast<std::size_t>(scheme_.order) + 1});
  return static_cast<std::uint32_t>(std::sqrt(0x1p54 / static_cast<double>(terms)));
}

// By Cauchy's estimate, no coefficient exceeds the trace's largest size on the unit polydisc.
double ClusterTraces::most_bits() const {
  const double marks = response_ ? scheme_.order + 1 : 1;
  const double twice_z =
      scheme_.pairs.empty() ? (response_ ? twice_total(0) : 1) : std::ranges::max(matrix_.twice_spins);
  return std::log2(matrix_.states * marks * twice_z * twice_z) + scheme_.order * matrix_.log2_norm;
}

double ClusterTraces::block_nanoseconds(const ClusterMatrix::Sector& sector) const {
  const double sides = matrix_.is_real ? 1 : 2;
  const double rows = static_cast<double>(sector.states.size());
  const double products = response_ ? sides * scheme_.order / 4 : 1;
  return sides * steps_ * (1.3 * static_cast<double>(sector.rows.entries.size()) + 4 * rows) +
         rows * (scheme_.order + 1) * (3 + 1.5 * products + groups_);
}

std::pair<double, double> ClusterTraces::nanoseconds() const {
  double sweeps = 0;
  for (const auto& sector : matrix_.sectors) {
    const auto columns = std::ranges::count_if(sector.states, [&](int state) { return is_column(state); });
    sweeps += std::ceil(static_cast<double>(columns) / lane_count) * block_nanoseconds(sector);
  }
  const double per_power = matrix_.states * (4 + (scheme_.pairs.empty() ? 0 : 0.7 * count_)) + 30 * count_;
  return {sweeps, (scheme_.order + 1) * per_power + 10 * static_cast<double>(matrix_.values.size())};
}

double ClusterTraces::centred(Residue residue) const {
  return static_cast<double>(residue) - (2 * residue > modulus_.prime() ? modulus_.prime() : 0);
}

void ClusterTraces::set_prime(const algebra::Modulus& modulus) {
  modulus_ = modulus;
  const std::uint32_t prime = modulus.prime();
  Residue i = 1;
  for (Residue base = 2; modulus.multiply(i, i) != prime - 1; ++base) i = modulus.power(base, prime / 4);
  forms_.clear();
  for (const auto& value : matrix_.values) {
    for (std::size_t at = 0; at < value.size(); at += 2) {
      const Residue real = value[at].residue(prime);
      const Residue imaginary = modulus.multiply(i, value[at + 1].residue(prime));
      forms_.push_back({modulus.add(real, imaginary), modulus.subtract(real, imaginary)});
    }
  }
  std::vector<Residue> norms{1};
  inverse_norms_ = {1};
  for (const int twice_spin : matrix_.twice_spins) {
    const std::size_t stride = norms.size();
    for (int lowered = 1; lowered <= twice_spin; ++lowered) {
      const Residue ratio = norm_ratio(twice_spin, lowered);
      const Residue inverse = modulus.inverse(ratio);
      for (std::size_t k = 0; k < stride; ++k) {
        norms.push_back(modulus.multiply(norms[norms.size() - stride], ratio));
        inverse_norms_.push_back(modulus.multiply(inverse_norms_[inverse_norms_.size() - stride], inverse));
      }
    }
  }
  weights_.clear();
  for (int state = 0; state < matrix_.states; ++state) {
    for (int group = 0; group < groups_; ++group) {
      const int mark = !response_ ? 1 : scheme_.pairs.empty() ? twice_total(state) : matrix_.twice_z(state, group);
      weights_.push_back(centred(modulus.multiply(norms[state], (prime + mark) % prime)));
    }
  }
}

ClusterTraces::Table ClusterTraces::at(const std::vector<Residue>& point) {
  for (int side = 0; side < (matrix_.is_real ? 1 : 2); ++side) {
    values_[side].clear();
    for (auto form = forms_.begin(); form != forms_.end();) {
      Word sum = 0;
      for (const Residue coupling : point) sum += Word{coupling} * (*form++)[side];
      values_[side].push_back(centred(static_cast<Residue>(sum % modulus_.prime())));
    }
  }
  sums_.assign(std::size_t{1} * (scheme_.order + 1) * count_, 0);
  for (const auto& sector : matrix_.sectors) add_sector(sector);
  Table table(count_);
  const std::int64_t prime = modulus_.prime();
  for (std::size_t i = 0; i < sums_.size(); ++i)
    table[i % count_].push_back(static_cast<Residue>((sums_[i] % prime + prime) % prime));
  meter_.add(10 * std::ssize(forms_) + 30 * std::ssize(sums_));
  return table;
}

void ClusterTraces::raise(const ClusterMatrix::Sector& sector, std::span<const std::size_t> columns,
                          const std::vector<double>& values, std::vector<Lanes>& powers) const {
  const std::size_t stride = stride_of(sector.states.size());
  if (powers.size() < stride * (steps_ + 1)) powers.resize(stride * (steps_ + 1));
  std::fill_n(powers.begin(), stride, Lanes());
  for (std::size_t lane = 0; lane < columns.size(); ++lane) powers[columns[lane]].at[lane] = 1;
  for (int step = 0; step < steps_; ++step)
    apply_rows(sector.rows, values.data(), modulus_.prime(), &powers[step * stride], &powers[(step + 1) * stride]);
}

// With N the states' squared norms, (A^b)_cr is the conjugate of (A^b)_rc, times N_r / N_c.
void ClusterTraces::add_sector(const ClusterMatrix::Sector& sector) {
  const std::size_t rows = sector.states.size();
  std::vector<std::size_t> columns;
  for (std::size_t row = 0; row < rows; ++row) {
    if (is_column(sector.states[row])) columns.push_back(row);
  }
  if (columns.empty()) return;
  std::vector<double> weights;
  for (const int state : sector.states)
    weights.insert(weights.end(), weights_.begin() + state * groups_, weights_.begin() + (state + 1) * groups_);
  for (std::size_t first = 0; first < columns.size(); first += lane_count) {
    const auto some = std::span(columns).subspan(first, std::min<std::size_t>(lane_count, columns.size() - first));
    const int sides = matrix_.is_real ? 1 : 2;
    for (int side = 0; side < sides; ++side) raise(sector, some, values_[side], powers_[side]);
    sum_overlaps({powers_[0].data(), powers_[sides - 1].data(), rows, scheme_.order, response_, weights.data(), groups_,
                  static_cast<double>(modulus_.prime())},
                 overlaps_.data());
    for (int lane = 0; lane < std::ssize(some); ++lane)
      add_column(sector.states[some[lane]], &powers_[0][some[lane]], stride_of(rows), lane);
    meter_.add(static_cast<std::int64_t>(block_nanoseconds(sector)));
  }
}

void ClusterTraces::add_column(int state, const Lanes* own_row, std::size_t stride, int lane) {
  const int times = 2 * state + 1 == matrix_.states ? 1 : 2;
  const auto overlap = [&](int m, int group) {
    const auto sum = static_cast<std::int64_t>(overlaps_[m * groups_ + group].at[lane]);
    return times * (inverse_norms_[state] == 1 ? sum : sum * inverse_norms_[state] % modulus_.prime());
  };
  Small<int> marks{twice_total(state)};
  if (!scheme_.pairs.empty()) marks.resize(sites_);
  for (int site = 0; site < sites_ && !scheme_.pairs.empty(); ++site) marks[site] = matrix_.twice_z(state, site);
  for (int m = 0; m <= scheme_.order; ++m) {
    std::int64_t* sums = &sums_[std::size_t{1} * m * count_];
    const std::int64_t diagonal =
        response_ ? times * static_cast<std::int64_t>(own_row[m * stride].at[lane]) : overlap(m, 0);
    sums[plain_traces_ > 1 ? twice_total(state) / 2 : 0] += diagonal;
    for (int b = 0; b < sites_ && equal_time_; ++b) {
      for (int a = 0; a <= b; ++a) sums[index(Channel::Kind::equal_time, a, b)] += diagonal * marks[a] * marks[b];
    }
    for (int b = 0; b < groups_ && response_; ++b) {
      const std::int64_t with_mark = overlap(m, b);
      for (int a = 0; a <= b; ++a) sums[index(Channel::Kind::response, a, b)] += with_mark * marks[a];
    }
  }
}

}  // namespace htseries::engine::hypergraphs
