#include "io/store/xdmf.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/store/file_names.h"
#include "io/store/state_layers.h"
#include "text/text_file.h"

namespace filapol {
namespace {

std::string data_item(std::string_view path, std::string_view dimensions, bool integer = false) {
  return fmt::format(R"(<DataItem Format="HDF" NumberType="{}" Precision="{}" Dimensions="{}">)"
                     "{}:{}</DataItem>",
                     integer ? "Int" : "Float", integer ? 4 : 8, dimensions, result_file_name,
                     path);
}

/// The arrays of a compartment, for the fields below `group`.
std::string attributes(Compartment place, const Profiles& profiles, const Network& network,
                       std::string_view group) {
  const std::string dimensions = fmt::format("{}", fmt::join(field_shape(profiles, place), " "));
  std::string text;
  const auto add = [&](std::string_view name, std::string_view field, std::string_view dataset) {
    text += fmt::format("      <Attribute Name=\"{}\" Center=\"{}\">{}</Attribute>\n", name,
                        profiles.binned ? "Cell" : "Node",
                        data_item(fmt::format("{}/{}/{}", group, field, dataset), dimensions));
  };
  for (const char* dataset : {"density", "error"}) add(dataset, name_of(place), dataset);
  for (const StateLayer& state : state_layers(network, profiles, place)) {
    add(state.array_name(), state_group(state.name), "density");
    add(state.array_name() + "_error", state_group(state.name), "error");
  }
  return text;
}

std::string bulk_grid(const Profiles& profiles, std::string_view arrays, std::string_view time) {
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
                     data_item("/mesh/z", std::to_string(profiles.z.size())), arrays);
}

std::string wall_grid(const std::string& name, std::size_t nodes, std::string_view arrays,
                      std::string_view time) {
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
      data_item("/mesh/" + name + "_points", fmt::format("{} 3", nodes)), arrays);
}

/// For the fields below `group`. `time` is an element, or empty.
std::string block_grid(Compartment place, const Profiles& profiles, const Network& network,
                       std::string_view group, std::string_view time) {
  const std::string arrays = attributes(place, profiles, network, group);
  if (!network.has(Compartment::filament) && !network.has(Compartment::membrane)) {
    // ParaView mistakes the extent of a flat lattice that is not within a collection.
    return fmt::format(R"(  <Grid Name="cell" GridType="Collection" CollectionType="Spatial">{}
{}  </Grid>
)",
                       time, bulk_grid(profiles, arrays, ""));
  }
  if (place == Compartment::bulk) return bulk_grid(profiles, arrays, time);
  return wall_grid(std::string(name_of(place)),
                   (place == Compartment::filament ? profiles.z : membrane_nodes(profiles)).size(),
                   arrays, time);
}

constexpr const char* xdmf_opening =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n";
constexpr const char* xdmf_closing = "</Domain>\n</Xdmf>\n";

}  // namespace

void write_xdmf(const std::filesystem::path& path, const Profiles& profiles,
                const Network& network) {
  std::string text = xdmf_opening;
  for (const Compartment place : all_compartments) {
    if (network.has(place)) text += block_grid(place, profiles, network, "", "");
  }
  write_text(path, text + xdmf_closing);
}

void write_xdmf(const std::filesystem::path& path, const PointList& frames,
                const Network& network) {
  TextWriter file(path);
  file.write(xdmf_opening);
  // A series for each block. In a series of all three, ParaView would rename them at every step.
  for (const Compartment place : all_compartments) {
    if (!network.has(place)) continue;
    file.write(
        fmt::format(R"(  <Grid Name="{}" GridType="Collection" CollectionType="Temporal">{})",
                    name_of(place), '\n'));
    std::size_t number = 0;
    const auto add = [&](const PointReport& frame) {
      file.write(block_grid(place, frame.profiles.value(), network, frame_group(number++),
                            fmt::format(R"(<Time Value="{}"/>)", frame.time.value())));
    };
    frames.for_each(add, true);
    file.write("  </Grid>\n");
  }
  file.write(xdmf_closing);
  file.close();
}

}  // namespace filapol
