"""The housing's dimensions, in millimetres.

x runs along the shaft and is the board's own. y runs round it, from the middle of the box. z runs outwards from the
rubber under the saddle.
"""

SHAFTS_MM = (100.0, 1000.0)  # least and greatest
SHIPPED_MM = (200, 300, 400, 500, 600)
RUBBER = 1.0

# The inside of the box.
AFT, FORWARD, HALF_WIDTH = -24.0, 108.0, 43.5
FLOOR, RIM = 5.0, 34.0
WALL = 6.0
LID = 9.0  # stiff enough to keep the seal squeezed along the ends, which have no screw
CORNER_RADIUS = 3.0

BOARD_EDGE_Y = 19.0  # the board's y runs from here, away from the cell
BOARD_Z, BOARD_THICKNESS = 10.0, 1.6
POST_DIAMETER, INSERT_HOLE, INSERT_DEPTH = 7.0, 4.0, 6.0

CELL_DIAMETER, CELL_LENGTH = 18.8, 70.0
CELL_X, CELL_Y, CELL_Z = -4.0, 32.0, 16.0  # its aft end, and its axis
CELL_PAD = 1.0  # foam tape, squeezed between the cell and the lid's ribs
RIB_X, RIB_WIDTH = (12.0, 50.0), 8.0

GLAND_Y, GLAND_Z, GLAND_HOLE = (-31.5, -10.5, 10.5, 31.5), 22.5, 12.4
SWITCH_Y, SWITCH_Z, SWITCH_HOLE, SWITCH_PANEL = 32.0, 21.0, 6.6, 3.0

CORD, GROOVE_WIDTH, GROOVE_DEPTH = 2.0, 2.6, 1.5
# The middle screws are off centre, so the lid cannot go on backwards and leave the cell loose.
SCREW_X, SCREW_Y, SCREW_HOLE, LUG_RADIUS = (-20.0, 36.0, 104.0), 52.5, 4.4, 6.0
NUT_SIDE, NUT_THICKNESS, NUT_COVER = 7.3, 3.5, 8.0  # the cover is the plastic between a nut and the lid

BAND_WIDTH, BAND_THICKNESS = 12.7, 0.76
BANDS_PER_EAR = 2
EAR_HEIGHT, EAR_RADIUS = 9.0, 8.0
TRACK, LIP, LIP_HEIGHT = 14.0, 2.5, 2.0  # a band lies in a track, between lips
EAR_LENGTH = BANDS_PER_EAR * (TRACK + LIP)

HEAD_BOARD_Z, HEAD_HALF_WIDTH = 16.4, 20.0  # the pickup's block


def seat_radius(diameter_mm: float) -> float:
    least_mm, greatest_mm = SHAFTS_MM
    if not least_mm <= diameter_mm <= greatest_mm:
        raise ValueError(f"The housing fits shafts of {least_mm:g} to {greatest_mm:g} mm, not {diameter_mm:g} mm.")
    return diameter_mm / 2 + RUBBER


def saddle_half_width(diameter_mm: float) -> float:
    """On a slender shaft the box overhangs its saddle."""
    return min(HALF_WIDTH + WALL, 0.8 * seat_radius(diameter_mm))
