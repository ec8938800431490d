#pragma once

#include <cstddef>
#include <cstdint>

namespace htseries::algebra {

/// The right factor of a product is packed in panels of this many columns, row after row.
constexpr int panel_width = 32;

enum class Update { assign, add, subtract };

/// c (rows x columns) is updated by a (rows x depth) times one panel. `columns` is at most panel_width.
struct PanelProduct {
  const std::uint32_t* a;
  std::ptrdiff_t a_stride;
  const std::uint32_t* panel;
  std::uint32_t* c;
  std::ptrdiff_t c_stride;
  int rows;
  int depth;
  int columns;
  Update update;
};

struct ScaledRow {
  std::uint32_t factor;
  const std::uint32_t* row;
};

/// The inner loops of modular linear algebra for one instruction set. All kernels give the same residues.
struct Kernel {
  const char* name;
  void (*multiply_panel)(const PanelProduct& product, std::uint32_t prime);

  /// Updates out[0, length) by the sum of `count` scaled rows. A row may be `out` itself.
  void (*combine)(std::uint32_t* out, int length, const ScaledRow* rows, int count, Update update, std::uint32_t prime);
};

extern const Kernel portable_kernel;
#if defined(__x86_64__)
extern const Kernel avx2_kernel;
extern const Kernel avx512_kernel;
#endif

}  // namespace htseries::algebra
