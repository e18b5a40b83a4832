#include "io/store/xdmf.h"

#include <array>

#include <fmt/format.h>

#include "io/store/file_names.h"
#include "text/text_file.h"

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

std::string bulk_grid(const Profiles& profiles, const std::string& group, std::string_view time) {
  const std::string values =
      fmt::format("{} {}", profiles.filament.density.size(), profiles.membrane.density.size());
  return fmt::format(R"(    <Grid Name="bulk">{}
      <Topology TopologyType="2DRectMesh" Dimensions="{} {}"/>
      <Geometry GeometryType="VXVY">
        {}
        {}
      </Geometry>
{}    </Grid>
)",
                     time, profiles.z.size(), profiles.s.size(),
                     data_item("/mesh/s", std::to_string(profiles.s.size())),
                     data_item("/mesh/z", std::to_string(profiles.z.size())),
                     attributes(group + "/bulk", values, profiles.binned));
}

std::string wall_grid(const std::string& name, std::size_t nodes, bool binned,
                      const std::string& group, std::string_view time) {
  return fmt::format(
      R"(    <Grid Name="{}">{}
      <Topology TopologyType="Polyline" NodesPerElement="2" NumberOfElements="{}">
        {}
      </Topology>
      <Geometry GeometryType="XYZ">{}</Geometry>
{}    </Grid>
)",
      name, time, nodes - 1,
      data_item("/mesh/" + name + "_segments", fmt::format("{} 2", nodes - 1), true),
      data_item("/mesh/" + name + "_points", fmt::format("{} 3", nodes)),
      attributes(group + "/" + name, std::to_string(binned ? nodes - 1 : nodes), binned));
}

constexpr std::array<const char*, 3> block_names{"bulk", "filament", "membrane"};

/// For the fields below `group`. `time` is an element, or empty.
std::string block_grid(const std::string& name, const Profiles& profiles, const std::string& group,
                       std::string_view time) {
  if (name == "bulk") return bulk_grid(profiles, group, time);
  return wall_grid(name, (name == "filament" ? profiles.z : membrane_nodes(profiles)).size(),
                   profiles.binned, group, time);
}

constexpr const char* xdmf_opening =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n";
constexpr const char* xdmf_closing = "</Domain>\n</Xdmf>\n";

}  // namespace

void write_xdmf(const std::filesystem::path& path, const Profiles& profiles) {
  std::string text = xdmf_opening;
  for (const char* name : block_names) text += block_grid(name, profiles, "", "");
  write_text(path, text + xdmf_closing);
}

void write_xdmf(const std::filesystem::path& path, const PointList& frames) {
  TextWriter file(path);
  file.write(xdmf_opening);
  // A series for each block. In a series of all three, ParaView would rename them at every step.
  for (const char* name : block_names) {
    file.write(fmt::format(
        R"(  <Grid Name="{}" GridType="Collection" CollectionType="Temporal">{})", name, '\n'));
    std::size_t number = 0;
    const auto add = [&](const PointReport& frame) {
      file.write(block_grid(name, frame.profiles.value(), frame_group(number++),
                            fmt::format(R"(<Time Value="{}"/>)", frame.time.value())));
    };
    frames.for_each(add, true);
    file.write("  </Grid>\n");
  }
  file.write(xdmf_closing);
  file.close();
}

}  // namespace filapol
