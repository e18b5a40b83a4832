#include "io/save.h"

#include "io/csv.h"
#include "io/result_file.h"
#include "io/text_file.h"
#include "io/xdmf.h"

namespace filapol {

void save_steady(const std::filesystem::path& folder, const Json& summary,
                 const Profiles& profiles) {
  hdf5::Group file = hdf5::create_file(folder / result_file_name);
  write_summary(file, summary);
  write_mesh(file, profiles);
  write_fields(file, profiles);
  file.close();
  write_text(folder / "result.xmf", describe_for_paraview(profiles));
  write_text(folder / "summary.json", to_text(summary));
  write_text(folder / "filament.csv", profile_csv("z", profiles.z, profiles.filament));
  write_text(folder / "membrane.csv", profile_csv("s", profiles.s, profiles.membrane));
}

}  // namespace filapol
