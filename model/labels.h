#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/cell.h"

// How a label on a molecule of the observed protein passes through a reaction. A species on both
// sides is a catalyst, and keeps its own.

namespace filapol {

/// Labels pass forward from one species to another, and backward in turn. The flux of labels is the
/// reaction's, times a weight, times the labels for each molecule of the species that they leave.
struct LabelPath {
  int from{}, to{};
  double forward_weight{}, backward_weight{};
};

std::vector<LabelPath> label_paths(const Cell& cell, int reaction);

/// Why a label cannot be followed, with the fix. It can through a direction that has one kind of
/// product for it, or else one kind of reactant, with one molecule of the protein.
std::optional<std::string> why_labels_are_unclear(const Cell& cell);

}  // namespace filapol
