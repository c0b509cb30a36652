"""Makes what is generated from the design: `python -m hardware`, from the top of the repository."""

import argparse
from pathlib import Path

from .design import spice
from .design.netlist import BOARDS
from .design.outputs import sheets, with_fresh_tables
from .design.sheet import svg
from .housing import sizes, strength
from .layout import board, lists

FOLDER = Path(__file__).parent


def generate(folder: Path) -> None:
    texts = {folder / "drawings" / name: svg(sheet) for name, sheet in sheets().items()}
    texts |= {page: with_fresh_tables(page.read_text(encoding="utf-8")) for page in folder.glob("*.md")}
    texts |= {folder / "boards" / f"{name}.net": lists.kicad_netlist(name) for name in BOARDS}
    for path, text in texts.items():
        if not path.exists() or path.read_text(encoding="utf-8") != text:
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, encoding="utf-8", newline="\n")
            print("wrote", path)


def write_orders() -> None:
    from .housing import picture
    from .layout import order, rules

    node, pickup = board.read("node"), board.read("pickup")
    if broken := [rule.what for rule in rules.RULES.values() if not rule.holds(node)]:
        raise ValueError("\n".join(("The node board breaks these rules:", *broken)))
    folders = {name: order.write(name, FOLDER / "order") for name in BOARDS}
    page = FOLDER / "layout.md"
    page.write_text(rules.with_fresh_table(page.read_text(encoding="utf-8"), node), encoding="utf-8", newline="\n")
    picture.write(FOLDER / "node.png", node, pickup, folders["node"] / "top.png")
    print("wrote", *folders.values(), page, FOLDER / "node.png", sep="\n  ")


def write_housings(diameters_mm: list[float], folder: Path) -> None:
    speeds_rpm = [strength.safe_rpm(diameter_mm) for diameter_mm in diameters_mm]
    from .housing import solids

    folder.mkdir(parents=True, exist_ok=True)
    for diameter_mm, speed_rpm in zip(diameters_mm, speeds_rpm, strict=True):
        parts = solids.for_shaft(diameter_mm, board.read("node"), board.read("pickup"))
        for name, solid in parts.items():
            (folder / name).write_bytes(solids.stl(solid))
        print(f"wrote {', '.join(parts)} in {folder}. Greatest safe speed, calculated and not tested: {speed_rpm} rpm.")


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        "python -m hardware", description="With no job: the drawings, tables and netlists."
    )
    jobs = parser.add_subparsers(dest="job")
    jobs.add_parser("simulate", help="run ngspice, then make the tables")
    jobs.add_parser("order", help="check the boards, then make the files to order with; needs KiCad and gerbv")
    housing = jobs.add_parser("housing", help="make the parts to print")
    housing.add_argument("diameter_mm", type=float, nargs="*", default=sizes.SHIPPED_MM, help="of the shaft")
    housing.add_argument("--out", type=Path, default=FOLDER / "print", help="a folder")
    arguments = parser.parse_args(words)
    try:
        if arguments.job == "order":
            write_orders()
        elif arguments.job == "housing":
            write_housings(arguments.diameter_mm, arguments.out)
        else:
            if arguments.job == "simulate":
                spice.store()
            generate(FOLDER)
    except ModuleNotFoundError as error:
        parser.exit(2, f"{error}. Run: pip install '.[hardware]'\n")
    except (ValueError, OSError, RuntimeError) as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
