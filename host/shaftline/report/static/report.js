"use strict";
const PRINTED_WIDTH_PX = 686; // 182 mm
const plots = [...document.querySelectorAll(".plot")];

Promise.all(plots.map((plot) => {
  const figure = JSON.parse(plot.nextElementSibling.textContent);
  const layout = {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#17212b" },
    margin: { l: 64, r: 16, t: 28, b: 44 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    width: plot.clientWidth,
    height: plot.clientHeight,
    ...figure.layout,
  };
  const buttons = [["zoom2d", "pan2d", "resetScale2d", "toImage"]];
  return Plotly.newPlot(plot, figure.data, layout, { displaylogo: false, modeBarButtons: buttons });
})).then(() => { document.body.dataset.drawn = "yes"; });

// A plot is drawn at a fixed width, so it has to be drawn again for the paper's.
const redraw = (width) => plots.forEach((plot) => {
  const wanted = width || plot.clientWidth;
  if (wanted >= 200 && wanted !== plot.layout?.width) Plotly.relayout(plot, { width: wanted });
});
let printing = false;
addEventListener("beforeprint", () => { printing = true; redraw(PRINTED_WIDTH_PX); });
addEventListener("afterprint", () => { printing = false; redraw(); });
addEventListener("resize", () => { if (!printing) redraw(); });
