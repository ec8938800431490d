#include "engine/graphs/cluster_traces.hpp"

#include <cmath>
#include <numeric>

namespace htseries::engine::graphs {
namespace {

static_assert(most_sweep_orders == max_order + 1 && most_sweep_sites == max_cluster_sites);

constexpr std::int64_t small_prime_bound = 1 << 22;
constexpr int most_flush_bits = 5;

/// A bound on the sum of the sizes of all that one block adds to a number of order m, as a power of 2. A column's
/// diagonal entry of |T|^m is at most norm^m. The constant is for the lanes, the mirror images, both transposes and the
/// way in which sigma is formed from counts.
double block_bits(int m, bool responses, double norm, double measure_bits, int largest_twice_spin) {
  const double factor = responses ? 192.0 * (m + 1) * largest_twice_spin * largest_twice_spin : 48;
  return std::log2(factor) + measure_bits + m * std::log2(std::max(norm, 1.0));
}

/// The bits that are left if a sum of that size, after so many roundings, must be right to 2^62.
double spare_bits(double bits, int order, double rows, double measure_bits) {
  const double roundings = rows + order * (max_cluster_sites * max_cluster_sites + 4.0) + 128;
  return measure_bits > 40 ? -1 : 62 + 53 - bits - std::log2(roundings);
}

}  // namespace

int ClusterTraces::passes(int order, bool responses, double norm, double measure_bits, int largest_twice_spin,
                          double rows) {
  const double bits = block_bits(order, responses, norm, measure_bits, largest_twice_spin);
  return spare_bits(bits, order, rows, measure_bits) >= 0 ? 1 : static_cast<int>(bits + std::log2(rows)) / 21 + 1;
}

void ClusterTraces::set_cluster(const Graph& cluster) {
  cluster_ = cluster;
  paired_ = wanted_ == Wanted::total && cluster.vertices() > 2 &&
            std::count(cluster.colours.begin(), cluster.colours.end(), 1) == cluster.vertices();
  sectors_ = Sector::of(cluster, paired_);
  common_measures_.clear();
  measure_bits_ = 0;
  Residues scale = primes_.one();
  for (const int twice_spin : cluster.colours) {
    std::int64_t& common = common_measures_.emplace_back(1);
    for (int raised = 0; raised <= twice_spin; ++raised) common = std::lcm(common, binomials[twice_spin][raised]);
    measure_bits_ += std::log2(common);
    scale = primes_.multiply(scale, primes_.of(common * (twice_spin + 1)));
  }
  normalisation_ = primes_.inverse(scale);
  const std::size_t room = sectors_.back().size() * powers_per_row();
  require(room * sizeof(Lanes<double>) >> 32 == 0, "a sector's room has addresses of 32 bits");
  low_powers_.resize(std::max(low_powers_.size(), room));
  rough_powers_.resize(low_powers_.size());
  const int pairs = responses_ ? cluster.vertices() * (cluster.vertices() + 1) / 2 : 0;
  low_sums_.assign((1 + (wanted_ == Wanted::correlations ? 2 : 1) * pairs) * (order_ + 1), {});
  rough_sums_.assign(low_sums_.size(), {});
}

std::vector<Residues> ClusterTraces::operator()(std::span<const std::int64_t> weights, const Poll& poll) {
  double norm = 0;
  for (const Edge& edge : cluster_.edges)
    norm +=
        std::abs(static_cast<double>(weights[edge.bonds - 1])) * cluster_.colours[edge.a] * cluster_.colours[edge.b];
  const int largest = *std::max_element(cluster_.colours.begin(), cluster_.colours.end());
  const auto bits = [&](int m) { return block_bits(m, responses_, norm, measure_bits_, largest); };
  const auto rows = static_cast<double>(sectors_.back().size());
  std::vector<Residues> traces;
  if (const double spare = spare_bits(bits(order_), order_, rows, measure_bits_); spare >= 0) {
    const int flush_bits =
        std::min({most_flush_bits, static_cast<int>(spare), static_cast<int>(std::log2(rows / 4 + 1))});
    Precision precision{0, 0, 1, std::size_t{1} << flush_bits};
    while (precision.exact_steps < order_ && (precision.exact_steps + 1) * std::log2(norm + 1) < 62.9)
      ++precision.exact_steps;
    while (precision.first_wide <= order_ && bits(precision.first_wide) + flush_bits < 62.9) ++precision.first_wide;
    for (const Int128 total : sweep_all(weights, precision, poll)) traces.push_back(primes_.of(total));
  } else {
    double blocks = 0;
    for (const Sector& sector : sectors_) blocks += static_cast<double>(sector.blocks());
    std::vector<Integer> totals;
    Integer modulus = 1;
    for (std::int64_t prime = small_prime_bound; modulus.bits() < bits(order_) + std::log2(blocks) + 3;
         modulus *= prime) {
      prime = static_cast<std::int64_t>(algebra::prime_below(prime));
      const auto residues = sweep_all(weights, {prime, order_, order_ + 1, 1 << most_flush_bits}, poll);
      totals.resize(residues.size());
      for (std::size_t i = 0; i < totals.size(); ++i) {
        totals[i] = algebra::chinese_remainder(totals[i], modulus,
                                               static_cast<std::uint32_t>((residues[i] % prime + prime) % prime),
                                               static_cast<std::uint32_t>(prime));
      }
    }
    for (const Integer& total : totals) traces.push_back(primes_.of(total));
  }
  for (Residues& trace : traces) trace = primes_.multiply(trace, normalisation_);
  return traces;
}

void ClusterTraces::load_matrix(const Sector& sector, std::span<const std::int64_t> weights, std::int64_t prime,
                                Sweep& sweep) {
  const auto reduced = [&](std::int64_t value) { return prime == 0 ? value : value % prime; };
  weights_.resize(sector.neighbours.size());
  for (std::size_t k = 0; k < weights_.size(); ++k) weights_[k] = reduced(weights[sector.kinds[k]] * sector.counts[k]);
  diagonal_.clear();
  measure_.clear();
  for (const Sector::State state : sector.states) {
    std::int64_t sum = 0;
    for (const Edge& edge : cluster_.edges) {
      const int a = Sector::raised(state, edge.a);
      const int b = Sector::raised(state, edge.b);
      sum += weights[edge.bonds - 1] * (a * b + (cluster_.colours[edge.a] - a) * (cluster_.colours[edge.b] - b));
    }
    diagonal_.push_back(reduced(sum));
    if (measure_bits_ == 0) continue;
    std::int64_t& measure = measure_.emplace_back(1);
    for (int site = 0; site < cluster_.vertices(); ++site)
      measure = reduced(measure * binomials[cluster_.colours[site]][Sector::raised(state, site)]);
  }
  sweep.starts = sector.starts.data();
  offsets_ = sector.neighbours;
  for (std::uint32_t& offset : offsets_) offset *= powers_per_row() * sizeof(Lanes<double>);
  sweep.neighbours = offsets_.data();
  sweep.weights = weights_.data();
  sweep.has_unit_weights = std::count(weights_.begin(), weights_.end(), 1) == std::ssize(weights_);
  sweep.diagonal = diagonal_.data();
  sweep.measure = measure_.empty() ? nullptr : measure_.data();
  sweep.marks = sector.marks.data();
  sweep.marks_per_row = sector.marks_per_row;
  sweep.block_of = sector.block_of.data();
}

// T_ba = T_ab measure_a / measure_b, and a common multiple of all measures keeps that whole.
void ClusterTraces::load_columns(const Sector& sector, std::int64_t prime, const Sweep& sweep) {
  const auto reduced = [&](std::int64_t value) { return prime == 0 ? value : value % prime; };
  column_weights_ = {};
  for (int lane = 0; lane < sweep.columns; ++lane) {
    const Sector::State state = sector.states[sweep.rows[lane]];
    std::int64_t weight = sector.copies[sweep.rows[lane]];
    for (int site = 0; site < sweep.sites && measure_bits_ > 0; ++site)
      weight =
          reduced(weight * (common_measures_[site] / binomials[cluster_.colours[site]][Sector::raised(state, site)]));
    column_weights_[sweep.sites].values[lane] = weight;
    for (int site = 0; site < sweep.sites && responses_; ++site)
      column_weights_[site].values[lane] = reduced(weight * (2 * Sector::raised(state, site) - cluster_.colours[site]));
    for (int site = 0; site < sweep.sites && sweep.column_spins != nullptr; ++site) {
      const std::int64_t measure = measure_.empty() ? 1 : measure_[sweep.rows[lane]];
      column_spins_[site].values[lane] = reduced(measure * (2 * Sector::raised(state, site) - cluster_.colours[site]));
    }
  }
}

void ClusterTraces::flush(int first_wide, Int128* totals) {
  for (std::size_t first = 0; first < low_sums_.size(); first += order_ + 1) {
    for (int m = 0; m <= order_; ++m) {
      const auto& lanes = low_sums_[first + m].values;
      const auto low = static_cast<std::int64_t>(std::accumulate(std::begin(lanes), std::end(lanes), Word{0}));
      totals[first + m] += low;
      low_sums_[first + m] = {};
      if (m < first_wide) continue;
      const auto& rough = rough_sums_[first + m].values;
      const double missing = std::accumulate(std::begin(rough), std::end(rough), -static_cast<double>(low));
      totals[first + m] += Int128{std::llrint(missing * 0x1p-64)} * (Int128{1} << 64);
      rough_sums_[first + m] = {};
    }
  }
}

std::vector<Int128> ClusterTraces::sweep_all(std::span<const std::int64_t> weights, const Precision& precision,
                                             const Poll& poll) {
  std::vector<Int128> totals(low_sums_.size() * (responses_ ? 1 : sectors_.size()));
  std::fill(rough_sums_.begin(), rough_sums_.end(), Lanes<double>());
  Sweep sweep{};
  sweep.order = order_;
  sweep.sites = cluster_.vertices();
  sweep.paired = paired_;
  sweep.prime = precision.prime;
  sweep.exact_steps = precision.exact_steps;
  sweep.first_wide = precision.first_wide;
  sweep.column_weights = column_weights_.data();
  sweep.column_spins = wanted_ == Wanted::correlations ? column_spins_.data() : nullptr;
  sweep.twice_spins = cluster_.colours.data();
  sweep.low_powers = low_powers_.data();
  sweep.rough_powers = rough_powers_.data();
  sweep.low_sums = low_sums_.data();
  sweep.rough_sums = rough_sums_.data();
  std::size_t unflushed = 0;
  for (std::size_t s = 0; s < sectors_.size(); ++s) {
    const Sector& sector = sectors_[s];
    if (sector.columns.empty()) continue;
    load_matrix(sector, weights, precision.prime, sweep);
    for (sweep.block = 0; sweep.block < sector.blocks(); ++sweep.block) {
      if (sweep.block % Distances::batch == 0) distances_.find(sector, sweep.block, (order_ + 1) / 2 + 1);
      if (sweep.block % 16 == 15) poll();
      sweep.rows = distances_.rows(sweep.block);
      sweep.within = distances_.within(sweep.block);
      sweep.columns = static_cast<int>(sweep.within[0]);
      load_columns(sector, precision.prime, sweep);
      (responses_ ? kernel_.add_responses : kernel_.add_traces)(sweep);
      const bool ends_series = sweep.block + 1 == sector.blocks() && (!responses_ || s + 1 == sectors_.size());
      if (++unflushed < precision.blocks_per_flush && !ends_series) continue;
      flush(precision.first_wide, &totals[responses_ ? 0 : s * low_sums_.size()]);
      unflushed = 0;
    }
  }
  return totals;
}

}  // namespace htseries::engine::graphs
