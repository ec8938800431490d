#include "engine/compressed/powers.hpp"

#include "engine/compressed/chain_basis.hpp"

namespace htseries::engine::compressed {
namespace {

/// The part of one parity of rows of states and candidates, in the old and the chosen states of that graded sector.
Matrix values_of(ConstView states, ConstView candidates, int sector, const ProductSpace& space,
                 const NewStates& new_states, const MatrixAlgebra& modulus) {
  Matrix values = modulus.product(candidates, new_states.values);
  modulus.update_by_multiple(values, Update::add, 1, space.of_parity(states, ungraded_sector(sector), sector % 2));
  return values;
}

/// For each arrow, the rows of the chosen candidates.
std::vector<Matrix> new_weights(const Automaton& automaton, const ProductSpace& space, const Candidates& candidates,
                                const std::vector<NewStates>& new_states, const MatrixAlgebra& modulus) {
  const SectorGraph& graph = automaton.graph;
  std::vector<Matrix> weights(graph.arrows());
  modulus.share(graph.arrows(), automaton.entries(), [&](int a) {
    const auto [head, tail, letter] = graph.arrow(a);
    const Matrix rows =
        select_rows(candidates.weights[ungraded_arrow(graph, space.graph(), a)], new_states[head].chosen);
    const int states = space.state_count(ungraded_sector(tail));
    weights[a] = values_of(rows.column_range(0, states), rows.view().columns_from(states), tail, space,
                           new_states[tail], modulus);
  });
  return weights;
}

/// For each sector, N of the chosen candidates.
std::vector<Matrix> lowered_states(const Automaton& automaton, const ProductSpace& space, const Candidates& candidates,
                                   const std::vector<NewStates>& new_states, const MatrixAlgebra& modulus) {
  std::vector<Matrix> lowered(new_states.size());
  modulus.share(automaton.graph.sectors(), automaton.entries(), [&](int graded) {
    const int sector = ungraded_sector(graded);
    const int free = space.free_count(sector);
    const std::span<const int> chosen = new_states[graded].chosen;
    lowered[graded] = Matrix::unset(static_cast<int>(chosen.size()), automaton.size(graded));
    modulus.share_rows(lowered[graded].rows(), free, [&](int first, int count) {
      const Matrix rows = space.lowered(candidates.bases[sector].rows(chosen.subspan(first, count)), sector);
      require(is_zero(rows.column_range(0, free)), "a new state is lowered to old ones");
      copy(space.of_parity(rows.view().columns_from(free), sector, graded % 2),
           lowered[graded].row_range(first, count));
    });
  });
  return lowered;
}

/// The weights and the relations are also held packed. The closures hold the candidates' weights several times over.
double working_bytes(const Automaton& automaton, const std::vector<Relations>& relations,
                     const Candidates& candidates) {
  double kept = 0;
  double closures = 0;
  for (const Matrix& weights : automaton.weights) kept += weights.bytes();
  for (const Relations& known : relations) kept += known.tail.bytes();
  for (const Matrix& weights : candidates.weights) closures += weights.bytes();
  return 2 * kept + 2.5 * closures;
}

}  // namespace

Powers::Powers(const SpinModel& model, Hamiltonian hamiltonian, const Charges& charges, int levels,
               const MatrixAlgebra& modulus, Recoupling& constants)
    : modulus_(modulus),
      constants_(constants),
      hamiltonian_(std::move(hamiltonian)),
      levels_(levels),
      automaton_({model.twice_spins, charges, hamiltonian_.has_source ? 1 : 0, /*graded=*/true}),
      products_(model.twice_spins, charges, automaton_.graph.most_marks(), /*graded=*/false),
      relations_(products_.sectors()) {
  if (!hamiltonian_.has_source) return;
  const int charge = hamiltonian_.states[0][Hamiltonian::source].charge;
  tops_.push_back({automaton_.graph.index(0, charge, /*parity=*/1, /*marks=*/1), Matrix(1, 0)});
}

// The first order of (H + V) P is H times that of P, plus V P.
std::vector<StartRow> Powers::next_tops(const ProductSpace& space) const {
  std::vector<StartRow> starts;
  for (const auto& [graded, row] : tops_) {
    const int sector = ungraded_sector(graded);
    Matrix next = space.product_of(Hamiltonian::terms, row, graded, sector);
    if (!starts.empty())
      modulus_.update_by_multiple(next, Update::add, 1, space.product_of(Hamiltonian::source, tops_[0].row, 0, sector));
    modulus_.update_by_multiple(next, Update::assign, modulus_.inverse(automaton_.top_level() + 1), next);
    starts.push_back({sector, std::move(next)});
  }
  return starts;
}

void Powers::grow(const Poll& poll) {
  const SectorGraph& graph = automaton_.graph;
  const int level = automaton_.top_level() + 1;
  ProductSpace space(hamiltonian_, automaton_, products_, relations_, constants_, modulus_);
  const auto starts = next_tops(space);
  Candidates candidates = find_candidates(space, starts, modulus_, poll);
  space.end_following();
  auto new_states = find_new_states(automaton_, space, candidates, modulus_, poll);
  auto added = new_weights(automaton_, space, candidates, new_states, modulus_);
  peak_bytes_ = working_bytes(automaton_, relations_, candidates);
  candidates.weights.clear();
  poll();
  const auto lowered = lowered_states(automaton_, space, candidates, new_states, modulus_);
  poll();
  const ChainBasis basis(automaton_, added, lowered, modulus_);
  poll();
  const auto share = [&](int count, const auto& body) { modulus_.share(count, automaton_.entries(), body); };
  share(graph.arrows(),
        [&](int a) { added[a] = basis.convert_weights(automaton_.weights[a], added[a], graph.arrow(a)); });
  poll();

  std::vector<Relations> relations(level < levels_ ? products_.sectors() : 0);  // the last level needs none
  share(graph.sectors(), [&](int s) {
    if (level < levels_ || s == tops_[0].sector || s == tops_.back().sector) basis.convert(new_states[s].values, s);
  });
  for (std::size_t i = 0; i < tops_.size(); ++i) {
    tops_[i].row = values_of(starts[i].row.view().columns_from(space.free_count(starts[i].sector)),
                             candidates.starts[i], tops_[i].sector, space, new_states[tops_[i].sector], modulus_);
  }
  if (level < levels_) {
    share(products_.sectors(), [&](int sector) {
      const int even = 2 * sector;
      relations[sector] =
          space.with_relations(sector, candidates.bases[sector],
                               {std::move(new_states[even].values), std::move(new_states[even + 1].values)});
    });
  }
  relations_ = std::move(relations);
  share(graph.arrows(), [&](int a) {
    Matrix& weights = automaton_.weights[a];
    Matrix larger(weights.rows() + added[a].rows(), added[a].columns());
    copy(weights, larger);
    copy(added[a], larger.row_range(weights.rows(), added[a].rows()));
    weights = std::move(larger);
    added[a] = {};
  });
  automaton_.add_level(basis.slices());
}

void Powers::save(WordWriter& out) const {
  automaton_.save(out);
  for (const Top& top : tops_) top.row.save(out);
  out.put(relations_.size());
  for (const auto& [pivots, free, tail] : relations_) {
    out.put_array(pivots);
    out.put_array(free);
    modulus_.unpacked(tail).save(out);
  }
}

void Powers::load(WordReader& in) {
  automaton_.load(in);
  for (Top& top : tops_) top.row = Matrix::load(in);
  relations_.resize(in.get());
  for (Relations& known : relations_) {
    known = {in.get_array<Relations::Product>(), in.get_array<Relations::Product>(), modulus_.packed(Matrix::load(in))};
  }
}

}  // namespace htseries::engine::compressed
