"""Writes the case that a family and a seed stand for.

No case sets anything under `solver` or `equilibration`, nor any key of `time` but `end`. All are
well posed: each rate has a limit on its pressure, heat has a way out, and a fluid has three phases
wherever three can be stable. A model depends on the order of its draws, so keep that order.
"""

from pathlib import Path

from . import floods, geothermal, storage
from .draws import Draw

FAMILIES = {
    function.__name__.replace("_", "-"): function
    for function in (
        geothermal.doublet,
        geothermal.natural_state,
        geothermal.boiling_production,
        geothermal.gassy_production,
        geothermal.reinjection,
        geothermal.heat_pipe,
        geothermal.supercritical,
        geothermal.heat_storage,
        storage.cap_rock,
        storage.co2_leak,
        storage.depleted_gas,
        storage.dry_out,
        floods.steam_flood,
        floods.gas_flood,
    )
}


def inline(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {inline(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline, value)) + "]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.7g}" if isinstance(value, float) else str(value)


def write(folder: Path, family: str, seed: int) -> Path:
    """Writes one case, and its table of rock if it has one. Returns the case's path."""
    path = folder / f"{family}-{seed}.yaml"
    case = FAMILIES[family](Draw(f"{family} {seed}"))
    for entry in case["rock"]:
        if "file" in entry:
            path.with_suffix(".csv").write_text(entry["file"])
            entry["file"] = path.with_suffix(".csv").name
    lines = [f"# {FAMILIES[family].__doc__}"]
    for key, value in case.items():
        if value and isinstance(value, list):
            lines += [f"{key}:"] + [f"  - {inline(entry)}" for entry in value]
        elif value:
            lines.append(f"{key}: {inline(value)}")
    path.write_text("\n".join(lines) + "\n")
    return path
