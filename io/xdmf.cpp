#include "io/xdmf.h"

#include <fmt/format.h>

#include "io/result_file.h"
#include "io/text_file.h"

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

std::string bulk_grid(const Profiles& profiles, const std::string& group) {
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
                     attributes(group + "/bulk", values, profiles.binned));
}

std::string wall_grid(const std::string& name, std::size_t nodes, bool binned,
                      const std::string& group) {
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
      attributes(group + "/" + name, std::to_string(binned ? nodes - 1 : nodes), binned));
}

/// For the fields below `group`.
std::string grids(const Profiles& profiles, const std::string& group) {
  return bulk_grid(profiles, group) +
         wall_grid("filament", profiles.z.size(), profiles.binned, group) +
         wall_grid("membrane", profiles.s.size(), profiles.binned, group);
}

constexpr const char* xdmf_opening =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n";
constexpr const char* xdmf_closing = "</Domain>\n</Xdmf>\n";

}  // namespace

void write_xdmf(const std::filesystem::path& path, const Profiles& profiles) {
  write_text(path, xdmf_opening + grids(profiles, "") + xdmf_closing);
}

void write_xdmf(const std::filesystem::path& path, const Film& film) {
  TextWriter file(path);
  file.write(xdmf_opening);
  file.write("<Grid Name=\"cell\" GridType=\"Collection\" CollectionType=\"Temporal\">\n");
  std::size_t number = 0;
  film([&](double time, const Profiles& profiles) {
    file.write(fmt::format(R"(  <Grid Name="cell" GridType="Collection" CollectionType="Spatial">
    <Time Value="{}"/>
{}  </Grid>
)",
                           time, grids(profiles, frame_group(number++))));
  });
  file.write("</Grid>\n");
  file.write(xdmf_closing);
  file.close();
}

}  // namespace filapol
