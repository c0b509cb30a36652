"""The list of commands, grouped by the day's work. A command's module is loaded only to run it."""

from typing import NamedTuple


class Command(NamedTuple):
    name: str
    target: str  # module:attribute, a function or a Typer of subcommands
    summary: str


GROUPS = {
    "Start": [
        Command("demo", "simulator.command.demo:demo", "Simulate a crash astern and open its report."),
        Command("app", "app.command:app", "Do the whole day in a browser."),
        Command("init", "ship.command:init", "Write a commented ship file to start from."),
        Command("examples", "ship.command:examples", "List the example ships, or copy one out."),
        Command("simulate", "simulator.command.simulate:simulate", "Stand in for a shaft and its node."),
    ],
    "Before the trial": [
        Command("offline", "app.command:offline", "Make a folder to carry to a laptop with no internet."),
        Command("rehearse", "simulator.command.rehearse:rehearse", "Practise on a simulated ship that waits at rest."),
        Command("telegraph", "simulator.command.rehearse:telegraph", "Ring her ahead, stop or crash astern."),
        Command("criteria", "trial.command.criteria:criteria", "Show the shaft's fatigue and vibration limits."),
        Command("torsion", "torsion.command:torsion", "Calculate the line's vibration, and place the gauges."),
        Command("flash", "node.command.flash:flash", "Put the firmware on a node."),
        Command("remember", "node.command.remember:remember", "Keep a node's address and key in this folder."),
        Command("selftest", "node.command.selftest:selftest", "Check a node, its wiring and its link."),
        Command("calibrate", "node.command.calibrate:app", "Take a zero or a shunt check."),
    ],
    "During the trial": [
        Command("record", "node.command.record:record", "Record from the nodes, with a live page."),
        Command("log", "node.command.log:app", "Have a node log to its card, with no laptop."),
    ],
    "After the trial": [
        Command("download", "node.command.download:download", "Fetch what a node has logged by itself."),
        Command("analyze", "trial.command.analyze:analyze", "Judge a record, and say how much life it used."),
        Command("pdf", "app.command:pdf", "Print a report to a PDF file."),
        Command("replay", "trial.command.replay:replay", "Play a record through the live page."),
        Command("compare", "trial.command.compare:compare", "Put several runs side by side."),
        Command("info", "signals.command.info:info", "Show what a file holds."),
        Command("cycles", "signals.command.cycles:cycles", "List one channel's rainflow cycles."),
        Command("export", "signals.command.export:export", "Write channels or cycles for other programs."),
        Command("recover", "recording.recovery.command:recover", "Save what a damaged recording still holds."),
        Command("convert", "recording.recovery.command:convert", "Write a recording again in the newest format."),
    ],
    "Over the years": [
        Command("life", "life.command.life:app", "Keep a ledger of one shaft's damage."),
        Command("fleet", "life.command.fleet:fleet", "Rank many ships by their damage."),
    ],
    "The rest of the line": [
        Command("align", "alignment.command:app", "Calculate or measure the bearing loads."),
        Command("blade", "propeller.command.blade:blade", "Say when a propeller's blade cracks."),
        Command("fit", "propeller.command.fit:app", "Check the propeller's keyless fit."),
        Command("ice", "ice.command.rule:app", "Check the polar class, or measure ice loads."),
    ],
}
COMMANDS = {command.name: command for commands in GROUPS.values() for command in commands}
