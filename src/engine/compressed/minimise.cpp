#include "engine/compressed/minimise.hpp"

#include <algorithm>
#include <list>

namespace htseries::engine::compressed {
namespace {

using algebra::ReducedRows;

/// Visits the sectors in turn, until a whole round has found nothing new.
template <class Visit>
void close_under_arrows(int sectors, bool leftwards, const Visit& visit) {
  for (bool active = true; std::exchange(active, false);) {
    for (int i = 0; i < sectors; ++i) active = visit(leftwards ? sectors - 1 - i : i) || active;
  }
}

/// Calls follow(first, count) for ranges of a batch's rows, on the threads, and returns what each call gives. Between
/// groups of ranges it polls.
template <class Follow>
auto follow_ranges(ConstView rows, const MatrixAlgebra& modulus, const Poll& poll, const Follow& follow) {
  const int size = modulus.rows_per_range(rows.rows);
  const int ranges = (rows.rows + size - 1) / size;
  const int group = modulus.threads() == 1 ? 1 : 8 * modulus.threads();
  std::vector<decltype(follow(0, 0))> results(ranges);
  for (int done = 0; done < ranges; done += group) {
    poll();
    modulus.share(std::min(group, ranges - done), 10.0 * rows.rows * rows.columns, [&](int i) {
      const int first = (done + i) * size;
      results[done + i] = follow(first, std::min(size, rows.rows - first));
    });
  }
  return results;
}

/// What some candidates hold along one arrow.
struct Image {
  int first_row = 0;
  /// In the tail's states, and in the candidates that it had at the time.
  Matrix known;
  /// The rows that those do not span. First what is left of them, and later that in the tail's next batch.
  std::vector<int> open_rows;
  Matrix rest;
};

class CandidateSearch {
 public:
  CandidateSearch(const ProductSpace& space, const MatrixAlgebra& modulus, const Poll& poll)
      : space_(space),
        graph_(space.graph()),
        modulus_(modulus),
        poll_(poll),
        images_(graph_.arrows()),
        open_(graph_.sectors()) {
    for (int sector = 0; sector < graph_.sectors(); ++sector)
      found_.bases.emplace_back(space.free_count(sector), modulus);
  }

  Candidates run(const std::vector<StartRow>& starts) {
    std::vector<Image> of_starts(starts.size());
    for (std::size_t i = 0; i < starts.size(); ++i) {
      of_starts[i] = {0, {}, {0}, Matrix(starts[i].row.column_range(0, space_.free_count(starts[i].sector)))};
      open_[starts[i].sector].push_back(&of_starts[i]);
    }
    close_under_arrows(graph_.sectors(), /*leftwards=*/true, [&](int sector) { return visit(sector); });
    for (std::size_t i = 0; i < starts.size(); ++i)
      copy(of_starts[i].rest, found_.starts.emplace_back(1, found_.bases[starts[i].sector].rank()));
    poll_();
    found_.weights.resize(graph_.arrows());
    modulus_.share(graph_.arrows(), 1.0 * found_.bases[0].rank() * space_.free_count(0),
                   [&](int a) { join_images(a); });
    return std::move(found_);
  }

