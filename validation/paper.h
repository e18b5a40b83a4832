#pragma once

#include <initializer_list>
#include <string>
#include <vector>

#include "model/figure.h"
#include "model/result.h"
#include "model/specification.h"

// Wierenga & ten Wolde, arXiv:2104.15065, recomputed.

namespace filapol {

/// The paper's ten figures of data, in its order, with curves for finite D_B where those apply.
std::vector<Figure> paper_figures();

/// The paper's figure of polarization against power, along four paths through the parameters.
Figure cost_of_polarization();

/// Figures of finite D_B and of exclusion, which the paper does not have.
std::vector<Figure> figures_beyond_the_paper();

struct Claim {
  std::string claim;
  std::string found;
  bool reproduced{};
};

std::vector<Claim> paper_claims();

inline constexpr double well_mixed = std::numeric_limits<double>::infinity();

/// A shipped case with changes, on this process alone. D_B = inf takes the closed form.
class PaperExperiment {
 public:
  explicit PaperExperiment(std::string_view shipped_name,
                           std::initializer_list<Setting> changes = {});

  [[nodiscard]] PaperExperiment with(std::string_view key, double value) const;
  [[nodiscard]] const Specification& specification() const { return specification_; }
  [[nodiscard]] Parameters parameters() const { return specification_.resolve().paper.value(); }

  /// The steady state with its profiles.
  [[nodiscard]] Result result() const;
  [[nodiscard]] Values values() const;
  [[nodiscard]] double operator[](Observable id) const { return values().at(id); }

  /// The value of `key` at which the observable takes the given value.
  [[nodiscard]] double adjust(std::string_view key, Observable id, double value) const;

 private:
  Specification specification_;
};

}  // namespace filapol
