// Which column of another maker's file is what, and in which unit. Left alone, each is found as the commands find it.
import { field, h, input, more, select } from "./dom.js";
import { app } from "./server.js";

const ROLES = {
  time: { label: "Time", kinds: { time: "A column", rate: "A steady rate" } },
  load: { label: "Load", kinds: { torque: "Torque", stress: "Shear stress", strain: "One gauge's strain", bridge: "A bridge's output", power: "Power" } },
  speed: { label: "Speed", kinds: { speed: "Shaft speed", angle: "Cumulative angle", pulses: "A tacho's pulses" } },
};
export const NO_CHOICES = { time: {}, load: {}, speed: {}, reading: {} };

// As the commands' options.
export function columnOptions(chosen) {
  const options = { ...chosen.reading };
  for (const [role, { kinds }] of Object.entries(ROLES)) {
    const { kind = Object.keys(kinds)[0], column, unit = "", factor = "" } = chosen[role];
    const scale = kind === "pulses" ? factor : unit && `${factor} ${unit}`.trim();
    if (kind === "rate") options.rate = factor;
    // A factor with no unit is sent as it is, to be refused: it must not be dropped.
    else if (column) options[kind] = scale || factor ? `${column}:${scale || factor}` : column;
  }
  return options;
}

function roleRow(role, columns, chosen, change) {
  const { label, kinds } = ROLES[role];
  const { kind = Object.keys(kinds)[0], column = "", unit = "", factor = "" } = chosen[role];
  const set = (changes) => change({ [role]: { ...chosen[role], ...changes } });
  const ownUnit = (spec, quantity) => columns.find((one) => one.spec === spec && one.quantity === quantity)?.unit ?? "";
  const listed = columns.filter((one) => one.is_numeric || role === "time").map((one) => [one.spec, one.spec === one.name ? one.name : `${one.spec}: ${one.name}`]);
  const number = (text, more) => field(text, input(factor, (value) => set({ factor: value }), more));
  const kindField = field(`${label} from`, select(Object.entries(kinds), kind, (value) => set({ kind: value, unit: ownUnit(column, value), factor: "" })));
  if (kind === "rate") return h(".role", kindField, number("Samples a second"));
  return h(".role", kindField,
    field(`${label} column`, select([["", "Find it"], ...listed], column, (value) => set({ column: value, unit: ownUnit(value, kind) }))),
    column && (kind === "pulses" ? number("Pulses a turn") : [
      field(`${label} unit`, select([["", "Choose…"], ...app.about.units[kind].map((one) => [one])], unit, (value) => set({ unit: value }))),
      number(`${label} factor`, { placeholder: "1", title: "What 1 in the column stands for, such as 100, or -1. For a current loop: 4..20 mA = 0..800" }),
    ]));
}

export function columnFields(columns, chosen, change, opensReading) {
  const set = (name) => (value) => change({ reading: { ...chosen.reading, [name]: value } });
  const pick = (label, name, values) => field(label, select([["", "Find it"], ...values.map((one) => [one])], chosen.reading[name] ?? "", set(name)));
  const text = (label, name, help) => field(label, input(chosen.reading[name], set(name)), { help });
  const other = (label, name) => field(label, select([["", "Find it, if any"], ...columns.filter((one) => one.is_numeric).map((one) => [one.spec, one.name])], chosen.reading[name] ?? "", set(name)));
  return [
    columns.length > 0 && Object.keys(ROLES).map((role) => roleRow(role, columns, chosen, change)),
    more("How the file is read", h(".fields",
      pick("Decimal mark", "decimal", ["point", "comma"]),
      pick("Order of a date", "date-order", ["dmy", "mdy", "ymd"]),
      pick("Code page", "encoding", ["utf-8", "cp1252", "cp1250", "cp1251", "cp1253", "cp949", "cp932", "gbk", "big5"]),
      text("Sheet", "sheet", "A workbook's: a name, or a number from 1"),
      text("Only the rows where", "where", "COLUMN=VALUE"),
      other("The propeller's pitch", "pitch"),
      chosen.speed.kind === "pulses" && other("The tacho's direction", "direction")), opensReading),
  ];
}
