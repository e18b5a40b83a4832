#include "io/input/network_tables.h"

#include <algorithm>
#include <array>
#include <map>

#include "io/input/formulas.h"
#include "io/input/settings.h"
#include "model/equation.h"
#include "model/network_structure.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// Its position among `compartment_names`, or their number. Biologists have other words for them.
std::size_t compartment_named(std::string_view word) {
  constexpr auto synonyms =
      std::to_array<std::string_view>({"cytosol", "microtubule", "cortex", "cytoplasm"});
  const std::size_t synonym = find_name(word, synonyms);
  return synonym < synonyms.size() ? synonym % compartment_names.size()
                                   : find_name(word, compartment_names);
}

using EntryList = std::vector<const KeyEntry*>;

bool is_concentration(const KeyEntry& entry) { return lower_case(entry.name) == "concentration"; }

/// The parameter that an entry of [parameters] sets.
std::string parameter_of(const KeyEntry& entry) {
  return is_concentration(entry) || lower_case(entry.name) == "copies" ? "copies" : entry.name;
}

/// The entries of one table in all files. A later one takes the place of an earlier one.
EntryList merged(std::span<const NetworkTables> files, KeyEntry NetworkTables::*table) {
  EntryList entries;
  std::map<std::string, std::size_t> places;
  for (const NetworkTables& file : files) {
    std::map<std::string, const KeyEntry*> in_this_file;
    for (const KeyEntry& entry : (file.*table).items) {
      const std::string name =
          table == &NetworkTables::parameters ? parameter_of(entry) : entry.name;
      if (const auto [other, is_first] = in_this_file.emplace(name, &entry); !is_first)
        entry.refuse("{} and {} set the same thing. Keep one of the two.",
                     excerpt(other->second->name), excerpt(entry.name));
      const auto [place, is_new] = places.emplace(name, entries.size());
      if (is_new) entries.emplace_back();
      entries[place->second] = &entry;
    }
  }
  return entries;
}

/// An entry for each, which has only its origin so far.
template <class Entry>
Named<Entry> outline_of_entries(const EntryList& entries) {
  Named<Entry> named;
  for (const KeyEntry* entry : entries)
    named.emplace_back(entry->name, Entry{.origin = entry->origin});
  return named;
}

std::string read_equation(const KeyEntry& entry) {
  std::string text = plain_spelling(entry.read_text());
  for (const char* arrow : {"⇌", "⇋", "⇄", "⇆", "↔", "⟷", "⇔"})
    text = replace_all(text, arrow, "<->");
  for (const char* arrow : {"→", "⟶", "⇒", "-->", "=>"}) text = replace_all(text, arrow, "->");
  try {
    std::ignore = Equation(text);
  } catch (const InputError& error) {
    entry.refuse(R"(equation = "{}" {})", excerpt(entry.read_text()), error.what());
  }
  return text;
}

/// The keys of a protein, a state or a reaction.
class EntryKeys {
 public:
  /// `example` is such an entry, with the keys that it needs.
  EntryKeys(const KeyEntry& entry, std::span<const std::string_view> known,
            std::string_view example)
      : entry_(entry), example_(example) {
    if (entry.form != KeyEntry::Form::table)
      entry.refuse("{0} must be a table of keys, as in {0} = {1}.", entry.name, example);
    items_ = entry.known_items(known);
  }

  [[nodiscard]] const KeyEntry* find(std::string_view key) const {
    return items_.contains(key) ? items_.at(key) : nullptr;
  }

  [[nodiscard]] const KeyEntry& require(std::string_view key) const {
    if (const KeyEntry* found = find(key)) return *found;
    entry_.refuse("{0} lacks `{1}`. Give the whole entry, even if a base has one, as in {0} = {2}.",
                  entry_.name, key, example_);
  }

 private:
  const KeyEntry& entry_;
  std::string_view example_;
  std::map<std::string_view, const KeyEntry*> items_;
};

/// Turns entries into the texts of a network, and into the settings of its constant parameters.
class EntryReader {
 public:
  EntryReader(const NetworkText& outline, QuantityReader& quantities)
      : formulas_(outline, quantities), quantities_(quantities) {}

