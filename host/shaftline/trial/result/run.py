"""Analyses one input from its first sample to its last."""

from pathlib import Path

from ...base.errors import InputError
from ...base.progress import OnProgress, unwatched
from ...formats.nmea import read_fixes
from ...ship.particulars import Particulars
from ...signals import ship_speed as ship_speeds
from ...signals.block import ShipSpeed
from ...signals.counting.verify import verify_cycles
from ...signals.opening import open_with_ship
from ...signals.recorded.source import RecordingSource
from ...signals.screening.faults import screened
from ...signals.ship_speed import ShipSpeedLog
from ...signals.source import Selection, Source
from ..judge.fatigue_checks import Counted
from .analyser import Analyser
from .analysis import Analysis
from .fault_damage import fault_damage
from .line import follow_line, judge_line
from .provenance import assess_provenance
from .running import DEFAULT_REPEATS, assess_trial, vibration_of
from .tones import find_hum, weigh_tones


def analyse_file(
    path: Path,
    ship_path: Path | None,
    selection: Selection,
    *,
    ship_speed: ShipSpeedLog | None = None,
    repeats: int = DEFAULT_REPEATS,
    verify: bool = False,
    for_plots: bool = False,
    damage_only: bool = False,
    sweep: bool = False,
    on_progress: OnProgress = unwatched,
) -> Analysis:
    if not 1 <= repeats <= 10**9:
        raise InputError(f"--repeats is {repeats}. Give a number of manoeuvres, from 1 to 1,000,000,000.")
    with open_with_ship(path, ship_path, selection.reading) as (source, particulars):
        stress = source.stress(selection, particulars)
        signal = stress.signal
        analyser = Analyser(
            particulars,
            signal.sample_rate_hz,
            signal.has_speed,
            for_plots=for_plots,
            damage_only=damage_only,
            start_s=stress.start_s,
            is_from_node=stress.measured_as == "counts",
        )
        first_pass = 0.2 if verify else 1.0
        analyser.feed_all(stress.blocks(lambda share: on_progress(share * first_pass)))
        if analyser.samples < 2:
            causes = " ".join([*source.warnings, *signal.warnings]) or "Check that the file was copied whole."
            raise InputError(f"{path}: fewer than two usable samples. {causes}")
        analyser.finish(signal.length)
        if stress.untreated:  # a filter would hide what is wrong with the signal
            analyser.faults = screened(stress.untreated)
        added = fault_damage(stress, analyser.faults, analyser.fatigue.method, despiked=selection.despike)
        verification = None
        if verify:
            watched = stress.values(lambda share: on_progress(first_pass + share * (1 - first_pass)))
            verification = verify_cycles(watched, stress.values())
        follows = signal.has_speed and not damage_only
        speed = _ship_speed(source, selection, ship_speed, analyser.end_s, particulars) if follows else None
        pitch = source.pitch(selection) if follows else None
        hum, counted = find_hum(analyser, particulars.ship), Counted.of(analyser.fatigue.main)
        vibration = vibration_of(analyser, particulars, hum)
        line = follow_line(analyser, stress, particulars, vibration)
        judgement = analyser.judge.judgement(
            added.sound if added.sound and added.sound.damage < counted.damage else counted,
            analyser.fatigue.method.line,
            glitches=analyser.speed_screen.glitches,
            has_zero=stress.has_zero,
            is_sweep=sweep,
            lowpass_hz=selection.lowpass_hz,
            hum_mpa=hum.amplitude_mpa if hum else 0.0,
            elsewhere=line.tallies if line else (),
            misreadings=vibration.misreadings if vibration else (),
        )
        trial = assess_trial(
            analyser,
            judgement,
            particulars,
            ship_speed=speed,
            pitch=pitch,
            vibration=vibration,
            repeats=repeats,
        )
        marks = source.recording.marks() if isinstance(source, RecordingSource) else []
        return Analysis(
            path=path,
            simulated=source.simulated,
            particulars=particulars,
            stress=stress,
            measured=analyser,
            input_warnings=source.warnings,
            verification=verification,
            fault_damage=added,
            trial=trial,
            provenance=assess_provenance(stress, analyser, judgement, particulars, selection.zero_span_s),
            marks=[mark for mark in marks if analyser.start_s <= mark.time_s <= analyser.end_s + 1],
            judgement=judgement,
            line=judge_line(line, analyser.fatigue, analyser.judge, judgement, particulars, is_sweep=sweep)
            if line
            else None,
            tones=weigh_tones(stress, analyser, hum, trial.vibration),
            pitch_column=pitch.origin.load.name if pitch and pitch.origin.load else None,
        )


def _ship_speed(
    source: Source, selection: Selection, log: ShipSpeedLog | None, end_s: float, particulars: Particulars
) -> ShipSpeed | None:
    recording = source.recording if isinstance(source, RecordingSource) else None
    if log:
        return ship_speeds.from_log(log, recording.start_utc_s() if recording else None, end_s, particulars.warn)
    if recording:
        return ship_speeds.from_fixes(lambda: read_fixes(recording.sentences()))
    from ...formats.opening import open_table  # which a recording need not wait for
    from ...signals.table.source import TableSource

    assert isinstance(source, TableSource)
    return ship_speeds.from_table(
        open_table(source.path, selection.reading), source.settled(selection), is_the_input=True
    )
