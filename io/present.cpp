#include "io/present.h"

#include "io/present_parts.h"

namespace filapol {

Document present(const Json& summary) {
  const bool simulated = summary.at("command") == "simulate";
  Document document{summary.at("title"),
                    {simulated ? present_simulation(summary) : present_steady(summary)}};
  for (Section& section : present_parameters(summary)) {
    document.sections.push_back(std::move(section));
  }
  return document;
}

}  // namespace filapol
