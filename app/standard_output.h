#pragma once

#include <string_view>

#include "system/descriptor.h"

namespace filapol {

/// Where results go: what was standard output when this was made.
class StandardOutput {
 public:
  StandardOutput();

  /// Throws if the text cannot be written.
  void write(std::string_view text) const;
  [[nodiscard]] bool is_terminal() const;

  /// From here on, whatever a library prints goes to standard error. No option of PETSc does that
  /// for -help and -info, or for what hypre and MUMPS have to say.
  static void keep_for_results();

 private:
  Descriptor copy_;
};

}  // namespace filapol
