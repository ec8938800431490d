#include "engine/hypergraphs/cluster_census.hpp"

#include <cmath>

#include "engine/hypergraphs/cluster_series.hpp"

namespace htseries::engine::hypergraphs {
namespace {

/// The matrices of so many clusters of each size are made, if they have no more states than this.
constexpr std::size_t sampled_clusters = 3;
constexpr double most_sampled_states = 1100;

}  // namespace

ClusterCensus::ClusterCensus(const Links& links, const Scheme& scheme, Representatives& representatives, double seconds,
                             const Poll& poll)
    : links_(links),
      scheme_(scheme),
      representatives_(representatives),
      seconds_(seconds),
      poll_(poll),
      matrices_(links) {
  for (Place site = 0; site < links.sites(); ++site)
    site_states_ *= std::pow(links.twice_spin(links.colour(site)) + 1, 1.0 / links.sites());
}

// The numbers of shapes grow ever faster at first, and the sectors a little slower than the states.
ClusterCensus::Split ClusterCensus::extrapolated() const {
  const int sites = static_cast<int>(splits_.size());
  const Split& last = splits_.back();
  Split next = last;
  const auto growth = [&](double now, double before) { return sites < 4 ? 4 : std::max(1.0, std::sqrt(now / before)); };
  const Split& earlier = splits_[std::max(0, sites - 3)];
  const double more = growth(last.counts.back(), earlier.counts.back());
  next.counts.push_back(last.counts.back() * std::pow(more, 1.08));
  next.listing *= std::max(more, growth(last.listing, earlier.listing));
  next.sweeps *= site_states_ * site_states_ * (1 + (scheme_.conserved ? 0.5 : 1.0) / sites);
  next.besides *= std::sqrt(site_states_);
  next.states *= site_states_;
  if (links_.is_molecule() && sites == links_.sites()) {
    next.counts.assign(sites, 0);
    next.counts.push_back(1);
  }
  return next;
}

void ClusterCensus::count(Split& next) {
  const int sites = static_cast<int>(splits_.size());
  Meter meter;
  meter.listen(poll_);
  Clusters clusters;
  add_clusters(links_, {.split = sites}, 0, 1, representatives_, meter, clusters);
  next.listing = meter.seconds() * (scheme_.pairs.empty() ? 1 : 2);
  next.counts.assign(sites + 1, 0);
  std::vector<const Key*> largest;
  for (const auto& [key, multiplicity] : clusters.all) {
    const int size = Hypergraph::of(key).vertices();
    next.counts[size] += 1;
    if (size == sites) largest.push_back(&key);
  }
  next.counts.back() = std::max(next.counts.back(), 1.0);
  const std::size_t samples = std::min(sampled_clusters, largest.size());
  if (samples == 0 || next.states > most_sampled_states) return;
  next.sweeps = next.besides = 0;
  for (std::size_t i = 0; i < samples; ++i) {
    const Key& key = *largest[(2 * i + 1) * largest.size() / (2 * samples)];
    const auto [sweeps, besides] = cluster_seconds(Hypergraph::of(key), scheme_, matrices_);
    next.sweeps += sweeps / static_cast<double>(samples);
    next.besides += besides / static_cast<double>(samples);
    poll_();
  }
}

void ClusterCensus::add_costs(Forecast& forecast) {
  while (std::ssize(splits_) <= forecast.split) {
    Split next = extrapolated();
    if (next.listing < seconds_ || splits_.size() < 3) count(next);
    splits_.push_back(std::move(next));
  }
  const Split& split = splits_[forecast.split];
  forecast.small_seconds = split.listing;
  for (int sites = 1; sites <= forecast.split; ++sites) {
    forecast.clusters += split.counts[sites];
    forecast.small_seconds += split.counts[sites] * (splits_[sites].sweeps + splits_[sites].besides);
  }
  const double pairs = scheme_.pairs.empty() ? 0 : forecast.split * forecast.split;
  forecast.bytes +=
      forecast.clusters * (2000 + 400 * pairs) + split.states * (2000 + 2 * sizeof(Lanes) * (scheme_.order + 1));
}

}  // namespace htseries::engine::hypergraphs
