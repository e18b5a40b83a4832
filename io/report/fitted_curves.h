#pragma once

#include "model/figure.h"
#include "studies/fit.h"

// The data of a fit and its model, as the figures of fits and of their comparison draw them.

namespace filapol {

/// Points along one axis, in order.
struct Trace {
  std::vector<double> x, value, model;
  std::vector<double> error;  ///< empty if the data have none
};

/// Of a scan or a recovery, one for each file. Each is shifted and scaled onto the first.
std::vector<Trace> traces_of(const FittedData& data);

/// One curve that stands for a data set. For several files, it is their mean at the points of the
/// longest. For a kymograph, it is the course of the first file at `position`.
Trace main_trace(const FittedData& data, double position = 0);
/// Where the model of a kymograph changes most after the bleach.
double position_of_largest_change(const FittedData& data);

/// Such as "The recovery from a half bleach that reaches 2 µm."
std::string describe_experiment(const FittedData& data);
/// With the axes of its `main_trace`.
Figure empty_data_figure(const FittedData& data, std::string name);

/// The data, the model and the residuals as maps, and some frames as curves. `number` counts
/// from 1.
std::vector<Figure> kymograph_figures(const FittedData& data, std::size_t number);

}  // namespace filapol
