#include "algebra/matrix.hpp"

#include <algorithm>

namespace htseries::algebra {
namespace {

/// Columns that follow each other, and so move with one copy.
struct Stretch {
  int first;
  int count;
};

std::vector<Stretch> stretches_of(std::span<const int> columns) {
  std::vector<Stretch> stretches;
  for (const int column : columns) {
    if (stretches.empty() || stretches.back().first + stretches.back().count != column)
      stretches.push_back({column, 0});
    ++stretches.back().count;
  }
  return stretches;
}

/// `to` may lie at or before `from` in the same row.
void gather(const Residue* from, std::span<const int> columns, const std::vector<Stretch>& stretches, Residue* to) {
  if (stretches.size() * 24 > columns.size()) {
    for (const int column : columns) *to++ = from[column];
    return;
  }
  for (const auto [first, count] : stretches) {
    std::memmove(to, from + first, count * sizeof(Residue));
    to += count;
  }
}

}  // namespace

Matrix Matrix::unset(int rows, int columns) {
  Matrix result;
  result.rows_ = rows;
  result.columns_ = columns;
  result.entries_.resize(std::size_t{1} * rows * columns);
  return result;
}

Matrix::Matrix(int rows, int columns) : Matrix(unset(rows, columns)) { std::fill(entries_.begin(), entries_.end(), 0); }

Matrix::Matrix(ConstView source) : columns_(source.columns) { append_rows(source); }

Matrix Matrix::identity(int size) {
  Matrix result(size, size);
  for (int i = 0; i < size; ++i) result[i][i] = 1;
  return result;
}

void Matrix::append_rows(ConstView more) {
  require(more.columns == columns_, "stacked rows are equally long");
  const std::size_t needed = entries_.size() + std::size_t{1} * more.rows * columns_;
  if (needed > entries_.capacity()) {
    MatrixEntries larger(std::max(needed, entries_.size() * 5 / 4));
    std::copy(entries_.begin(), entries_.end(), larger.begin());
    entries_.swap(larger);
  }
  entries_.resize(needed);
  rows_ += more.rows;
  copy(more, row_range(rows_ - more.rows, more.rows));
}

void Matrix::resize(int rows, int columns) {
  Matrix resized(rows, columns);
  copy(row_range(0, std::min(rows, rows_)).column_range(0, std::min(columns, columns_)), resized);
  *this = std::move(resized);
}

void Matrix::keep_columns(std::span<const int> kept) {
  const auto stretches = stretches_of(kept);
  for (int r = 0; r < rows_; ++r) gather((*this)[r], kept, stretches, entries_.data() + r * kept.size());
  columns_ = static_cast<int>(kept.size());
  entries_.resize(rows_ * kept.size());
}

void Matrix::save(WordWriter& out) const {
  out.put(rows_);
  out.put(columns_);
  out.put_array(std::span<const Residue>(entries_));
}

Matrix Matrix::load(WordReader& in) {
  const int rows = in.get_int();
  const int columns = in.get_int();
  const auto entries = in.get_array<Residue>();
  require(entries.size() == std::size_t{1} * rows * columns, "a saved matrix is whole");
  return Matrix(ConstView{entries.data(), rows, columns, columns});
}

void copy(ConstView from, View to) {
  require(from.rows <= to.rows && from.columns <= to.columns, "a block fits its place");
  for (int r = 0; r < from.rows; ++r) std::copy_n(from[r], from.columns, to[r]);
}

bool is_zero(ConstView block) {
  // A row is zero if its first entry is, and it equals itself moved by one. memcmp picks its instructions at run time.
  for (int r = 0; r < block.rows && block.columns > 0; ++r) {
    if (block[r][0] != 0 || std::memcmp(block[r], block[r] + 1, (block.columns - 1) * sizeof(Residue)) != 0)
      return false;
  }
  return true;
}

Matrix transposed(ConstView block) {
  constexpr int strip = 16;
  Matrix result = Matrix::unset(block.columns, block.rows);
  for (int first = 0; first < block.rows; first += strip) {
    const int last = std::min(first + strip, block.rows);
    for (int c = 0; c < block.columns; ++c) {
      Residue* out = result[c];
      for (int r = first; r < last; ++r) out[r] = block[r][c];
    }
  }
  return result;
}

Matrix select_rows(ConstView block, std::span<const int> rows) {
  Matrix result = Matrix::unset(static_cast<int>(rows.size()), block.columns);
  for (int r = 0; r < result.rows(); ++r) std::copy_n(block[rows[r]], block.columns, result[r]);
  return result;
}

Matrix select_columns(ConstView block, std::span<const int> columns) {
  const auto stretches = stretches_of(columns);
  Matrix result = Matrix::unset(block.rows, static_cast<int>(columns.size()));
  for (int r = 0; r < block.rows; ++r) gather(block[r], columns, stretches, result[r]);
  return result;
}

}  // namespace htseries::algebra
