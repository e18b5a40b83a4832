"""What differs between the versions of ParaView, from 5.11 to 6.1."""

from typing import Any

from paraview import servermanager, simple

Proxy = Any


def set_properties(proxy: Proxy, **properties: Any) -> None:
    """ParaView 6 deprecates simple.SetProperties for proxy.Set, which ParaView 5 lacks."""
    for name, value in properties.items():
        setattr(proxy, name, value)


def with_normals(surface: Proxy) -> Proxy:
    """The filter has a new name from ParaView 5.13 on."""
    name = "SurfaceNormals" if hasattr(simple, "SurfaceNormals") else "GenerateSurfaceNormals"
    return getattr(simple, name)(Input=surface)


def preset_named(name: str) -> str:
    """Before ParaView 6.1, colour maps such as Inferno have their origin in their names."""
    presets = servermanager.vtkSMTransferFunctionPresets.GetInstance()
    return name if presets.HasPreset(name) else f"{name} (matplotlib)"


def show_three_digits(bar: Proxy) -> None:
    """Formats are those of printf before ParaView 6.1, and of std::format from then on."""
    three = "{:.3g}" if "{" in str(bar.LabelFormat) else "%.3g"
    set_properties(bar, AutomaticLabelFormat=0, LabelFormat=three, RangeLabelFormat=three)
