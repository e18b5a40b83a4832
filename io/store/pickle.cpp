#include "io/store/pickle.h"

#include <fmt/format.h>

#include "io/store/json.h"
#include "model/errors.h"

namespace filapol {
namespace {

/// Format 2 holds a report without its case and its command line. Cases and whole folders are still
/// written as format 1.
constexpr int pickle_version = 2;

std::string to_bytes(std::string_view kind, int format, Json content) {
  content.update({{"filapol", kind}, {"format", format}});
  std::string bytes;
  Json::to_cbor(content, bytes);
  return bytes;
}

Json from_bytes(std::string_view kind, const std::string& bytes) {
  Json content = Json::from_cbor(bytes, /*strict=*/true, /*allow_exceptions=*/false);
  if (!content.is_object() || content.value("filapol", Json()) != kind)
    throw InputError(fmt::format("these bytes are not a whole filapol {}.", kind));
  if (content.value("format", Json()) > pickle_version)
    throw InputError(fmt::format("this {} comes from a newer filapol. Read it with that.", kind));
  return content;
}

}  // namespace

std::string pickle(const PickledCase& cell) { return to_bytes("case", 1, encode(cell)); }

std::string pickle(const PickledResult& result) {
  Json content{{"not_saved", result.not_saved}};
  if (result.report) content["summary"] = encode_summary(*result.report);
  for (const auto& [name, bytes] : result.files)
    content["files"][name] = Json::binary({bytes.begin(), bytes.end()});
  return to_bytes("result", result.report ? 2 : 1, std::move(content));
}

PickledCase unpickle_case(const std::string& bytes) {
  return decode<PickledCase>(from_bytes("case", bytes));
}

PickledResult unpickle_result(const std::string& bytes) {
  const Json content = from_bytes("result", bytes);
  PickledResult result{content.at("not_saved")};
  if (content.contains("summary")) {
    result.report = decode_summary(content["summary"]);
    if (!content.contains("files")) return result;
  }
  for (const auto& [name, file] : content.at("files").items())
    result.files[name].assign(file.get_binary().begin(), file.get_binary().end());
  return result;
}

}  // namespace filapol
