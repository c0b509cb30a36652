"""What a column's heading says about what it holds."""

import re

from ..formats.table import Column
from ..formats.units import find_unit, looks_like_unit
from .scale import electrical

_NAMES = {
    "time": r"time|^t ?\d?$|^ts$|elapsed|zeit|temps|tiempo|epoch|unix|^x value$|시간|시각",
    "speed": r"speed|rpm|omega|drehzahl|회전|回転|转速",
    "angle": r"^(shaft.?)?angle|encoder",
    "pulses": r"tach|puls|key ?phas|pick ?up|trigger|\bppr\b",
    "torque": r"torq|\btr?q\b|moment|^couple\b|coppia|koppel|vääntö|момент|토크|トルク|[扭转]矩",
    "stress": r"stress|\btau|τ|shear|응력",
    "strain": r"strain|gauge|gage",
    "bridge": r"bridge",
    "power": r"power|leistung|puissance|\b[sb]hp\b|출력|마력|出力",
}
_OTHER_MACHINES = (
    r"bending|biege|flexion|曲げ|弯矩|굽힘|thrust(?! shaft| bearing| block)|axial|"
    r"rudder|\bruder|\broe?r|gouvernail|safran|\btim[oó]n|peräsi|\bрул|舵|\b타\b|타두|조타|러더|"
    r"tiller|steering|\bstock\b|winch|windlass|capstan|crane|\bfins?\b|spindle|\byaw|gyro|\broll\b|"
    r"pump|\bfan\b|blower|compressor|turbo|過給|增压|과급|\bt/?c ?\d?\b|generator|\bgen(set)? ?\d?\b|"
    r"\b[ds]/?g ?\d?\b|\bpto\b|\baux|\bwind\b|hotel|batter|supply|signal (power|strength)"
)
_OTHER_PLACES = r"\bhull\b|\bdeck\b|\bblade|bearing|thrust block|\bbolt"  # beside "shaft", these only say where on it
_DURATIONS = (
    r"response|cycle|scan|dwell|delay|latency|\brise|\blag\b|delta|\bstep|period|interval|running|ignition|inject|pulse"
)
_NOT_MEASURED = (
    r"set ?point|(?<!gauge )\bset\b(?! ?\d)|\bsp\b|\bsoll|consigne|指令|command|\bcmd\b|demand|\border(ed)?\b|"
    r"telegraph|request|target|limit|\brated\b|alarm|status|\bflag|\bvalid|quality|\bstd|deviation|"
    r"amplitude|\bpk?-pk?\b|peak.to.peak"
)
# A ship logs many powers. Only these words, and numbers, leave no doubt that one drives the shaft.
_MAIN_POWER = rf"^(main|m/?e|engine|propulsion|brake|delivered|mean|avg|average|[kM]?W|{_NAMES['power']}|[\W\d])*$"
_SHIPS_SPEED = r"\b(ship|vessel|boat|gps|log|sog|stw|vg|lw|ground|water|current|kn|kts?|knots?)\b"
_SHAFTS = r"shaft|\bprop|welle|arbre|축|軸|轴"
_RAW_NAME = r"\b(m?v|ma|volts?|voltage|raw|counts?|adc|percent|pct)$|%"


def _says(column: Column, pattern: str) -> bool:
    words = re.sub(r"_|(?<=[a-z]{2})(?=[A-Z][a-z])", " ", column.bare_name)
    return re.search(pattern, words, re.IGNORECASE) is not None


def is_named_like(column: Column, quantity: str) -> bool:
    return _says(column, _NAMES[quantity])


def says_shaft(column: Column) -> bool:
    return _says(column, _SHAFTS)


def is_something_else(column: Column, quantity: str) -> bool:
    """Another machine's, or an order or a limit rather than a measurement."""
    if quantity == "time":
        return _says(column, _DURATIONS)
    if _says(column, _OTHER_PLACES) and not _says(column, "shaft"):
        return True
    if quantity == "power" and not (says_shaft(column) or _says(column, _MAIN_POWER)):
        return True
    if quantity != "torque" and _says(column, "load ?cell"):
        return True
    is_ships = quantity == "speed" and not find_unit(column.unit or "") and _says(column, _SHIPS_SPEED)
    return is_ships or _says(column, _OTHER_MACHINES) or _says(column, _NOT_MEASURED)


def is_raw(column: Column) -> bool:
    """In a unit that only a factor can turn into another."""
    is_raw_unit = re.fullmatch(r"%.*|fs|k?hz|counts?( .*)?|lsb|digits?|bits?", column.unit or "", re.IGNORECASE)
    return bool(electrical(column.unit) or is_raw_unit) or _says(column, _RAW_NAME)


def could_hold(column: Column, quantity: str) -> bool:
    """Named like it, with a unit that is absent, unknown, or an instrument's own."""
    unit = column.unit or ""
    if not column.is_numeric or find_unit(unit) or not is_named_like(column, quantity):
        return False
    is_of_another_kind = unit and looks_like_unit(unit) and not electrical(unit) and unit.casefold() not in ("%", "hz")
    return not is_of_another_kind and not is_something_else(column, quantity)
