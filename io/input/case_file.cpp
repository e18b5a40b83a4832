#include "io/input/case_file.h"

#include <algorithm>
#include <array>
#include <mutex>
#include <tuple>

#include <fmt/ranges.h>

#include "io/input/network_tables.h"
#include "io/input/settings.h"
#include "text/strings.h"
#include "text/text_file.h"

namespace filapol {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t largest_case_file = 1'000'000;
constexpr std::size_t longest_base_chain = 64;

constexpr auto shipped_cases = std::to_array<EmbeddedFile>({

#include "cases.inc"
});

/// A case file on disk, or a shipped one if `embedded` is set.
struct Source {
  fs::path path;
  const EmbeddedFile* embedded = nullptr;
};

bool is_same(const Source& a, const Source& b, const InputFiles& files) {
  if (a.embedded != nullptr || b.embedded != nullptr) return a.embedded == b.embedded;
  return files.are_same(a.path, b.path);
}

std::optional<Source> find_shipped(std::string_view name) {
  for (const EmbeddedFile& file : shipped_cases) {
    if (file.name == lower_case(name) + ".toml") return Source{file.name, &file};
  }
  return std::nullopt;
}

/// A file of exactly that name comes first, then a shipped case, then the name with ".toml".
Source locate(const std::string& name, const fs::path& folder, const std::string& context,
              const InputFiles& files) {
  if (files.is_file(folder / name)) return {folder / name};
  if (const auto shipped = find_shipped(name)) return *shipped;
  if (files.is_file(folder / (name + ".toml"))) return {folder / (name + ".toml")};
  if (const fs::path best = folder / name / "best.toml"; files.is_file(best)) {
    throw InputError(fmt::format("{}'{}' is a folder. For the case in it, name {}.", context,
                                 printable((folder / name).string()), printable(best.string())));
  }
  throw InputError(
      fmt::format("{}there is no case file '{}'. Check the path, or name a shipped case: {}",
                  context, printable((folder / name).string()),
                  suggestion(fs::path(name).stem().string(), shipped_case_names())));
}

/// What one file says, without what it inherits from its base.
struct CaseText {
  std::optional<std::string> title, base;
  std::vector<Setting> shape;
  NetworkTables tables;
  bool has_fit = false;  ///< whether it has any of the `tables_of_a_fit`
  std::string base_origin;
  std::string parameters_origin;  ///< where a missing parameter belongs
};

CaseText sort_keys(const KeyEntry& file) {
  constexpr auto known = std::to_array<std::string_view>(
      {"title", "base", shape_key, mirror_key, "parameters", "proteins", "states", "reactions",
       "observables", "fit", "data", "conditions", "assumed"});
  for (const KeyEntry& entry : file.items) {
    if (const Key* key = find_key(*Network::paper(), entry.name))
      entry.refuse("{} is a parameter. Put it below a line that says [parameters].", key->name);
    const bool is_number =
        entry.bare_number() || QuantityReader::is_quantity(entry.text_or_empty());
    if (find_name(entry.name, known) == known.size() && is_number)
      entry.refuse(
          "unknown key '{}'. If it is a parameter, put it below a line that says [parameters].",
          excerpt(entry.name));
  }
  const auto items = file.known_items(known);
  const auto table = [&](std::string_view key) {
    if (!items.contains(key)) return KeyEntry{};
    std::ignore = items.at(key)->read_table();
    return *items.at(key);
  };
  CaseText text{.tables = {table("parameters"), table("proteins"), table("states"),
                           table("reactions"), table("observables")},
                .has_fit = std::ranges::any_of(
                    items, [](const auto& item) { return is_listed(item.first, tables_of_a_fit); }),
                .parameters_origin = file.origin};
  for (const auto& [key, entry] : items) {
    if (key == "title") text.title = entry->read_text();
    if (key == "base")
      std::tie(text.base, text.base_origin) = std::pair(entry->read_text(), entry->origin);
    if (key == shape_key)
      text.shape.push_back(read_shape(key, {entry->read_text()}, entry->origin));
    if (key == mirror_key) text.shape.push_back(read_shape(key, entry->value, entry->origin));
    if (key == "parameters") text.parameters_origin = entry->origin;
  }
  for (const KeyEntry& entry : text.tables.parameters.items) {
    if (const std::string name = lower_case(entry.name); is_listed(name, "title base shape mirror"))
      entry.refuse("{} is not a parameter. Move it above [parameters].", name);
  }
  return text;
}

/// Each shipped case is parsed only once, since parsing takes a tenth as long as a solve.
const CaseText& shipped_text(const EmbeddedFile& file) {
  static std::array<std::once_flag, shipped_cases.size()> parsed;
  static std::array<CaseText, shipped_cases.size()> texts;
  const std::size_t n = &file - shipped_cases.data();
  std::call_once(parsed.at(n),
                 [&] { texts.at(n) = sort_keys(parse_toml(file.text, std::string(file.name))); });
  return texts.at(n);
}

Setting read_paper_parameter(const KeyEntry& entry, QuantityReader& quantities) {
  const Key& key = require_key(*Network::paper(), entry.name, entry.origin);
  refuse_if_list(entry, key.name);
  return {key.name, entry.read_number(key, quantities), entry.origin};
}

/// Reads a case, then its base, then that one's base, and so on.
class CaseReader {
 public:
  CaseReader(QuantityReader& quantities, const InputFiles& files)
      : quantities_(quantities), files_(files) {}

