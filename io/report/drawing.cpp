#include "io/report/drawing.h"

#include <algorithm>
#include <cmath>
#include <deque>

#include <boost/crc.hpp>
#include <fcntl.h>
#include <fmt/format.h>

#include "io/report/fonts.h"
#include "io/report/gnuplot.h"
#include "system/scratch_folder.h"
#include "system/subprocess.h"
#include "text/strings.h"
#include "text/text_file.h"

namespace filapol {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t png_header_size = 33;  // the signature, and the chunk IHDR

/// gnuplot does not report a full disk.
bool is_complete(std::string_view bytes, PictureFormat format) {
  switch (format) {
    case PictureFormat::svg:
      return bytes.find("<svg") != bytes.npos && trimmed(bytes).ends_with("</svg>");
    case PictureFormat::pdf: return bytes.starts_with("%PDF") && trimmed(bytes).ends_with("%%EOF");
    case PictureFormat::png: break;
  }
  return bytes.size() > png_header_size && bytes.ends_with("IEND\xAE\x42\x60\x82");
}

/// Adds the chunk pHYs, which gnuplot leaves out, so that the picture has a size on paper.
std::string with_resolution(std::string png) {
  const auto big_endian = [](std::uint32_t number) {
    return std::string{char(number >> 24U), char(number >> 16U), char(number >> 8U), char(number)};
  };
  const std::string per_metre = big_endian(std::lround(png_dots_per_inch / 0.0254));
  const std::string chunk = "pHYs" + per_metre + per_metre + '\1';
  boost::crc_32_type checksum;
  checksum.process_bytes(chunk.data(), chunk.size());
  return png.insert(png_header_size,
                    big_endian(chunk.size() - 4) + chunk + big_endian(checksum.checksum()));
}

class Illustrator {
 public:
  Illustrator(fs::path folder, PictureFormat format)
      : folder_(std::move(folder)), format_(format) {}

  /// Most of gnuplot's time goes on starting, so several run at once.
  std::vector<Picture> draw(std::span<const Figure> figures) {
    constexpr std::size_t at_once = 5;
    std::vector<Picture> pictures;
    std::deque<Drawing> under_way;
    for (auto next = figures.begin(); pictures.size() < figures.size(); under_way.pop_front()) {
      while (next != figures.end() && under_way.size() < at_once)
        begin(*next++, under_way.emplace_back());
      pictures.push_back(take_picture(under_way.front()));
    }
    return pictures;
  }

 private:
  struct Drawing {
    std::string name;  ///< of the picture's file
    std::optional<Subprocess> gnuplot;
    std::exception_ptr failure;  ///< to begin
  };

  void begin(const Figure& figure, Drawing& drawing) {
    drawing.name = picture_name(figure.name, format_);
    try {
      require_drawable(figure);
      const std::string stem = figure_stem(figure.name);
      write_whole(stem + ".dat", gnuplot_data(figure));
      const std::string script = gnuplot_script(figure);
      write_whole(stem + ".gp", script);
      if (!given_up_.empty()) return;
      std::vector<std::string> words{"gnuplot", "--default-settings", stem + ".gp"};
      if (format_ != PictureFormat::svg) {
        fonts_.require_letters(script);
        words.insert(words.end() - 1, {"-e", fmt::format("format = '{}'", name_of(format_))});
      }
      drawing.gnuplot.emplace(words, folder_);
    } catch (const std::exception&) {
      drawing.failure = std::current_exception();
    }
  }

  /// Leaves no part of a file behind.
  void write_whole(const std::string& name, std::string_view bytes) const {
    try {
      write_text(folder_ / name, bytes);
    } catch (const std::exception&) {
      discard(name);
      throw;
    }
  }

  void discard(const std::string& name) const {
    std::error_code ignored;  // there may be no such file
    fs::remove(folder_ / name, ignored);
  }

  Picture take_picture(Drawing& drawing) {
    Picture picture;
    try {
      picture.bytes = finish(drawing).value_or("");
      if (!picture.bytes.empty()) return picture;
      picture.problem = given_up_;
    } catch (const std::exception& error) {
      picture.problem =
          printable(fmt::format("{} could not be drawn: {}. The numbers do not depend on it.",
                                drawing.name, error.what()));
    }
    if (!drawing.gnuplot) return picture;
    drawing.gnuplot.reset();
    discard(drawing.name);
    return picture;
  }

  /// Nothing once gnuplot is no use for any figure.
  std::optional<std::string> finish(Drawing& drawing) {
    using enum ProgramOutcome::End;
    if (drawing.failure) std::rethrow_exception(drawing.failure);
    if (!given_up_.empty()) return std::nullopt;
    const auto [end, output] = drawing.gnuplot.value().wait(std::chrono::minutes(1));
    if (end == not_started || end == timed_out) {
      given_up_ = fmt::format(
          "the report has its numbers but lacks figures, since gnuplot {}. Install gnuplot-nox, "
          "then run again, or run gnuplot on the .gp files.",
          end == timed_out ? "does not answer"
                           : fmt::format("is missing or cannot be started ({})", output));
      return std::nullopt;
    }
    const fs::path file = folder_ / drawing.name;
    std::string bytes = end == succeeded && exists(file)
                            ? Descriptor(file, O_RDONLY).read_at(0, file_size(file))
                            : "";
    if (!is_complete(bytes, format_)) {
      throw std::runtime_error(trimmed(output).empty()
                                   ? "gnuplot left it unfinished"
                                   : fmt::format("gnuplot says '{}'", trimmed(output)));
    }
    if (format_ != PictureFormat::png) return bytes;
    bytes = with_resolution(std::move(bytes));
    write_whole(drawing.name, bytes);
    return bytes;
  }

  fs::path folder_;
  PictureFormat format_;
  FontCheck fonts_;
  std::string given_up_;  ///< the reason
};

}  // namespace

std::vector<Picture> draw_pictures(std::span<const Figure> figures, PictureFormat format) {
  return Illustrator(ScratchFolder().path(), format).draw(figures);
}

std::vector<DrawnFigure> draw_figures(const fs::path& folder,
                                      const std::function<std::vector<Gallery>()>& galleries,
                                      Warnings& warnings) {
  std::vector<DrawnFigure> drawn;
  try {
    Illustrator illustrator(folder, PictureFormat::svg);
    for (const auto& [heading, figures] : galleries()) {
      for (std::size_t n = 0; const Picture& picture : illustrator.draw(figures)) {
        warn_if_missing(picture, warnings);
        drawn.push_back({figures[n++], heading, picture.bytes, picture.problem});
      }
    }
  } catch (const std::exception& error) {
    warnings.push_back(
        {"figure_missing",
         fmt::format("the figures could not be made: {}. The numbers do not depend on them.",
                     error.what())});
  }
  return drawn;
}

void warn_if_missing(const Picture& picture, Warnings& warnings) {
  if (picture.bytes.empty() &&
      std::ranges::count(warnings, picture.problem, &Warning::message) == 0)
    warnings.push_back({"figure_missing", picture.problem});
}

}  // namespace filapol
