"""For a KiCad with no `kicad-cli pcb drc`, such as version 6. The system's Python runs it: only that has pcbnew.

drc BOARD REPORT
plot BOARD FOLDER LAYER...
"""

import sys

import pcbnew


def plot(board: "pcbnew.BOARD", folder: str, layers: list[str]) -> None:
    plotter = pcbnew.PLOT_CONTROLLER(board)
    options = plotter.GetPlotOptions()
    options.SetOutputDirectory(folder)
    options.SetUseAuxOrigin(True)
    options.SetUseGerberProtelExtensions(True)
    options.SetUseGerberX2format(True)
    options.SetIncludeGerberNetlistInfo(True)
    options.SetSubtractMaskFromSilk(True)
    for layer in layers:
        plotter.SetLayer(getattr(pcbnew, layer.replace(".", "_")))
        plotter.OpenPlotfile(layer.replace(".", "_"), pcbnew.PLOT_FORMAT_GERBER, layer)
        plotter.PlotLayer()
    plotter.ClosePlot()
    drills = pcbnew.EXCELLON_WRITER(board)
    drills.SetFormat(True)
    drills.SetOptions(False, False, board.GetDesignSettings().GetAuxOrigin(), False)
    drills.CreateDrillandMapFilesSet(folder, True, False)


if __name__ == "__main__":
    job, source, target, *layer_names = sys.argv[1:]
    if job == "drc":
        pcbnew.WriteDRCReport(pcbnew.LoadBoard(source), target, pcbnew.EDA_UNITS_MILLIMETRES, True)
    else:
        plot(pcbnew.LoadBoard(source), target, layer_names)