  NetworkText::Parameter parameter(const KeyEntry& entry) {
    refuse_if_list(entry, entry.name);
    if (is_concentration(entry)) {
      const Key& key = Network::paper()->key("concentration");
      const std::optional<double> bare = entry.bare_number();
      const std::string text = bare ? fmt::to_string(*bare) : entry.read_text();
      settings[&entry] = read_setting(key, text, entry.origin, quantities_);
      return {.origin = entry.origin};
    }
    AnyQuantity constant{entry.bare_number().value_or(0)};
    if (!entry.bare_number()) {
      const Formula given = formula(entry);
      if (!given.names().empty()) return {.formula = given.text(), .origin = entry.origin};
      constant = blaming_entry(entry, [&] { return evaluate_constant(given); });
    }
    settings[&entry] = {parameter_of(entry), constant.value, entry.origin};
    return {.unit = constant.dimension ? in_formula(*constant.dimension) : "",
            .origin = entry.origin};
  }

  [[nodiscard]] NetworkText::Protein protein(const KeyEntry& entry) const {
    constexpr auto known = std::to_array<std::string_view>({"copies", "concentration"});
    const EntryKeys keys(entry, known, "{ copies = 5000 }");
    const KeyEntry* concentration = keys.find("concentration");
    if (concentration == nullptr) return {text(&keys.require("copies")), {}, entry.origin};
    if (keys.find("copies") != nullptr)
      entry.refuse("{} has both copies and a concentration. Keep one of the two.", entry.name);
    const Formula given = formula(*concentration);
    if (given.names().empty() && !evaluate_constant(given).dimension)
      concentration->refuse(R"(a concentration needs its unit, as in concentration = "{} nM".)",
                            excerpt(given.text()));
    return {{}, given.text(), entry.origin};
  }

  [[nodiscard]] NetworkText::State state(const KeyEntry& entry) const {
    constexpr auto known =
        std::to_array<std::string_view>({"in", "D", "v", "capacity", "of", "start"});
    const EntryKeys keys(entry, known, R"({ in = "membrane", D = 0.1 })");
    const KeyEntry& in = keys.require("in");
    const std::size_t place = compartment_named(trimmed(in.read_text()));
    if (place == compartment_names.size())
      in.refuse("unknown compartment '{}'; {}", excerpt(in.read_text()),
                suggestion(in.read_text(), compartment_names));
    if (keys.find("D") == nullptr)
      entry.refuse(
          "{} lacks `D`, its diffusion constant in µm²/s. Every state needs one above 0, also on "
          "the filament, where the paper takes D = 0.004.",
          entry.name);
    return {Compartment(place),
            text(&keys.require("D")),
            text(keys.find("v")),
            text(keys.find("capacity")),
            proteins_in(keys.find("of")),
            start(keys.find("start")),
            entry.origin};
  }

  [[nodiscard]] NetworkText::Reaction reaction(const KeyEntry& entry) const {
    constexpr auto known =
        std::to_array<std::string_view>({"equation", "forward", "backward", "zone", "drive"});
    const EntryKeys keys(entry, known,
                         R"({ equation = "free <-> bound", forward = 1, backward = 0.1 })");
    std::string drive = text(keys.find("drive"));
    if (const std::string pure = " " + in_formula(Dimension{}); drive.ends_with(pure))
      drive.resize(drive.size() - pure.size());  // "18 kT" is shown as 18
    return {read_equation(keys.require("equation")),
            rate(&keys.require("forward")),
            rate(keys.find("backward")),
            zone(keys.find("zone")),
            drive,
            entry.origin};
  }

  [[nodiscard]] NetworkText::Observable observable(const KeyEntry& entry) const {
    return {text(&entry), entry.origin};
  }

  std::map<const KeyEntry*, Setting> settings;

 private:
  template <class Read>
  static std::invoke_result_t<Read> blaming_entry(const KeyEntry& entry, const Read& read) {
    try {
      return read();
    } catch (const InputError& error) {
      entry.refuse("{} = {}", entry.name, error.what());
    }
  }