 private:
  bool visit(int sector) {
    if (open_[sector].empty()) return false;
    algebra::GrowingBasis& basis = found_.bases[sector];
    ReducedRows batch(basis.columns());
    int offered = 0;
    for (const Image* image : open_[sector]) offered += image->rest.rows();
    batch.rows.reserve_rows(std::min(offered, basis.columns() - basis.rank()));
    for (auto next = open_[sector].begin(); next != open_[sector].end();) {
      std::vector<ConstView> parts;
      std::vector<int> starts{0};
      for (; next != open_[sector].end() && starts.back() < rows_per_insertion; ++next)
        starts.push_back(starts.back() + parts.emplace_back((*next)->rest).rows);
      Matrix group = Matrix::unset(starts.back(), basis.columns());
      modulus_.share(static_cast<int>(parts.size()), group.bytes(),
                     [&](int i) { copy(parts[i], group.row_range(starts[i], parts[i].rows)); });
      poll_();
      batch.insert(std::move(group), modulus_);
    }
    batch.sort_by_pivots(modulus_);
    const auto open = std::exchange(open_[sector], {});
    modulus_.share(static_cast<int>(open.size()), 1.0 * offered * batch.rank(),
                   [&](int i) { open[i]->rest = modulus_.select_columns(open[i]->rest, batch.pivots); });
    if (batch.rank() == 0) return false;
    const int known = basis.rank();
    basis.append(batch);
    const auto& arrows = graph_.arrows_from(sector);
    const auto follow = [&](int first, int count) {
      std::vector<Image> images;
      space_.follow_arrows(batch.rows.row_range(first, count), sector, [&](int arrow, View rows) {
        images.push_back(image_of(rows, graph_.arrow(arrow).tail, known + first));
      });
      return images;
    };
    for (auto& images : follow_ranges(batch.rows, modulus_, poll_, follow)) {
      for (std::size_t i = 0; i < arrows.size(); ++i) {
        Image& image = images_[arrows[i]].emplace_back(std::move(images[i]));
        if (!image.open_rows.empty()) open_[graph_.arrow(arrows[i]).tail].push_back(&image);
      }
    }
    return true;
  }

  [[nodiscard]] Image image_of(View rows, int tail, int first_row) const {
    const algebra::GrowingBasis& basis = found_.bases[tail];
    const int states = space_.state_count(tail);
    const View products = rows.column_range(0, basis.columns());
    Image image{first_row, Matrix::unset(rows.rows, states + basis.rank()), {}, {}};
    copy(rows.columns_from(basis.columns()), image.known);
    basis.reduce(products, image.known.view().columns_from(states));
    image.open_rows = nonzero_rows(products);
    image.rest = select_rows(products, image.open_rows);
    return image;
  }

  void join_images(int arrow) {
    const auto [head, tail, letter] = graph_.arrow(arrow);
    Matrix& weights = found_.weights[arrow] =
        Matrix(found_.bases[head].rank(), space_.state_count(tail) + found_.bases[tail].rank());
    for (const Image& image : std::exchange(images_[arrow], {})) {
      const View rows = weights.row_range(image.first_row, image.known.rows());
      copy(image.known, rows);
      for (int i = 0; i < image.rest.rows(); ++i)
        copy(image.rest.row_range(i, 1), rows.row_range(image.open_rows[i], 1).columns_from(image.known.columns()));
    }
  }

  static constexpr int rows_per_insertion = 150;