  Case read(const Source& source) {
    add(source);
    return finish(decode_text(source.path.stem().string()));
  }

  Case read(const KeyEntry& tables, const std::string& name) {
    sources_.emplace_back();
    chain_.push_back(sort_keys(tables));
    return finish(name);
  }

 private:
  void add(const Source& source) {
    sources_.push_back(source);
    if (source.embedded != nullptr) return chain_.push_back(shipped_text(*source.embedded));
    const std::string text = files_.read(source.path, largest_case_file, case_.warnings);
    chain_.push_back(sort_keys(parse_toml(text, printable(source.path.string()))));
    if (chain_.back().has_fit && chain_.size() == 1) case_.fit_file = {source.path, text};
  }

  void add_base() {
    const CaseText& last = chain_.back();
    const Source base = sources_.back().embedded != nullptr
                            ? find_shipped(*last.base).value()
                            : locate(*last.base, sources_.back().path.parent_path(),
                                     last.base_origin + ": base: ", files_);
    const auto is_base = [&](const Source& seen) { return is_same(seen, base, files_); };
    if (std::ranges::any_of(sources_, is_base))
      refuse_at(last.base_origin,
                R"(base = "{}" leads round in a cycle. Remove it, or name another base.)",
                excerpt(*last.base));
    if (chain_.size() > longest_base_chain)
      refuse_at(last.base_origin, "the chain of bases is longer than {}. Merge some of them.",
                longest_base_chain);
    add(base);
  }

  Case finish(const std::string& name) {
    while (chain_.back().base) add_base();
    case_.name = name;
    // A base's title describes the base, so it is not inherited.
    case_.title = chain_.front().title.value_or(name);
    case_.parameters_origin = chain_.front().parameters_origin;

    std::ranges::reverse(chain_);
    std::vector<NetworkTables> tables;
    for (CaseText& text : chain_) tables.push_back(std::move(text.tables));
    case_.specification = declares_network(tables)
                              ? read_network(tables, quantities_, case_.warnings)
                              : read_paper(tables);
    for (const CaseText& text : chain_) {
      if (!text.shape.empty()) case_.specification.override_with(text.shape);
    }
    return std::move(case_);
  }

  Specification read_paper(std::span<const NetworkTables> files) {
    Specification specification;
    for (const NetworkTables& file : files) {
      std::vector<Setting> settings;
      for (const KeyEntry& entry : file.parameters.items)
        settings.push_back(read_paper_parameter(entry, quantities_));
      specification.override_with(settings);
    }
    return specification;
  }

  QuantityReader& quantities_;
  const InputFiles& files_;
  std::vector<Source> sources_;
  std::vector<CaseText> chain_;
  Case case_;
};

}  // namespace

std::vector<std::string_view> shipped_case_names() {
  std::vector<std::string_view> names;
  names.reserve(shipped_cases.size());
  for (const EmbeddedFile& file : shipped_cases) {
    names.push_back(file.name.substr(0, file.name.rfind('.')));
  }
  return names;
}

Case read_case(const std::string& name, QuantityReader& quantities, const InputFiles& files) {
  return CaseReader(quantities, files).read(locate(name, {}, {}, files));
}

Case read_case(const KeyEntry& tables, const std::string& name, QuantityReader& quantities) {
  return CaseReader(quantities, {}).read(tables, name);
}

Case completed(Case problem, std::span<const Argument> changes, QuantityReader& quantities) {
  const Network& network = problem.specification.network();
  const std::vector<Setting> settings = read_changes(network, changes, quantities);
  problem.specification.override_with(settings);
  for (const Setting& setting : settings) {
    if (!is_of_shape(setting.key))
      warn_if_unused(network, setting.key, setting.origin, problem.warnings);
  }
  if (const auto missing = problem.specification.missing(); !missing.empty())
    refuse_at(problem.parameters_origin, "missing {}. Add {} under [parameters]{}.",
              fmt::join(missing, ", "), missing.size() == 1 ? "it" : "them",
              network.is_declared
                  ? ": R is the cell's radius, L the length of a dish or of half a rod, and r the "
                    "radius of a filament"
                  : R"(, or start the file with base = "baseline" to inherit the paper's values)");
  return problem;
}

Case shipped_case(std::string_view name) {
  QuantityReader quantities;
  return CaseReader(quantities, {}).read(find_shipped(name).value());
}

}  // namespace filapol