  [[nodiscard]] Formula formula(const KeyEntry& entry) const {
    const std::optional<double> number = entry.bare_number();
    if (!number && entry.value.as<std::string>() == nullptr)
      entry.refuse("{} must be a number, or in quotes a number with its unit or a formula.",
                   entry.name);
    return blaming_entry(entry, [&] {
      return formulas_.read(number ? fmt::to_string(*number) : entry.read_text());
    });
  }

  /// Empty for a key that is left out.
  [[nodiscard]] std::string text(const KeyEntry* entry) const {
    return entry != nullptr ? formula(*entry).text() : "";
  }

  [[nodiscard]] std::string rate(const KeyEntry* entry) const {
    const std::string given = text(entry);
    return lower_case(given) == balanced_rate ? std::string(balanced_rate) : given;
  }

  [[nodiscard]] Named<std::string> zone(const KeyEntry* entry) const {
    if (entry == nullptr) return {};
    if (entry->form != KeyEntry::Form::table || entry->items.size() != 1)
      entry->refuse(
          "a zone has one form and its width. Write zone = {{ within = 2 }}, or "
          "{{ beyond = 2 }} or {{ gaussian = 2 }}.");
    const auto [form, width] = *entry->known_items(zone_names).begin();
    return {{std::string(form), text(width)}};
  }

  static std::vector<std::string> proteins_in(const KeyEntry* entry) {
    if (entry == nullptr) return {};
    if (entry->form == KeyEntry::Form::single) return {printable(trimmed(entry->read_text()))};
    constexpr std::size_t largest_complex = 100;
    if (entry->form == KeyEntry::Form::table || entry->items.empty() ||
        entry->items.size() > largest_complex)
      entry->refuse(
          R"(`of` names a protein, or lists up to {} for a complex, as in of = ["A", "B"]. )"
          "A dimer lists its protein twice.",
          largest_complex);
    std::vector<std::string> names;
    for (const KeyEntry& item : entry->items) names.push_back(printable(trimmed(item.read_text())));
    return names;
  }

  [[nodiscard]] Named<std::string> start(const KeyEntry* entry) const {
    if (entry == nullptr) return {};
    constexpr std::array known{share_key, zone_names[0], zone_names[1], zone_names[2]};
    const EntryKeys keys(*entry, known, "{ share = 0.4, within = 4 }");
    Named<std::string> given{{std::string(share_key), text(&keys.require(share_key))}};
    for (const std::string_view form : zone_names) {
      if (const KeyEntry* width = keys.find(form)) given[form] = text(width);
    }
    if (given.size() > 2) entry->refuse("a start has at most one zone. Keep one of its forms.");
    return given;
  }

  FormulaReader formulas_;
  QuantityReader& quantities_;
};

std::shared_ptr<const Network> build_network(NetworkText text) {
  try {
    return std::make_shared<const Network>(std::move(text));
  } catch (const UnknownName& error) {
    const std::vector<std::string_view> known(error.known.begin(), error.known.end());
    const std::string advice = suggestion(error.name, known);
    throw InputError(fmt::format("{} {}{}", error.what(), advice,
                                 advice.ends_with('?') ? "" : " Or declare it."));
  }
}

/// Whether a paper's case takes this name for something other than one of its thirteen parameters,
/// as it does `delta`, `capacity`, or `d_b` for D_B.
bool is_extra_key_of_paper(std::string_view name) {
  const Network& paper = *Network::paper();
  const Key* key = find_key(paper, name);
  return key != nullptr &&
         (key->name != name || paper.slot_of(name) >= std::ssize(paper_parameters));
}

}  // namespace

bool declares_network(std::span<const NetworkTables> files) {
  if (std::ranges::any_of(files, [](const auto& file) { return !file.states.origin.empty(); }))
    return true;
  for (const NetworkTables& file : files) {
    for (const KeyEntry* table : {&file.proteins, &file.reactions, &file.observables}) {
      if (table->origin.empty()) continue;
      table->refuse(
          R"([{}] belongs to a declared network, and this case has no [states]. Declare them, or )"
          R"(start the file with base = "paper", which is the baseline with its states declared.)",
          table->name);
    }
  }
  return false;
}

