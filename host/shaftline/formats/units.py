"""The units that a column may have, however they are spelt, and finding one in a heading."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

_KGF_N = 9.80665
_LBF_N = 4.4482216152605
_INCH_M = 0.0254


@dataclass(frozen=True)
class Unit:
    symbol: str
    quantity: str
    factor: float  # to the quantity's first unit below


# Spellings are in lower case, without the spaces, dots and dashes that may join their parts.
_UNITS = [
    (Unit("s", "time", 1.0), "s sec secs second seconds sek 초"),
    (Unit("ms", "time", 1e-3), "ms msec millis millisecond milliseconds"),
    (Unit("us", "time", 1e-6), "us μs usec μsec microsecond microseconds"),
    (Unit("ns", "time", 1e-9), "ns nsec nanosecond nanoseconds"),
    (Unit("min", "time", 60.0), "min minute minutes"),
    (Unit("h", "time", 3600.0), "h hr hour hours"),
    (Unit("d", "time", 86_400.0), "d day days"),
    (Unit("rpm", "speed", 1.0), "rpm 1/min r/min rev/min u/min tr/min /min min1"),
    (Unit("rad/s", "speed", 30 / math.pi), "rad/s rads rad/sec radpers"),
    (Unit("rev/s", "speed", 60.0), "rev/s r/s rps"),
    (Unit("deg", "angle", 1.0), "deg degree degrees °"),
    (Unit("rad", "angle", 180 / math.pi), "rad radian radians"),
    (Unit("kNm", "torque", 1.0), "knm kilonewtonmetre kilonewtonmetres kilonewtonmeter kilonewtonmeters кнм"),
    (Unit("daNm", "torque", 1e-2), "danm"),
    (Unit("Nm", "torque", 1e-3), "nm newtonmetre newtonmetres newtonmeter newtonmeters нм"),
    (Unit("MNm", "torque", 1e3), ""),
    (Unit("mNm", "torque", 1e-6), ""),
    (Unit("Nmm", "torque", 1e-6), "nmm"),
    (Unit("kgfm", "torque", _KGF_N * 1e-3), "kgfm kgm kpm"),
    (Unit("kgfcm", "torque", _KGF_N * 1e-5), "kgfcm kgcm"),
    (Unit("tfm", "torque", _KGF_N), "tfm tm tonfm tonm tonnefm tonnem tonneforcem"),
    (
        Unit("lbfft", "torque", _LBF_N * 12 * _INCH_M * 1e-3),
        "lbfft ftlbf lbft ftlb ftlbs lbsft footpound footpounds poundfoot poundfeet",
    ),
    (Unit("lbfin", "torque", _LBF_N * _INCH_M * 1e-3), "lbfin inlbf lbin inlb inlbs lbsin inchpound inchpounds"),
    (Unit("kipft", "torque", _LBF_N * 12 * _INCH_M), "kipft ftkip ftkips klbfft"),
    (Unit("MPa", "stress", 1.0), "mpa n/mm2 nmm2"),
    (Unit("kPa", "stress", 1e-3), "kpa"),
    (Unit("Pa", "stress", 1e-6), "pa n/m2"),
    (Unit("kgf/mm2", "stress", _KGF_N), "kgf/mm2 kg/mm2"),
    (Unit("psi", "stress", _LBF_N / _INCH_M**2 * 1e-6), "psi"),
    (Unit("ksi", "stress", _LBF_N / _INCH_M**2 * 1e-3), "ksi"),
    (
        Unit("microstrain", "strain", 1.0),
        # `μ?` is what a Western code page leaves of µε.
        "microstrain microstrains με uε μe ue μ? μeps ueps μepsilon microepsilon ustrain μstrain ustr μstr ust μst "
        "um/m μm/m uin/in μin/in μmm1 umm1 mustrain mue mueps microe microε μdef",
    ),
    (Unit("mm/m", "strain", 1e3), "mm/m millistrain"),
    (Unit("m/m", "strain", 1e6), "m/m mm/mm in/in strain ε"),
    (
        Unit("mV/V", "bridge", 1.0),
        "mv/v mvv mvperv mv/volt millivolt/volt millivolts/volt mvolts/volt millivoltspervolt",
    ),
    (Unit("uV/V", "bridge", 1e-3), "uv/v μv/v"),
    (Unit("V/V", "bridge", 1e3), "v/v volt/volt volts/volt volts/volts voltspervolt"),
    (Unit("kW", "power", 1.0), "kw kilowatt kilowatts квт"),
    (Unit("W", "power", 1e-3), "watt watts"),
    (Unit("MW", "power", 1e3), "megawatt megawatts"),
    (Unit("PS", "power", 75 * _KGF_N * 1e-3), ""),
    (Unit("hp", "power", 550 * _LBF_N * 12 * _INCH_M * 1e-3), "hp"),
]
_BY_SPELLING = {spelling: unit for unit, spellings in _UNITS for spelling in spellings.split()}
_BY_SYMBOL = {unit.symbol: unit for unit, _ in _UNITS}
_JOINERS = re.compile(r"[\s·⋅∙•・\u119e×.*_^−–-]")
_BRACKETED = re.compile(r"(.*?)\s*[\[(<{]([^\[\]()]*)[\])>}]")
# These end many names in which they are no unit: torque_min is a least torque.
_ONLY_IN_BRACKETS = frozenset(
    ["min", "min1", "second", "minute", "hour", "day", "h", "d", "tm", "pa", "strain", "ε"]
) | {"w", "ps", "hp"}
# These are microstrain under a name that says strain, and other things elsewhere.
_MILLIONTHS = re.compile(r"[uμ]s|ppm|x?(106|1e0?6|e0?6)(strain|ε|m/m)?")
_MULTIPLIER = re.compile(r"(?<![A-Za-z\d])([x×*] ?1[0,]+0(?!\w)|10\^-?\d+|10⁻?[³⁶])")
_OTHER_UNITS = re.compile(
    r"[mk]?[vanwg]|[mcμ]?m|°?[ckf]|deg ?c|%|k?hz|m?bar|kn|kts?|m/s\^?2?|volts?|h+:mm.*|-*", re.IGNORECASE
)


@lru_cache(maxsize=1024)
def find_unit(text: str) -> Unit | None:
    plain = _JOINERS.sub("", unicodedata.normalize("NFKC", text).strip().strip("[]()")).replace("ɛ", "ε")
    if "\ufffd" in plain:  # a reader lost a sign that is not ASCII
        return find_unit(plain.replace("\ufffd", "μ" if plain[0] == "\ufffd" else ""))
    return _BY_SYMBOL.get(plain) or _BY_SPELLING.get(plain.casefold())


def unit_under(name: str, stated: str) -> str | None:
    """The symbol of the unit that is stated for this name, or the words as they stand if it is not known."""
    plain = unicodedata.normalize("NFKC", stated).casefold()
    is_small = "6" not in plain or re.search("[-−–]0?6", plain)
    if re.search("strain|변형", name, re.IGNORECASE) and is_small and _MILLIONTHS.fullmatch(_JOINERS.sub("", plain)):
        return "microstrain"
    known = find_unit(stated)
    if known and (multiplier := _MULTIPLIER.search(name)):  # `Torque ×1000` may have been multiplied, or need to be
        return f"{multiplier[0]} {stated}"
    return known.symbol if known else stated or None


def looks_like_unit(text: str) -> bool:
    plain = unicodedata.normalize("NFKC", text)
    return bool(find_unit(plain) or _OTHER_UNITS.fullmatch(plain) or re.fullmatch(r"[\[(][^\[\]()]*[\])]", plain))


def symbols_of(quantity: str) -> list[str]:
    return [unit.symbol for unit, _ in _UNITS if unit.quantity == quantity]


def split_heading(heading: str) -> tuple[str, str | None]:
    """The name and the unit of `Torque [kNm]`, `torque_knm` or `rpm`."""
    heading = re.sub(r"[\uff01-\uff5e]", lambda wide: unicodedata.normalize("NFKC", wide[0]), heading).strip()
    if len(heading) > 200:
        return heading, None
    if (match := _BRACKETED.fullmatch(heading)) and not re.fullmatch(r"\d[\d-]*", match[2]):
        inner_name, inner_unit = split_heading(match[1]) if not find_unit(match[2]) else ("", None)
        if inner_unit and find_unit(inner_unit) and inner_name != match[1]:  # `Torque [kNm] (aft)`
            return heading, inner_unit
        return match[1] or heading, match[2].strip() or None
    if (match := _BRACKETED.match(heading)) and match[1] and find_unit(match[2]):  # `Torque [kNm] aft`
        return heading, match[2]
    if (unit := find_unit(heading)) and heading.casefold() not in _ONLY_IN_BRACKETS:
        return heading, unit.symbol
    for separator in re.finditer(r"[ _/,]+(in )?", heading):
        name, ending = heading[: separator.start()], heading[separator.end() :]
        if (unit := find_unit(ending)) and _JOINERS.sub("", ending.casefold()) not in _ONLY_IN_BRACKETS:
            # In `speed_m_s` and `flow/s` the last letter is no time.
            is_rate = "/" in separator[0] or not ending.isalpha() or re.search(r"[ _](m|km|deg|per)$", name)
            if unit.quantity == "time" and is_rate and name.strip().casefold() not in ("t", "time", "zeit"):
                break
            return name, unit.symbol
    return heading, None
