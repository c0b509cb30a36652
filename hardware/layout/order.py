"""The files to order a board with. gerbv draws the pictures from the Gerbers, so they show what will be made."""

import subprocess
import tempfile
import zipfile
from pathlib import Path

from PIL import Image, ImageChops, ImageDraw, ImageOps

from . import board as boards
from . import kicad, lists

_OTHER_LAYERS = ("F.Mask", "B.Mask", "F.SilkS", "B.SilkS", "F.Paste", "Edge.Cuts")
PIXELS_PER_MM = 14
_PAPER, _LAMINATE, _COVERED, _GOLD = "#ffffff", "#14502e", "#23784a", "#d8b452"


def _plotted(folder: Path, suffix: str, size_mm: boards.Point) -> Image.Image:
    """White where the files with this ending draw."""
    files, picture = sorted(folder.glob(f"*{suffix}")), folder / "layer.png"
    window = ("--origin=0x0", f"--window_inch={size_mm[0] / 25.4:.5f}x{size_mm[1] / 25.4:.5f}", "--border=0")
    colours = ("--background=#000000", *("--foreground=#FFFFFFFF" for _ in files))
    export = ("--export=png", f"--dpi={25.4 * PIXELS_PER_MM:.0f}", "--antialias", f"--output={picture}")
    subprocess.run(["gerbv", *window, *colours, *export, *files], check=True, capture_output=True)
    with Image.open(picture) as image:
        return image.convert("L")


def _face(folder: Path, board: boards.Board, copper: str, mask: str = "", silk: str = "") -> Image.Image:
    metal, edge = _plotted(folder, copper, board.size_mm), _plotted(folder, ".gm1", board.size_mm)
    inside = edge.point(lambda level: 255 * (level > 0))
    ImageDraw.floodfill(inside, (2 * PIXELS_PER_MM, inside.height // 2), 255)
    face = Image.new("RGB", metal.size, _PAPER)
    face.paste(_LAMINATE, mask=inside)
    face.paste(_COVERED if mask else _GOLD, mask=metal)
    if mask:
        face.paste(_GOLD, mask=ImageChops.darker(metal, _plotted(folder, mask, board.size_mm)))
        face.paste(_PAPER, mask=_plotted(folder, silk, board.size_mm))
    face.paste("#101010", mask=_plotted(folder, ".drl", board.size_mm))
    return face


def _pictures(folder: Path, board: boards.Board) -> dict[str, Image.Image]:
    # By name: KiCad's versions give the inner layers different endings.
    coppers = [_face(folder, board, f"{layer.replace('.', '_')}.*") for layer in board.layers]
    width, height = (side + PIXELS_PER_MM for side in coppers[0].size)
    sheet = Image.new("RGB", (2 * width, len(coppers) // 2 * height), _PAPER)
    for place, copper in enumerate(coppers):
        sheet.paste(copper, (place % 2 * width, place // 2 * height))
    return {
        "top": _face(folder, board, ".gtl", ".gts", ".gto"),
        "bottom": ImageOps.mirror(_face(folder, board, ".gbl", ".gbs", ".gbo")),
        "copper": sheet,
    }


def write(name: str, orders: Path) -> Path:
    board = boards.read(name)
    faults = lists.differences(name, board) + [each.text for each in kicad.check(boards.path_of(name)) if each.is_error]
    if faults:
        raise ValueError("\n".join((f"The {name} board is not fit to order:", *faults)))
    folder = orders / f"{name}-rev-{board.revision.lower()}"
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        kicad.plot(boards.path_of(name), Path(scratch), [*board.layers, *_OTHER_LAYERS])
        with zipfile.ZipFile(folder / "gerbers.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.comment = boards.digest(name).encode()  # Gerbers carry their date, so bytes cannot be compared
            for path in sorted(Path(scratch).iterdir()):
                archive.write(path, path.name)
        for view, picture in _pictures(Path(scratch), board).items():
            picture.quantize(32).save(folder / f"{view}.png", optimize=True)
    (folder / "parts.csv").write_text(lists.parts_list(name), encoding="ascii", newline="\n")
    (folder / "placement.csv").write_text(lists.placement(name, board), encoding="ascii", newline="\n")
    return folder
