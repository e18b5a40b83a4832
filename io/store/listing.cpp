#include "io/store/listing.h"

#include <fmt/format.h>

namespace filapol {

Json place_of(const Json& record) {
  if (record.contains("time")) return {{"time", record["time"]}};
  if (!record.contains("limits")) return record.value("varied", Json::object());
  Json place = Json::object();
  for (const Json& limit : record["limits"]) {
    const char* side = side_of_limit(limit);
    place[fmt::format("{}_{}", limit.at("observable").get<std::string>(), side)] = limit.at(side);
  }
  return place;
}

Listing listing_of(std::string key, const std::vector<Json>& records) {
  return {std::move(key), [&records](const Listing::Visit& visit) {
            for (const Json& record : records) visit(record);
          }};
}

void stream_json(const Json& summary, const Listing& listing,
                 const std::function<void(std::string_view)>& write) {
  std::string text = to_text(summary);
  if (listing.key.empty()) return write(text);
  text.erase(text.rfind("\n}"));
  text += fmt::format(",\n  \"{}\": [", listing.key);
  const char* separator = "\n    ";
  listing.for_each([&](const Json& record) {
    text.append(std::exchange(separator, ",\n    ")).append(record.dump());
    constexpr std::size_t piece = 1U << 16U;
    if (text.size() > piece) write(std::exchange(text, {}));
  });
  write(text + "\n  ]\n}\n");
}

Json abridged(Json summary, const Listing& listing) {
  if (listing.key.empty()) return summary;
  constexpr std::size_t most_rows = 120;
  std::size_t count = 0;
  listing.for_each([&](const Json&) { ++count; });
  const std::size_t stride = (count + most_rows - 1) / most_rows;
  Json rows = Json::array();
  std::size_t n = 0;
  listing.for_each([&](const Json& record) {
    if (n++ % stride != 0 && n != count) return;
    rows.push_back(record);
    summary["numbers"].push_back(n);
  });
  summary[listing.key] = std::move(rows);
  summary["listed"] = count;
  return summary;
}

}  // namespace filapol
