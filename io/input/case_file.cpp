#include "io/input/case_file.h"

#include <algorithm>
#include <array>
#include <mutex>

#include <fmt/ranges.h>

#include "io/input/key_entry.h"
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

/// Each shipped case is parsed only once, since parsing takes a tenth as long as a solve.
const CaseText& shipped_text(const EmbeddedFile& file, QuantityReader& quantities) {
  static std::array<std::once_flag, shipped_cases.size()> parsed;
  static std::array<CaseText, shipped_cases.size()> texts;
  const std::size_t n = &file - shipped_cases.data();
  std::call_once(parsed.at(n),
                 [&] { texts.at(n) = parse_case(file.text, std::string(file.name), quantities); });
  return texts.at(n);
}

/// The case itself, then its base, then that one's base, and so on. Warnings about the files, and
/// the text of a fit file, go into `result`.
std::vector<CaseText> read_chain(Source source, QuantityReader& quantities, const InputFiles& files,
                                 Case& result) {
  std::vector<Source> sources;
  std::vector<CaseText> chain;
  while (true) {
    if (source.embedded != nullptr) {
      chain.push_back(shipped_text(*source.embedded, quantities));
    } else {
      const std::string text = files.read(source.path, largest_case_file, result.warnings);
      chain.push_back(parse_case(text, printable(source.path.string()), quantities));
      if (chain.back().has_fit && chain.size() == 1) result.fit_file = {source.path, text};
    }
    const CaseText& last = chain.back();
    if (!last.base) return chain;

    sources.push_back(source);
    source = source.embedded != nullptr ? find_shipped(*last.base).value()
                                        : locate(*last.base, source.path.parent_path(),
                                                 last.base_origin + ": base: ", files);
    const auto is_source = [&](const Source& seen) { return is_same(seen, source, files); };
    if (std::ranges::any_of(sources, is_source))
      refuse_at(last.base_origin,
                R"(base = "{}" leads round in a cycle. Remove it, or name another base.)",
                excerpt(*last.base));
    if (chain.size() > longest_base_chain)
      refuse_at(last.base_origin, "the chain of bases is longer than {}. Merge some of them.",
                longest_base_chain);
  }
}

Case assemble(const Source& source, QuantityReader& quantities, const InputFiles& files) {
  Case result{decode_text(source.path.stem().string())};
  const std::vector<CaseText> chain = read_chain(source, quantities, files, result);
  // A base's title describes the base, so it is not inherited.
  result.title = chain.front().title.value_or(result.name);
  std::for_each(chain.rbegin(), chain.rend(),
                [&](const CaseText& text) { result.specification.override_with(text.settings); });
  result.parameters_origin = chain.front().parameters_origin;
  return result;
}

Setting read_parameter(const KeyEntry& entry, QuantityReader& quantities) {
  if (const std::string name = lower_case(entry.name);
      name == "title" || name == "base" || name == shape_key)
    entry.refuse("{} is not a parameter. Move it above [parameters].", name);
  const Key& key = require_key(entry.name, entry.origin);
  if (entry.form == KeyEntry::Form::list)
    entry.refuse(
        "{} must be one number, or a number with its unit in quotes. For several, use `filapol "
        "sweep`.",
        key.name);
  return {key.name, entry.read_number(key, quantities), entry.origin};
}

}  // namespace

CaseText parse_case(std::string_view text, const std::string& name, QuantityReader& quantities) {
  const KeyEntry file = parse_toml(text, name);
  for (const KeyEntry& entry : file.items) {
    if (const Key* key = find_key(entry.name))
      entry.refuse("{} is a parameter. Put it below a line that says [parameters].", key->name);
  }
  constexpr auto known =
      std::to_array<std::string_view>({"title", "base", shape_key, "parameters", "fit", "data"});
  CaseText result{.parameters_origin = file.origin};
  for (const auto& [key, entry] : file.known_items(known)) {
    if (key == "title") {
      result.title = entry->read_text();
    } else if (key == "base") {
      result.base = entry->read_text();
      result.base_origin = entry->origin;
    } else if (key == shape_key) {
      result.settings.push_back(read_shape(entry->read_text(), entry->origin));
    } else if (key == "parameters") {
      for (const KeyEntry& parameter : entry->read_table())
        result.settings.push_back(read_parameter(parameter, quantities));
      result.parameters_origin = entry->origin;
    } else {
      result.has_fit = true;
    }
  }
  return result;
}

std::string format_case(std::string_view title, const Specification& specification) {
  std::string text = fmt::format("title = {}\n", toml_string(title));
  if (specification.shape() != Shape::dish)
    text += fmt::format("shape = \"{}\"\n", name_of(specification.shape()));
  text += "\n[parameters]\n";
  for (const auto& [key, value, origin] : specification.settings()) {
    const Kind& kind = key_named(key).kind;
    text += kind.name == kind::concentration.name  // which is never read without its unit
                ? fmt::format("{} = \"{} {}\"\n", key, value, kind.unit)
                : fmt::format("{} = {}  # {}\n", key, value, kind.unit);
  }
  return text;
}

std::vector<std::string_view> shipped_case_names() {
  std::vector<std::string_view> names;
  names.reserve(shipped_cases.size());
  for (const EmbeddedFile& file : shipped_cases) {
    names.push_back(file.name.substr(0, file.name.rfind('.')));
  }
  return names;
}

Case read_case(const std::string& name, QuantityReader& quantities, const InputFiles& files) {
  return assemble(locate(name, {}, {}, files), quantities, files);
}

Case completed(Case problem, std::span<const Setting> overrides) {
  problem.specification.override_with(overrides);
  if (const auto missing = problem.specification.missing(); !missing.empty())
    refuse_at(problem.parameters_origin,
              R"(missing {}. Add {} under [parameters], or start the file )"
              R"(with base = "baseline" to inherit the paper's values.)",
              fmt::join(missing, ", "), missing.size() == 1 ? "it" : "them");
  return problem;
}

Case shipped_case(std::string_view name) {
  QuantityReader quantities;
  return assemble(find_shipped(name).value(), quantities, {});
}

}  // namespace filapol