Specification read_network(std::span<const NetworkTables> files, QuantityReader& quantities,
                           Warnings& warnings) {
  const EntryList parameters = merged(files, &NetworkTables::parameters);
  const EntryList proteins = merged(files, &NetworkTables::proteins);
  const EntryList states = merged(files, &NetworkTables::states);
  const EntryList reactions = merged(files, &NetworkTables::reactions);
  const EntryList observables = merged(files, &NetworkTables::observables);
  for (const NetworkTables& file : files) {
    if (states.empty() && !file.states.origin.empty())
      file.states.refuse(
          R"([states] is empty. Add one, as in cytosolic = {{ in = "bulk", D = 5 }}.)");
  }

  // Names and limits come first, so that all later work is bounded, and names are safe to print.
  NetworkText text{outline_of_entries<NetworkText::Parameter>(parameters),
                   outline_of_entries<NetworkText::State>(states),
                   outline_of_entries<NetworkText::Reaction>(reactions),
                   outline_of_entries<NetworkText::Observable>(observables),
                   outline_of_entries<NetworkText::Protein>(proteins)};
  for (std::size_t n = 0; n < parameters.size(); ++n)
    text.parameters.data()[n].first = parameter_of(*parameters[n]);
  require_sound_names(text);

  EntryReader reader(text, quantities);
  for (const KeyEntry* entry : parameters)
    text.parameters[parameter_of(*entry)] = reader.parameter(*entry);
  for (const KeyEntry* entry : proteins) text.proteins[entry->name] = reader.protein(*entry);
  for (const KeyEntry* entry : states) text.states[entry->name] = reader.state(*entry);
  for (const KeyEntry* entry : reactions) text.reactions[entry->name] = reader.reaction(*entry);
  for (const KeyEntry* entry : observables)
    text.observables[entry->name] = reader.observable(*entry);

  Specification specification(build_network(std::move(text)));
  for (const NetworkTables& file : files) {  // in turn, so that a conflict is blamed on the latest
    std::vector<Setting> own;
    for (const KeyEntry& entry : file.parameters.items) {
      if (reader.settings.contains(&entry)) own.push_back(reader.settings.at(&entry));
    }
    specification.override_with(own);
  }
  const Network& network = specification.network();
  warnings.insert(warnings.end(), network.warnings.begin(), network.warnings.end());
  // A base may well serve other networks too. But its `delta` or `capacity` has lost its meaning.
  for (const KeyEntry* entry : parameters) {
    const auto is_this = [&](const KeyEntry& own) { return &own == entry; };
    if (std::ranges::any_of(files.back().parameters.items, is_this) ||
        is_extra_key_of_paper(entry->name))
      warn_if_unused(network, parameter_of(*entry), entry->origin, warnings);
  }
  return specification;
}

void warn_if_unused(const Network& network, std::string_view name, std::string_view origin,
                    Warnings& warnings) {
  // A parameter has its meaning from its first use.
  if (!network.is_declared || !network.key(name).meaning.empty()) return;
  std::vector<std::string_view> used;
  for (const Key& key : network.keys) {
    if (!key.meaning.empty()) used.push_back(key.name);
  }
  const std::string nearest = suggestion(name, used);
  std::string advice = "Use it in one, or remove it.";
  if (is_extra_key_of_paper(name))
    advice = "Only a case without [states] gives it the paper's meaning.";
  if (name == "capacity")
    advice = R"(For exclusion, add capacity = "capacity" to a state on the filament.)";
  if (nearest.ends_with('?')) advice = capitalised(nearest);
  warnings.push_back(
      {"parameter_unused",
       fmt::format("{}: no formula reads the parameter {}, so it changes nothing. {}", origin, name,
                   advice)});
}

void refuse_if_list(const KeyEntry& entry, std::string_view name) {
  if (entry.form == KeyEntry::Form::list)
    entry.refuse(
        "{} must be one number, or a number with its unit in quotes. For several, use `filapol "
        "sweep`.",
        name);
}

}  // namespace filapol
