// The plug-in: the only file that sees ParaView.

#include <array>
#include <span>
#include <stdexcept>

#include <vtkCPDataDescription.h>
#include <vtkCPInputDataDescription.h>
#include <vtkCPProcessor.h>
#include <vtkCPPythonPipeline.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPythonInterpreter.h>
#include <vtkStringArray.h>
#include <vtkUnstructuredGrid.h>

#include "insitu/observer.h"

namespace filapol {
namespace {

void add_array(vtkFieldData* data, const char* name, std::span<const double> values) {
  vtkNew<vtkDoubleArray> array;
  array->SetName(name);
  array->SetNumberOfValues(vtkIdType(values.size()));
  std::ranges::copy(values, array->GetPointer(0));
  data->AddArray(array);
}

void add_cells(vtkUnstructuredGrid* grid, const Channel& channel) {
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  for (std::size_t i = 0; i < channel.y.size(); ++i) {
    for (const double x : channel.is_wall ? std::span(channel.x).subspan(i, 1) : channel.x)
      points->InsertNextPoint(x, channel.y[i], 0);
  }
  grid->SetPoints(points);
  const vtkIdType count = points->GetNumberOfPoints();
  const auto row = vtkIdType(channel.is_wall ? 1 : channel.x.size());
  grid->Allocate(count + 1);
  for (vtkIdType n = 0; n + row < count; ++n) {
    const std::array corners{n, n + 1, n + 1 + row, n + row};
    if (channel.is_wall) grid->InsertNextCell(VTK_LINE, 2, corners.data());
    if ((n + 1) % row != 0) grid->InsertNextCell(VTK_QUAD, 4, corners.data());
  }
}

vtkNew<vtkUnstructuredGrid> make_grid(const Channel& channel, const Snapshot& snapshot) {
  vtkNew<vtkUnstructuredGrid> grid;
  add_cells(grid, channel);
  vtkDataSetAttributes* values =
      grid->GetAttributes(channel.per_cell ? vtkDataObject::CELL : vtkDataObject::POINT);
  add_array(values, "density", channel.density);
  for (const auto& [name, density] : channel.states) add_array(values, name.c_str(), density);
  values->SetActiveScalars("density");

  // Of two arrays with one name, the later stays.
  for (const auto& [name, value] : snapshot.parameters)
    add_array(grid->GetFieldData(), name.c_str(), {&value, 1});
  add_array(grid->GetFieldData(), "density_range",
            std::array{channel.range.first, channel.range.second});
  vtkNew<vtkStringArray> caption;
  caption->SetName("caption");
  caption->InsertNextValue(snapshot.caption);
  grid->GetFieldData()->AddArray(caption);
  return grid;
}

/// A Python expression for a path, whatever bytes it holds.
std::string python_path(const std::string& path) {
  std::string bytes;
  for (const char byte : path) bytes += std::to_string(static_cast<unsigned char>(byte)) + ",";
  return "os.fsdecode(bytes([" + bytes + "]))";
}

void run_python(const std::string& code) {
  if (vtkPythonInterpreter::RunSimpleString(code.c_str()) != 0)
    throw std::runtime_error("Python has raised the error above");
}

class Catalyst final : public Observer {
 public:
  explicit Catalyst(const ObserverSetup& setup) {
    if (processor_->Initialize() == 0) throw std::runtime_error("ParaView does not start");

    std::string channels;
    for (const std::string& name : setup.channels) channels += "'" + name + "',";
    run_python("import os, sys; sys.dont_write_bytecode = True; sys.path.append(" +
               python_path(setup.helpers) + "); import filapol_host; filapol_host.start(" +
               python_path(setup.output) + ", [" + channels + "])");
    const auto pipeline = vtkCPPythonPipeline::CreateAndInitializePipeline(setup.script.c_str(), 2);
    if (pipeline == nullptr || processor_->AddPipeline(pipeline) == 0)
      throw std::runtime_error("ParaView cannot load it");
    require_no_error();
  }

  void observe(const Snapshot& snapshot) override {
    vtkNew<vtkCPDataDescription> description;
    for (const Channel& channel : snapshot.channels) {
      description->AddInput(channel.name.c_str());
      description->GetInputDescriptionByName(channel.name.c_str())
          ->SetGrid(make_grid(channel, snapshot));
    }
    description->SetTimeData(snapshot.time, snapshot.step);
    const bool wanted = processor_->RequestDataDescription(description) != 0;
    require_no_error();
    const bool succeeded = !wanted || processor_->CoProcess(description) != 0;
    require_no_error();
    if (!succeeded) throw std::runtime_error("ParaView reports a failure");
  }

  void finish() override {
    processor_->RemoveAllPipelines();
    require_no_error();
    processor_->Finalize();
  }

 private:
  /// ParaView prints a script's exception and carries on, so Python is asked whether there was one.
  static void require_no_error() { run_python("filapol_host.check()"); }

  vtkNew<vtkCPProcessor> processor_;
};

}  // namespace

Observer* filapol_make_observer(const ObserverSetup& setup) { return new Catalyst(setup); }

}  // namespace filapol
