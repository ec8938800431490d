// The rate of our modular kernels beside OpenBLAS' dgemm and FLINT's nmod_mat_mul, on one core.
#include <fmt/format.h>

#include <array>
#include <functional>
#include <random>

#include "algebra/matrix_algebra.hpp"
#include "support/deadline.hpp"

// After the standard headers, since FLINT 2 defines ulong as a macro.
#include <flint/nmod_mat.h>

extern "C" {
void cblas_dgemm(int layout, int transpose_a, int transpose_b, int m, int n, int k, double alpha, const double* a,
                 int lda, const double* b, int ldb, double beta, double* c, int ldc);
void openblas_set_num_threads(int threads);
char* openblas_get_corename();
}

namespace {

using namespace htseries::algebra;

/// In 1e9 multiply-adds a second, the best of several rounds.
double rate(double products, const std::function<void()>& multiply) {
  double best = 0;
  for (int round = 0; round < 5; ++round) {
    const htseries::support::Stopwatch watch;
    int calls = 0;
    for (; watch.seconds() < 0.04; ++calls) multiply();
    best = std::max(best, products * calls / watch.seconds() / 1e9);
  }
  return best;
}

#if defined(__x86_64__)
constexpr int peak_rounds = 100000;
constexpr int peak_sums = 12;

/// The fastest kernel's instruction, on registers alone.
[[gnu::target("avx512bw,avx512vnni")]] void multiply_registers() {
  using Sums [[gnu::vector_size(64)]] = int;
  Sums sums[peak_sums] = {};
  const Sums factors = Sums{} + 0x12341234;
  for (int round = 0; round < peak_rounds; ++round) {
#pragma GCC unroll 12
    for (Sums& sum : sums) asm volatile("vpdpwssd %1, %1, %0" : "+v"(sum) : "v"(factors));
  }
}
#endif

void print_peak() {
#if defined(__x86_64__)
  if (available_kernels()[0] != &avx512vnni_kernel) return;
  fmt::print("\nThe processor's peak: {:.1f} GMAC/s\n", rate(32.0 * peak_sums * peak_rounds, multiply_registers));
#endif
}

void measure(int rows, int depth, int columns) {
  const std::uint32_t prime = MatrixAlgebra::primes()[0];
  const double products = 1.0 * rows * depth * columns;
  std::mt19937 random(1);
  std::array<Matrix, 3> ours{Matrix(rows, depth), Matrix(depth, columns), Matrix(rows, columns)};
  std::array<std::vector<double>, 3> doubles;
  std::array<nmod_mat_struct, 3> flint{};
  for (std::size_t i = 0; i < ours.size(); ++i) {
    nmod_mat_init(&flint[i], ours[i].rows(), ours[i].columns(), prime);
    for (int r = 0; r < ours[i].rows(); ++r) {
      for (int c = 0; c < ours[i].columns(); ++c) {
        const Residue value = random() % prime;
        nmod_mat_entry(&flint[i], r, c) = value;
        ours[i][r][c] = static_cast<Entry>(2 * value > prime ? value - prime : value);
        doubles[i].push_back(ours[i][r][c]);
      }
    }
  }
  fmt::print("| {} x {} x {} |", rows, depth, columns);
  for (const Kernel* kernel : available_kernels()) {
    const MatrixAlgebra modulus(prime, 1, *kernel);
    fmt::print(" {:.1f} |",
               rate(products, [&] { modulus.update_by_product(ours[2], Update::assign, ours[0], ours[1]); }));
  }
  constexpr int row_major = 101;
  constexpr int as_it_is = 111;
  const auto dgemm = [&] {
    cblas_dgemm(row_major, as_it_is, as_it_is, rows, columns, depth, 1, doubles[0].data(), depth, doubles[1].data(),
                columns, 0, doubles[2].data(), columns);
  };
  fmt::print(" {:.1f} | {:.1f} |\n", rate(products, dgemm),
             rate(products, [&] { nmod_mat_mul(&flint[2], &flint[0], &flint[1]); }));
  for (auto& matrix : flint) nmod_mat_clear(&matrix);
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape)
  openblas_set_num_threads(1);
  fmt::print("| GMAC/s |");
  for (const Kernel* kernel : available_kernels()) fmt::print(" {} |", kernel->name);
  fmt::print(" dgemm ({}) | nmod_mat_mul |\n", openblas_get_corename());
  for (std::size_t column = 0; column < available_kernels().size() + 3; ++column) fmt::print("|---");
  fmt::print("|\n");
  // A sector has some hundred states at orders 24 to 28. A slice of the traces has few rows, and a closure many.
  for (const auto& [rows, depth, columns] :
       {std::array{12, 300, 300}, {50, 50, 50}, {60, 400, 400}, {300, 300, 300}, {800, 800, 800}}) {
    measure(rows, depth, columns);
  }
  print_peak();
}
