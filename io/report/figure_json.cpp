#include "io/report/figure_json.h"

#include "io/report/figure_layout.h"
#include "io/store/json.h"

namespace filapol {

std::string figure_json(const Figure& figure) {
  require_drawable(figure);
  Json json = encode(figure);
  json["palette"] = palette;
  if (figure.map && figure.map->diverging) {
    const SignedScale scale(figure.map->values);
    Json& entry = json["signed_scale"] = {{"unit", scale.unit}, {"reach", scale.reach}};
    for (const auto& [position, label] : scale.ticks)
      entry["ticks"].push_back({{"value", position}, {"label", label}});
  } else if (figure.map || !figure.curves.empty()) {
    const FigureLayout layout = lay_out(figure);
    const auto [least, most] = (figure.map ? layout.colour : layout.y).range;
    json["shown"] = {least, most};
  }
  return to_text(json, -1);
}

}  // namespace filapol
