#include "solver/linear/lapack.h"

#include <stdexcept>
#include <string>
#include <utility>

// Fortran takes everything by address, and the length of each string at the end. It stores column
// by column, so it sees the transpose of a Dense.
extern "C" {
void dgemm_(const char* transpose_a, const char* transpose_b, const int* m, const int* n,
            const int* k, const double* alpha, const double* a, const int* lda, const double* b,
            const int* ldb, const double* beta, double* c, const int* ldc, std::size_t,
            std::size_t);
void dgetrf_(const int* m, const int* n, double* a, const int* lda, int* pivots, int* info);
void dgetrs_(const char* transpose, const int* n, const int* count, const double* a, const int* lda,
             const int* pivots, double* b, const int* ldb, int* info, std::size_t);
void dbdsqr_(const char* side, const int* n, const int* vt_columns, const int* u_rows,
             const int* c_columns, double* d, double* e, double* vt, const int* ldvt, double* u,
             const int* ldu, double* c, const int* ldc, double* work, int* info, std::size_t);
}

namespace filapol {
namespace {

void check_lapack(int info, const char* call) {
  if (info == 0) return;
  throw std::runtime_error(std::string("LAPACK's ") + call + " returned " + std::to_string(info));
}

Dense multiply(const Dense& a, const Dense& b, bool transpose_b) {
  Dense c(a.rows(), transpose_b ? b.rows() : b.columns());
  const int m = c.columns();
  const int n = c.rows();
  const int k = a.columns();
  const int ldb = b.columns();
  const double one = 1;
  const double zero = 0;
  dgemm_(transpose_b ? "T" : "N", "N", &m, &n, &k, &one, b[0], &ldb, a[0], &k, &zero, c[0], &m, 1,
         1);
  return c;
}

}  // namespace

Dense product(const Dense& a, const Dense& b) { return multiply(a, b, false); }

Dense product_with_transpose(const Dense& a, const Dense& b) { return multiply(a, b, true); }

DenseLu::DenseLu(Dense square) : factors_(std::move(square)), pivots_(factors_.rows()) {
  const int n = factors_.rows();
  int info = 0;
  dgetrf_(&n, &n, factors_[0], &n, pivots_.data(), &info);
  if (info < 0) check_lapack(info, "dgetrf");
}

void DenseLu::solve_in_place(std::span<double> right_side) const {
  const int n = factors_.rows();
  const int one = 1;
  int info = 0;
  dgetrs_("T", &n, &one, factors_[0], &n, pivots_.data(), right_side.data(), &n, &info, 1);
  check_lapack(info, "dgetrs");
}

SingularPairs bidiagonal_svd(std::vector<double> diagonal, std::vector<double> above) {
  const int n = int(diagonal.size());
  const int none = 0;
  const int one = 1;
  // As left vectors of the transpose, they are rotated in contiguous memory.
  Dense by_row(n, n);
  for (int i = 0; i < n; ++i) by_row[i][i] = 1;
  std::vector<double> work(4 * diagonal.size());
  int info = 0;
  dbdsqr_("L", &n, &none, &n, &none, diagonal.data(), above.data(), nullptr, &one, by_row[0], &n,
          nullptr, &one, work.data(), &info, 1);
  check_lapack(info, "dbdsqr");
  Dense vectors(n, n);
  for (int i = 0; i < n; ++i) {
    for (int k = 0; k < n; ++k) vectors[i][k] = by_row[k][i];
  }
  return {std::move(diagonal), std::move(vectors)};
}

}  // namespace filapol
