#include "app/collect_bulk.h"

#include <algorithm>

#include "io/store/result_file.h"

namespace filapol {

void collect_bulk(const Profiles& profiles, const std::filesystem::path& folder,
                  const Communicator& processes) {
  const std::size_t columns = profiles.s.size();
  const std::size_t held = profiles.bulk.density.size();
  const std::vector<double> starts = processes.concatenate(std::array{double(*profiles.first_row)});
  const auto [rank, ranks] = processes.part();
  const std::size_t own =
      rank + 1 < ranks ? columns * (std::size_t(starts[rank + 1]) - *profiles.first_row) : held;
  std::vector<double> both(2 * own);  // each row of densities, then its errors
  for (std::size_t at = 0; at < own; at += columns) {
    std::copy_n(&profiles.bulk.density[at], columns, &both[2 * at]);
    std::copy_n(&profiles.bulk.error[at], columns, &both[2 * at + columns]);
  }
  std::optional<BulkWriter> writer;
  processes.stream_to_root(both, 2 * columns, [&](std::span<const double> rows) {
    if (!writer) writer.emplace(folder, profiles.size());
    for (; !rows.empty(); rows = rows.subspan(2 * columns))
      writer->append(rows.first(columns), rows.subspan(columns, columns));
  });
  if (writer) writer->close();
}

}  // namespace filapol