  const ProductSpace& space_;
  const SectorGraph& graph_;
  const MatrixAlgebra& modulus_;
  const Poll& poll_;
  Candidates found_;
  /// For each arrow; and for each sector, those with open rows.
  std::vector<std::list<Image>> images_;
  std::vector<std::vector<Image*>> open_;
};

/// From the values of a tail's states and candidates to those of the head's.
PackedMatrix step_along(int arrow, const Automaton& automaton, const ProductSpace& space, const Candidates& candidates,
                        const MatrixAlgebra& modulus) {
  const SectorGraph& graph = automaton.graph;
  const auto [head, tail, letter] = graph.arrow(arrow);
  const ConstView added = candidates.weights[ungraded_arrow(graph, space.graph(), arrow)];
  const int both_parities = space.state_count(ungraded_sector(tail));
  const ConstView among_candidates = added.columns_from(both_parities);
  Matrix step(automaton.size(tail) + among_candidates.columns, automaton.size(head) + added.rows);
  transpose(automaton.weights[arrow], step);
  const View right = step.view().columns_from(automaton.size(head));
  transpose(space.of_parity(added.column_range(0, both_parities), ungraded_sector(tail), graph.sector(tail).parity),
            right);
  transpose(among_candidates, right.row_range(automaton.size(tail), among_candidates.columns));
  return modulus.packed(step);
}

NewStates new_states_in(const algebra::Echelon& span, int states) {
  const auto& pivots = span.pivots();
  const auto& dependent = span.free_columns();
  require(dependent.empty() || dependent[0] >= states, "the old states are independent");
  const auto rank = static_cast<int>(pivots.size());
  NewStates new_states{{}, Matrix(rank - states + static_cast<int>(dependent.size()), rank)};
  for (int i = states; i < rank; ++i) {
    new_states.chosen.push_back(pivots[i] - states);
    new_states.values[pivots[i] - states][i] = 1;
  }
  const Matrix values = transposed(span.tail());
  for (int i = 0; i < values.rows(); ++i)
    copy(values.row_range(i, 1), new_states.values.row_range(dependent[i] - states, 1));

  return new_states;
}

}  // namespace

int ungraded_sector(int sector) { return sector / 2; }

int ungraded_arrow(const SectorGraph& graded, const SectorGraph& ungraded, int arrow) {
  const int head = graded.arrow(arrow).head;
  return ungraded.arrows_from(ungraded_sector(head))[arrow - graded.arrows_from(head)[0]];
}

Candidates find_candidates(const ProductSpace& space, const std::vector<StartRow>& starts, const MatrixAlgebra& modulus,
                           const Poll& poll) {
  return CandidateSearch(space, modulus, poll).run(starts);
}

std::vector<NewStates> find_new_states(const Automaton& automaton, const ProductSpace& space,
                                       const Candidates& candidates, const MatrixAlgebra& modulus, const Poll& poll) {
  const SectorGraph& graph = automaton.graph;
  std::vector<algebra::Echelon> spans;
  spans.reserve(graph.sectors());
  for (int s = 0; s < graph.sectors(); ++s)
    spans.emplace_back(automaton.size(s) + candidates.bases[ungraded_sector(s)].rank(), modulus);
  std::vector<PackedMatrix> steps(graph.arrows());
  modulus.share(graph.arrows(), automaton.entries(),
                [&](int a) { steps[a] = step_along(a, automaton, space, candidates, modulus); });

  // With any constant added to H, or N would have no meaning for the states that survive.
  const algebra::GrowingBasis& scalars = candidates.bases[0];
  const Matrix of_candidates =
      transposed(space.on_empty_chain(scalars.rows(algebra::other_columns({}, scalars.rank()))));
  Matrix empty_chain(automaton.top_level() + 2, automaton.size(0) + scalars.rank());
  for (int k = 0; k <= automaton.top_level(); ++k) empty_chain[k][automaton.power_state(k, 0)] = 1;
  copy(of_candidates, empty_chain.row_range(1, of_candidates.rows()).columns_from(automaton.size(0)));

  std::vector<std::vector<Matrix>> open(graph.sectors());
  open[0].push_back(std::move(empty_chain));
  close_under_arrows(graph.sectors(), /*leftwards=*/false, [&](int sector) {
    if (open[sector].empty()) return false;
    ReducedRows batch(open[sector][0].columns());
    int offered = 0;
    for (const Matrix& rows : open[sector]) offered += rows.rows();
    batch.rows.reserve_rows(std::min(offered, batch.rows.columns()));
    for (Matrix& rows : std::exchange(open[sector], {})) {
      poll();
      batch.insert(std::move(rows), modulus);
    }
    batch.sort_by_pivots(modulus);
    const Matrix rows = spans[sector].absorb(batch);
    const auto& arrows = graph.arrows_to(sector);
    const auto follow = [&](int first, int count) {
      std::vector<Matrix> rests;
      for (const int arrow : arrows) {
        const Matrix rest =
            spans[graph.arrow(arrow).head].remainders(modulus.product(rows.row_range(first, count), steps[arrow]));
        rests.push_back(select_rows(rest, nonzero_rows(rest)));
      }
      return rests;
    };
    for (auto& rests : follow_ranges(rows, modulus, poll, follow)) {
      for (std::size_t i = 0; i < arrows.size(); ++i) {
        if (rests[i].rows() > 0) open[graph.arrow(arrows[i]).head].push_back(std::move(rests[i]));
      }
    }
    return true;
  });
  steps.clear();
  std::vector<NewStates> new_states(graph.sectors());
  modulus.share(graph.sectors(), automaton.entries(),
                [&](int s) { new_states[s] = new_states_in(spans[s], automaton.size(s)); });
  return new_states;
}

}  // namespace htseries::engine::compressed
