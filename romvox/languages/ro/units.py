"""Romanian units of measure and money."""

from romvox.languages.ro.tables import FOLDER
from romvox.text.units import Unit, UnitTable

_POWERS = {2: ("pătrat", "pătrați"), 3: ("cub", "cubi")}


def _raised(unit: Unit, power: int) -> Unit | None:
    if unit.one != "secundă" and not unit.one.endswith("metru"):
        return None
    one, many = ("la pătrat",) * 2 if unit.one == "secundă" else _POWERS[power]
    return Unit(unit.gender, f"{unit.one} {one}", f"{unit.many} {many}")


_UNITS = UnitTable(FOLDER / "units.tsv", per="pe", raised=_raised)
unit_at, unit_named = _UNITS.at, _UNITS.named
