"""The whole ship file."""

from typing import Literal, Self

from pydantic import model_validator

from .blade import Blade
from .drivetrain import Drivetrain
from .engine import Engine
from .fit import Fit
from .ice.section import Ice
from .line.section import Line
from .machinery import Fatigue, General, Shaft, Vibration
from .propeller import Propeller
from .section import KeyConflictError, Section, preset, table
from .sensors import Channel, Columns, Pickup, Simulator
from .trial import TrialConditions, Uncertainty


class Ship(Section):
    format_version: Literal[1] = preset("The version of this file's format", 1)
    ship: General = table("Which ship this is", General)
    engine: Engine = table("The prime mover, as the gauged shaft sees it", Engine)
    propeller: Propeller = table("The propeller", Propeller)
    shaft: Shaft = table("The section under the gauges, from the drawing and the material certificate", Shaft)
    fatigue: Fatigue = table("DNV-CG-0038, for the worst notch of the shaft", Fatigue)
    vibration: Vibration = table("Limits from the ship's approved calculation, in place of the rule's", Vibration)
    trial: TrialConditions = table("Printed in the report; nothing is calculated from these", TrialConditions)
    uncertainty: Uncertainty = table("Bounds on what goes into a result", Uncertainty)
    drivetrain: Drivetrain = table("The torsional mass-elastic model", Drivetrain)
    line: Line = table("The shaft line as a beam on bearings, for alignment", Line)
    blade: Blade = table("A blade's stresses, and the service that it must bear", Blade)
    fit: Fit = table("The keyless fit of the propeller on its shaft", Fit)
    ice: Ice = table("The polar class, and what its machinery rule asks about the ship", Ice)
    channel: list[Channel] = preset(
        "One a bridge, in the order of the node's inputs. Not needed for a file of torque, stress or strain", []
    )
    pickup: Pickup = table("The node's speed pickup", Pickup)
    columns: Columns = table(
        "Which columns of another maker's files to read, and their scales. Each is written as its option is", Columns
    )
    simulator: Simulator = table("What only the simulator uses", Simulator)

    @model_validator(mode="after")
    def _channel_names_differ(self) -> Self:
        names = [channel.name.casefold() for channel in self.channel]
        if len(set(names)) < len(names):
            raise KeyConflictError("channel", "has two entries of one name; give each its own")
        return self

    def channels_of(self, node_number: int) -> list[Channel]:
        return [channel for channel in self.channel if channel.node == node_number]
