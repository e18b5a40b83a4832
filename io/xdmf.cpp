#include "io/xdmf.h"

#include <fmt/format.h>

#include "io/result_file.h"

namespace filapol {
namespace {

std::string data_item(std::string_view path, std::string_view dimensions, bool integer = false) {
  return fmt::format(R"(<DataItem Format="HDF" NumberType="{}" Precision="{}" Dimensions="{}">)"
                     "{}:{}</DataItem>",
                     integer ? "Int" : "Float", integer ? 4 : 8, dimensions, result_file_name,
                     path);
}

std::string attributes(std::string_view group, std::string_view dimensions, bool binned) {
  std::string text;
  for (const char* name : {"density", "error"}) {
    text += fmt::format("      <Attribute Name=\"{}\" Center=\"{}\">{}</Attribute>\n", name,
                        binned ? "Cell" : "Node",
                        data_item(fmt::format("{}/{}", group, name), dimensions));
  }
  return text;
}

std::string bulk_grid(const Profiles& profiles) {
  const std::string values =
      fmt::format("{} {}", profiles.filament.density.size(), profiles.membrane.density.size());
  return fmt::format(R"(    <Grid Name="bulk">
      <Topology TopologyType="2DRectMesh" Dimensions="{} {}"/>
      <Geometry GeometryType="VXVY">
        {}
        {}
      </Geometry>
{}    </Grid>
)",
                     profiles.z.size(), profiles.s.size(),
                     data_item("/mesh/s", std::to_string(profiles.s.size())),
                     data_item("/mesh/z", std::to_string(profiles.z.size())),
                     attributes("/bulk", values, profiles.binned));
}

std::string wall_grid(const std::string& name, std::size_t nodes, bool binned) {
  return fmt::format(
      R"(    <Grid Name="{}">
      <Topology TopologyType="Polyline" NodesPerElement="2" NumberOfElements="{}">
        {}
      </Topology>
      <Geometry GeometryType="XYZ">{}</Geometry>
{}    </Grid>
)",
      name, nodes - 1,
      data_item("/mesh/" + name + "_segments", fmt::format("{} 2", nodes - 1), true),
      data_item("/mesh/" + name + "_points", fmt::format("{} 3", nodes)),
      attributes("/" + name, std::to_string(binned ? nodes - 1 : nodes), binned));
}

}  // namespace

std::string describe_for_paraview(const Profiles& profiles) {
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"2.0\">\n  <Domain>\n" +
         bulk_grid(profiles) + wall_grid("filament", profiles.z.size(), profiles.binned) +
         wall_grid("membrane", profiles.s.size(), profiles.binned) + "  </Domain>\n</Xdmf>\n";
}

}  // namespace filapol
