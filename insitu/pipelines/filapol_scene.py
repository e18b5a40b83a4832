"""The cell in 3D: a cut-away cytosol and its membrane, with the filament as a tube."""

import math
from pathlib import Path
from typing import NamedTuple

from paraview import simple

from filapol_versions import Proxy, preset_named, set_properties, show_three_digits, with_normals

CHANNELS = ("bulk", "filament", "membrane")
SIZE = [1280, 720]
INK = [0.12, 0.12, 0.14]
CAPTION = [0.02, 0.92], 30
CUT_AWAY = 130  # degrees
CUT_FROM_ROD = 100
GREY = [0.8, 0.8, 0.8]

Ranges = dict[str, tuple[float, float]]

STYLES = {
    "membrane": ("membrane\n(1/µm²)", "Inferno", 0.68),
    "filament": ("filament\n(1/µm)", "Viridis", 0.37),
    "bulk": ("cytosol\n(1/µm³)", "Blues", 0.06),
}


class Cell(NamedTuple):
    r: float
    R: float
    L: float
    poles: float
    symmetric: float  # whether a rod's other half is the mirror image of the one that is given
    whole: float = 0  # whether both halves are given


class Scene:
    """Draws sources that lie in the plane x = s, y = z, and have the array `density`.

    They are named after their channels, of which any may be missing.
    """

    def __init__(self, sources: dict[str, Proxy]) -> None:
        self.view = simple.CreateRenderView(
            ViewSize=SIZE, OrientationAxesVisibility=0, UseColorPaletteForBackground=0,
            Background=[1, 1, 1], UseFXAA=1)
        self._sections = {name: _upright(source) for name, source in sources.items()}
        self._sweeps: dict[str, Proxy] = {}
        builders = {"bulk": self._cytosol, "membrane": self._membrane, "filament": self._filament}
        self._shapes = {name: build(self._sections[name])
                        for name, build in builders.items() if name in sources}
        self._colours = {name: self._show(name, shape) for name, shape in self._shapes.items()}
        self._mirrors: list[Proxy] = []
        self._is_cut_as_rod = False
        self._caption = self._write(simple.Text(), *CAPTION)
        self._footnote = self._write(simple.Text(), [0.02, 0.02], 15)

    def _cytosol(self, section: Proxy) -> Proxy:
        outline = simple.FeatureEdges(Input=section, FeatureEdges=0, Coloring=0)
        self._sweeps["bulk"] = _revolved(outline, 360 - CUT_AWAY)
        self._cut_face = simple.Transform(Input=section)
        self._cut_face.Transform.Rotate = [0, 0, 360 - CUT_AWAY]
        return with_normals(
            simple.AppendGeometry(Input=[self._sweeps["bulk"], section, self._cut_face]))

    def _membrane(self, section: Proxy) -> Proxy:
        self._sweeps["membrane"] = _revolved(section, 360)
        return with_normals(self._sweeps["membrane"])

    def _filament(self, section: Proxy) -> Proxy:
        section.Transform.Scale = [1, 1.004, 1]  # clear of the cytosol's lid
        return simple.Tube(Input=section, NumberofSides=24, Capping=1,
                           UseDefaultNormal=1, DefaultNormal=[1, 0, 0])

    def arrange(self, cell: Cell, ranges: Ranges, caption: str) -> None:
        radius, length = cell.R, cell.L
        visible = min(radius / 8, max(radius, length) / 45)
        self._caption.Text = caption
        self._footnote.Text = _describe(cell)
        if "filament" in self._shapes:
            self._shapes["filament"].Radius = max(1.01 * cell.r, visible)
            self._sections["filament"].Transform.Translate = [-cell.r, 0, 0]
            if visible > cell.r:
                self._footnote.Text = _describe(cell) + " The filament is not to scale."
        for name, (least, most) in ranges.items():
            if most < 1.02 * least or most == 0:
                least, most = 0.97 * least, 1.03 * most or 1
            steep = most > 30 * least and (name == "filament"
                                           or name == "membrane" and cell.poles > 1)
            colours = self._colours[name]
            if colours.UseLogScale:
                colours.MapControlPointsToLinearSpace()
            colours.RescaleTransferFunction(max(least, most / 1000) if steep else least, most)
            if steep:
                colours.MapControlPointsToLogSpace()
            colours.UseLogScale = int(steep)
            decade = math.floor(math.log10(most / 2))
            set_properties(simple.GetScalarBar(colours, self.view), UseCustomLabels=steep,
                           CustomLabels=[10.0**decade, 10.0**(decade - 1)])
        if cell.poles > 1:
            self._complete_rod(cell)
            self._aim_at_rod(radius, length)
        else:
            self._aim(radius, length)

    def follow_time(self, source: Proxy) -> None:
        """Makes the caption follow ParaView's own time, for a state that is played in a window."""
        self._caption.Text = ""
        clock = simple.AnnotateTimeFilter(Input=source, Format="t = {time:.4g} s")
        self._write(clock, *CAPTION)

    def save(self, path: Path) -> None:
        if not simple.SaveScreenshot(str(path), self.view, ImageResolution=SIZE):
            raise OSError(f"cannot write {path}")

    def _complete_rod(self, cell: Cell) -> None:
        """Cuts the side open too, lifts the membrane off the cytosol, and adds any far half."""
        gap = cell.R / 200
        if "membrane" in self._sections:
            lifted = self._sections["membrane"].Transform
            lifted.Scale = [1.005, 1 + gap / cell.L, 1]
            lifted.Translate = [0, 0, -gap]
        if not self._is_cut_as_rod:
            self._is_cut_as_rod = True
            if "filament" in self._sections:
                self._sections["filament"].Transform.Scale = [1, 1, 1]
            for sweep in self._sweeps.values():
                sweep.Angle = 360 - CUT_FROM_ROD
            if "bulk" in self._sections:
                self._cut_face.Transform.Rotate = [0, 0, 360 - CUT_FROM_ROD]
            self._mirrors = [self._mirror(name, bool(cell.symmetric))
                             for name in CHANNELS if name in self._shapes and not cell.whole]
        for mirror in self._mirrors:
            mirror.Transform.Translate = [0, 0, 2 * cell.L]

    def _mirror(self, name: str, coloured: bool) -> Proxy:
        image = simple.Transform(Input=self._shapes[name])
        image.Transform.Scale = [1, 1, -1]
        display = simple.Show(with_normals(image), self.view,
                              Ambient=0.78, Diffuse=0.26)
        if coloured:
            original = simple.GetDisplayProperties(self._shapes[name], self.view)
            display.ColorArrayName = list(original.ColorArrayName)
            display.LookupTable = self._colours[name]
        else:
            set_properties(display, ColorArrayName=[None, ""], AmbientColor=GREY,
                           DiffuseColor=GREY, Ambient=0.55, Diffuse=0.5)
        return image

    def _aim_at_rod(self, radius: float, length: float) -> None:
        """Lays the rod down, with the cut above the side wall, and the first pole to the front."""
        bearing, turn = math.radians(-28), math.radians(32)
        outward = (math.cos(bearing), math.sin(bearing))
        toward = [math.cos(turn) * outward[0], math.cos(turn) * outward[1], -math.sin(turn)]
        right = [math.sin(turn) * outward[0], math.sin(turn) * outward[1], math.cos(turn)]
        half_width = length * math.cos(turn) + radius * math.sin(turn)
        reach = max(0.8 * half_width, 1.4 * radius)
        focus = [centre + 0.17 * reach * step for centre, step in zip((0, 0, length), right)]
        self.view.CameraViewAngle = 18
        self.view.CameraViewUp = [outward[1], -outward[0], 0]
        self.view.CameraFocalPoint = focus
        self.view.CameraPosition = [x + 6.4 * reach * step for x, step in zip(focus, toward)]
        self.view.CenterOfRotation = [0, 0, length]

    def _aim(self, radius: float, length: float) -> None:
        """Looks into the cut from above, with room for the colour bars on the right."""
        reach = max(math.hypot(radius, length / 2), 0.6 * length + 0.45 * radius)
        bearing = math.radians(-CUT_AWAY / 2 + 14)
        outward = (math.cos(bearing), math.sin(bearing))
        focus = [-0.3 * reach * outward[1], 0.3 * reach * outward[0], 0.36 * length]
        self.view.CameraViewAngle = 18
        self.view.CameraViewUp = [0, 0, 1]
        self.view.CameraFocalPoint = focus
        self.view.CameraPosition = [focus[0] + 5.9 * reach * outward[0],
                                    focus[1] + 5.9 * reach * outward[1], focus[2] + 2.7 * reach]
        self.view.CenterOfRotation = [0, 0, length / 2]

    def _show(self, name: str, shape: Proxy) -> Proxy:
        title, preset, height = STYLES[name]
        display = simple.Show(shape, self.view, Ambient=0.78, Diffuse=0.26)
        per_cell = "density" in shape.CellData.keys()
        simple.ColorBy(display, ("CELLS" if per_cell else "POINTS", "density"), separate=True)
        colours = simple.GetColorTransferFunction("density", display, separate=True)
        colours.AutomaticRescaleRangeMode = "Never"
        colours.ApplyPreset(preset_named(preset), True)
        if name == "bulk":
            colours.RGBPoints = [0, 0.96, 0.98, 1.0, 0.5, 0.55, 0.76, 0.92, 1, 0.1, 0.35, 0.68]
        display.SetScalarBarVisibility(self.view, True)
        bar = simple.GetScalarBar(colours, self.view)
        set_properties(
            bar, Title=title, ComponentTitle="", HorizontalTitle=1, TitleColor=INK, LabelColor=INK,
            TitleFontSize=19, LabelFontSize=16, WindowLocation="Any Location",
            Position=[0.86, height], ScalarBarLength=0.19)
        show_three_digits(bar)
        return colours

    def _write(self, text: Proxy, position: list[float], size: int) -> Proxy:
        simple.Show(text, self.view, WindowLocation="Any Location", Position=position,
                    FontSize=size, Color=INK)
        return text


def _describe(cell: Cell) -> str:
    if cell.poles == 1:
        return f"A cell {2 * cell.R:.3g} µm wide and {cell.L:.3g} µm high."
    return (f"A rod {2 * cell.R:.3g} µm wide and {2 * cell.L:.3g} µm long."
            + (" The first pole is on the left." if cell.whole
               else "" if cell.symmetric else " The half that was not bleached is left grey."))


def _upright(source: Proxy) -> Proxy:
    """Turns the axis of the cell onto z, round which ParaView revolves."""
    turned = simple.Transform(Input=simple.ExtractSurface(Input=source))
    turned.Transform.Rotate = [90, 0, 0]
    return turned


def _revolved(line: Proxy, degrees: float) -> Proxy:
    """Of an area, ParaView would copy every inner point for each step round the axis."""
    return simple.RotationalExtrusion(Input=line, Angle=degrees, Resolution=96, Capping=0)
