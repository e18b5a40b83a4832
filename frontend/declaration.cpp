#include "frontend/declaration.h"

#include <fmt/format.h>

#include "io/input/network_tables.h"
#include "io/input/settings.h"
#include "model/errors.h"
#include "text/strings.h"

namespace filapol {
namespace {

void read_scan(const Given& given, ScanRequest& scans) {
  constexpr std::size_t most_positions = 10'001;
  constexpr std::array<std::string_view, 2> names{"membrane", "filament"};
  const std::size_t found = find_name(given.key, names);
  if (found == names.size())
    throw InputError(fmt::format("--scan: '{}' cannot be scanned. Give membrane or filament.",
                                 excerpt(given.key)));
  const std::string origin = fmt::format("--scan {}", names.at(found));
  std::vector<double>& positions = found == 0 ? scans.membrane : scans.filament;
  if (!positions.empty())
    throw InputError(origin + " is given twice. Put all its positions in one list.");
  positions = read_numbers(given.value, kind::length, origin, given.input.quantities);
  if (positions.size() > most_positions)
    throw InputError(
        fmt::format("{} has more than {} positions. Ask for fewer.", origin, most_positions));
}

Plot read_plot(const Given& given) {
  const std::string text = text_of(given.value, given.option);
  const std::vector<std::string_view> names = split(text, ':');
  if (names.size() != 2) {
    throw InputError(
        fmt::format("--plot {}: write it as Y:X, such as --plot polarization:power. Repeat it "
                    "for more figures.",
                    excerpt(text)));
  }
  return {std::string(read_observable_or_key(given.networks, names[0], "--plot")),
          std::string(read_observable_or_key(given.networks, names[1], "--plot"))};
}

}  // namespace

void Declaration::introduce(const char* purpose, const char* examples) {
  command_.purpose = purpose;
  command_.examples = examples;
}

void Declaration::flag(const char* name, bool& member, const char* help) {
  add({name, "", help, [&member](const Given& given) { member = *given.value.as<bool>(); }});
}

int Declaration::index_of_choice(const Given& given, const std::array<std::string, 2>& words) {
  const std::string word = text_of(given.value, given.option);
  if (std::ranges::count(words, word) > 0) return word == words[0] ? 0 : 1;
  throw InputError(fmt::format("{}: '{}' is unknown. Give {} or {}.", given.option, excerpt(word),
                               words[0], words[1]));
}

void Declaration::for_keys(const char* name, const char* placeholder, const char* help,
                           char separator, const char* example,
                           const std::function<void(const Key&, const Given&)>& read) {
  const auto read_key = [read](Given given) {
    const Key& key = require_key(given.network(), given.key, given.option);
    warn_if_unused(given.network(), key.name, given.option, given.input.warnings);
    given.option += fmt::format(" {}", key.name);
    read(key, given);
  };
  add({name, placeholder, help, read_key, true, separator, example});
}

void Declaration::threads(std::optional<int>& member) {
  count("threads", member, "Cores to use per process [all, or 1 under MPI]", 1, 100'000);
}

void Declaration::seed(std::uint64_t& member) {
  count("seed", member, "The seed of the random numbers [1]", 0,
        std::numeric_limits<std::uint64_t>::max());
}

void Declaration::starts(int& member) {
  count("starts", member,
        "Starting points of the search: the case's values, and others within the bounds [8]", 1,
        100'000);
}

void Declaration::scans(ScanRequest& member) {
  add({"scan", "WHERE=POSITIONS",
       "A line scan along the membrane or the filament, at A,B,C or FROM:TO:COUNT[:log]",
       [&](const Given& given) { read_scan(given, member); }, true, ',', "membrane=-6:6:121"});
  add({"blur", "LENGTH",
       "The microscope's blur in the scans, as a Gaussian's standard deviation [0]",
       [&](const Given& given) {
         if (member.empty())  // options are read in the order of their declaration
           throw InputError("--blur applies to scans. Ask for one, as in --scan membrane=-2:2:41.");
         member.blur = read_number(given.value, kind::length, given.option, given.input.quantities);
       }});
  add({"cytosol", "LENGTH", "A scan of the membrane also sees this depth of cytosol [0]",
       [&](const Given& given) {
         if (member.membrane.empty())
           throw InputError(
               "--cytosol applies to a scan of the membrane. Ask for one, as in --scan "
               "membrane=-2:2:41.");
         member.cytosol =
             read_number(given.value, kind::length, given.option, given.input.quantities);
       }});
}

void Declaration::protein(Specification& member) {
  add({"protein", "NAME", "The protein that is scanned and bleached, among [proteins] [the first]",
       [&](const Given& given) {
         member.observe(
             read_protein(given.network(), text_of(given.value, given.option), given.option));
       }});
}

void Declaration::times(std::vector<double>& member, const char* help) {
  const auto read = [&member](const Given& given) {
    member = read_numbers(given.value, kind::time, given.option, given.input.quantities);
  };
  add({"times", "TIMES", help, read, false, ','});
}

void Declaration::target(std::optional<Target>& member) {
  const auto read_goal = [&](const Given& given) {
    const ObservableInfo& observable = read_observable(given.network(), given.key, given.option);
    const std::string origin = given.option + " " + given.key;
    member = {.observable = observable.id,
              .value = read_one_observed(given.value, observable, origin, given.input.quantities),
              .stated = given.whole_text};
    const auto* list = given.value.as<Value::List>();
    if (given.whole_text.empty())
      member->stated = given.key + "=" + text_of(list ? list->front() : given.value, origin);
  };
  add({"target", "OBSERVABLE=VALUE", "Find where an observable has this value", read_goal, false,
       ',', "polarization=12"});
  const auto read_key = [&](const Given& given) {
    const Key& key = require_key(given.network(), given.key, given.option);
    Target& goal = member ? *member : member.emplace();
    goal.adjusted = key.name;
    if (!given.is_key_alone())
      goal.within =
          read_interval(given.value, key, given.option + " " + given.key, given.input.quantities);
  };
  add({"adjust", "KEY[=LOW:HIGH]", "The parameter to change to reach --target", read_key, false,
       ':'});
}

void Declaration::plots(std::vector<Plot>& member) {
  const auto read = [&](const Given& given) {
    const Plot plot = read_plot(given);
    if (std::ranges::count(member, plot) == 0) member.push_back(plot);
  };
  add({"plot", "Y:X", "Draw one observable or key against another; may be repeated", read, true});
}

}  // namespace filapol
