#include "solver/linear/banded_matrix.h"

#include <lapacke.h>

#include "model/errors.h"

namespace filapol {

void BandedMatrix::factorise() {
  const int size = int(bands_.cols());
  if (LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, size, size, reach_, reach_, bands_.data(),
                          int(bands_.rows()), pivots_.data()) != 0)
    throw Unsolvable("the equations of the filament are singular");
}

void BandedMatrix::solve_in_place(Eigen::VectorXd& x) const {
  const int size = int(bands_.cols());
  if (LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, 'N', size, reach_, reach_, 1, bands_.data(),
                          int(bands_.rows()), pivots_.data(), x.data(), size) != 0)
    throw std::logic_error("LAPACK refuses a banded solve");
}

}  // namespace filapol
