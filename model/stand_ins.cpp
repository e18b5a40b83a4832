#include "model/stand_ins.h"

#include <array>
#include <cmath>

namespace filapol {
namespace {

constexpr double molecules_per_cubic_micron_at_one_nanomolar = 0.602214076;

double filament_speed(const Parameters& p) { return std::sqrt(p.D_F * p.k_FB); }

// clang-format off
constexpr auto stand_ins = std::to_array<StandIn>({
    {{"run_length", kind::length, Range::positive_or_infinite, "|v_F| / k_FB", "k_FB"},
     [](const Parameters& p) { return std::abs(p.v_F); }, true},
    {{"residence_time", kind::time, Range::positive_or_infinite, "1 / k_MB", "k_MB"},
     [](const Parameters&) { return 1.0; }, true},
    {{"landing_rate", kind::landing_rate, Range::non_negative, "2πr u_BF", "u_BF"},
     [](const Parameters& p) {
       return 1 / (filament_circumference(p) * molecules_per_cubic_micron_at_one_nanomolar); }},
    {{"alpha", kind::number, Range::any_sign, "v_F / sqrt(D_F k_FB)", "v_F"}, filament_speed},
    {{"beta", kind::number, Range::non_negative, "u_FM / sqrt(D_F k_FB)", "u_FM"}, filament_speed},
    {{"gamma", kind::number, Range::non_negative, "u_MF / sqrt(D_M k_MB)", "u_MF"},
     [](const Parameters& p) { return std::sqrt(p.D_M * p.k_MB); }},
    {{"Lambda", kind::number, Range::positive, "L / sqrt(D_F / k_FB)", "L"},
     [](const Parameters& p) { return std::sqrt(p.D_F / p.k_FB); }},
    {{"delta", kind::number, Range::non_negative, "u_MF k_FB u_BM / (u_FM u_BF k_MB)", "u_MF"},
     [](const Parameters& p) { return p.u_FM * p.u_BF * p.k_MB / (p.k_FB * p.u_BM); }},
    {{"concentration", kind::concentration, Range::non_negative, "copies over the cytosol's volume", "copies"},
     [](const Parameters& p) { return copies_per_nanomolar(p); }},
});
// clang-format on

}  // namespace

std::span<const StandIn> paper_stand_ins() { return stand_ins; }

double copies_per_nanomolar(const Geometry& g) {
  return molecules_per_cubic_micron_at_one_nanomolar * poles(g) * std::abs(bulk_volume(g));
}

}  // namespace filapol
