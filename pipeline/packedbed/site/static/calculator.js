// A model's calculator: `packedbed.predict` for one point, by docs/reference/formats.md.
// The equation comes as a tree of known operations, and no text is ever run as code.
"use strict";

// Each takes and gives [value, derivative]. A derivative of 0 stays 0 beside an infinite factor.
const times = (derivative, factor) => (derivative ? derivative * factor : 0);
const OPERATIONS = {
  Add: ([a, da], [b, db]) => [a + b, da + db],
  Sub: ([a, da], [b, db]) => [a - b, da - db],
  Mult: ([a, da], [b, db]) => [a * b, times(da, b) + times(db, a)],
  Div: ([a, da], [b, db]) => [a / b, times(da, 1 / b) - times(db, a / b / b)],
  Pow: ([a, da], [b, db]) =>
    a === 0 && b > 0
      ? [0, 0]
      : [a ** b, times(da, b * a ** (b - 1)) + times(db, a ** b * Math.log(a))],
  USub: ([a, da]) => [-a, -da],
  exp: ([a, da]) => [Math.exp(a), times(da, Math.exp(a))],
  expm1: ([a, da]) => [Math.expm1(a), times(da, Math.exp(a))],
  log: ([a, da]) => [Math.log(a), times(da, 1 / a)],
  log10: ([a, da]) => [Math.log10(a), times(da, 1 / a / Math.LN10)],
  sqrt: ([a, da]) => [Math.sqrt(a), times(da, 0.5 / Math.sqrt(a))],
};

function evaluate(node, values, by) {
  if (typeof node === "number") return [node, 0];
  if (typeof node === "string") return [values.get(node), Number(node === by)];
  const [operation, ...operands] = node;
  return OPERATIONS[operation](...operands.map((operand) => evaluate(operand, values, by)));
}

// Numbers and units. Values are in the model's own units until they are shown.

const ends = ([low, high]) => [low ?? -Infinity, high ?? Infinity];
const clipped = (value, [low, high]) => Math.min(Math.max(value, low), high);
const rounded = (value, digits) => Number(value.toPrecision(digits));
const magnitude = (value) => (value ? Math.floor(Math.log10(Math.abs(value))) : 0);

function digitsText(value, digits) {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "no value" : "infinity";
  const near = rounded(value, digits);
  const size = magnitude(near);
  return size < -4 || size > 6 ? near.toExponential().replace("+", "") : String(near);
}

class Quantity {
  constructor(variable, system) {
    Object.assign(this, variable, { unit: variable.units[system], limits: ends(variable.limits) });
  }
  shown(value) {
    return value * this.unit.scale + this.unit.zero;
  }
  own(shown) {
    return (shown - this.unit.zero) / this.unit.scale;
  }
  text(values, digits = 5) {
    const numbers = new Set(values.map((value) => digitsText(this.shown(value), digits)));
    return `${[...numbers].join(" to ")} ${this.unit.name}`.trim();
  }
  equated(value) {
    return `${this.name} = ${this.text([value])}`;
  }
  rangeText([low, high]) {
    if (low === -Infinity) return high === Infinity ? "" : `${this.text([high])} or less`;
    return high === Infinity ? `${this.text([low])} or more` : this.text([low, high]);
  }
}

class Refusal extends Error {}

function typedNumber(name, typed) {
  const text = typed.trim().replaceAll("−", "-");
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(text)) {
    const [thousands, decimal] = ["", "."].map((mark) => text.replace(",", mark));
    throw new Refusal(`${name} = ${text} can be read in two ways: write ${thousands} or ${decimal}`);
  }
  const value = Number(text.replace(",", "."));
  if (!/^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(text) || !Number.isFinite(value)) {
    throw new Refusal(`${name} must be a number alone, in the unit shown, not “${text}”`);
  }
  return value;
}

// The inputs that were given, each with its value and its range.
function readInputs(quantities, texts, fit) {
  return quantities.flatMap((quantity, index) => {
    if (!texts[index].trim()) {
      if (quantity.example === null) return [];
      throw new Refusal(`give a value for ${quantity.name}`);
    }
    const value = quantity.own(typedNumber(quantity.name, texts[index]));
    const limit = clipped(value, quantity.limits);
    if (value !== limit) {
      const beyond = `${value < limit ? "below" : "above"} ${quantity.text([limit])}`;
      throw new Refusal(`${quantity.equated(value)} is impossible: it cannot be ${beyond}`);
    }
    return [{ quantity, value, range: ends(fit.ranges[index]) }];
  });
}

// The measured region

function outOfRange(inputs, slack) {
  return inputs
    .filter(({ value, range }) => Math.abs(value - clipped(value, range)) > slack * Math.abs(value))
    .map(
      ({ quantity, value, range }) =>
        `${quantity.equated(value)} is outside the range of the data, ${quantity.rangeText(range)}`,
    );
}

function neverTogether(inputs, region, slack) {
  for (const { inputs: names, corners } of region) {
    const [x, y] = names.map((name) => inputs.find(({ quantity }) => quantity.name === name));
    const edges = corners.map((corner, i) => [...corner, ...corners[(i + 1) % corners.length]]);
    const isBeyond = ([x0, y0, x1, y1]) => {
      const [a, b] = [y1 - y0, x0 - x1];
      const allowed = slack * (Math.abs(a * x.value) + Math.abs(b * y.value));
      return a * (x.value - x0) + b * (y.value - y0) > allowed;
    };
    if (x && y && edges.some(isBeyond)) return [beyondText(x, y, reach(edges, x.value))];
  }
  return [];
}

// The lowest and highest value of the second input within the outline, at the first.
function reach(edges, at) {
  const xs = edges.map(([x0]) => x0);
  const x = clipped(at, [Math.min(...xs), Math.max(...xs)]);
  const crossings = edges.flatMap(([x0, y0, x1, y1]) => {
    if (x0 === x) return [y0];
    return (x - x0) * (x - x1) < 0 ? [y0 + ((y1 - y0) * (x - x0)) / (x1 - x0)] : [];
  });
  return [Math.min(...crossings), Math.max(...crossings)].map((end) => rounded(end, 4));
}

function beyondText(x, y, [low, high]) {
  const [first, second] = [x.quantity, y.quantity];
  if (low <= y.value && y.value <= high) {
    return (
      `${first.equated(x.value)} is in range, but no row there has a value of ${second.name}, ` +
      "so they may never have been run together"
    );
  }
  const areFlows =
    first.units.own.name === second.units.own.name &&
    [first, second].every(({ description }) => /flux|velocity/.test(description));
  const [side, limit] = y.value > high ? ["above", high] : ["below", low];
  return (
    `${second.equated(y.value)} is ${side} the ${digitsText(second.shown(limit), 4)} that the ` +
    `data reach at ${first.equated(x.value)}: each is in range, but they were never run together` +
    (areFlows && side === "above" ? ", and the column may be flooding" : "")
  );
}

// The prediction

// The delta method, on the fitting scale.
function intervals(model, fit, values, value, limits) {
  const { covariance, misfit_sd: misfit, scatter_sd: scatter } = fit.band;
  const gradient = model.parameters.map(
    (name) => evaluate(model.equation, values, name)[1] / (fit.logarithmic ? value : 1),
  );
  const terms = covariance.flatMap((row, i) => row.map((c, j) => gradient[i] * c * gradient[j]));
  const error = Math.hypot(Math.sqrt(Math.max(terms.reduce((a, b) => a + b, 0), 0)), misfit);
  const around = (half) =>
    [-half, half].map((by) => clipped(fit.logarithmic ? value * Math.exp(by) : value + by, limits));
  return {
    mean: around(fit.t * error),
    single: scatter === null ? null : around(fit.t * Math.hypot(error, scatter)),
  };
}

// Each result is a list: one value, or the two ends of an interval.
function predict(model, fit, response, inputs) {
  const ranged = outOfRange(inputs, model.slack);
  const doubts = ranged.length ? [...ranged] : neverTogether(inputs, fit.region, model.slack);
  const given = inputs.map(({ quantity, value }) => [quantity.name, value]);
  const valuesWith = (coefficients) =>
    new Map([...Object.entries(model.constants), ...given, ...Object.entries(coefficients)]);
  const fault = (which, value) => {
    const isWithin = Number.isFinite(value) && value === clipped(value, response.limits);
    if (isWithin && (value > 0 || !fit.logarithmic)) return "";
    const needed = inputs.filter(({ quantity }) => quantity.example !== null);
    const place = needed.map(({ quantity, value }) => quantity.equated(value)).join(", ");
    const result = `${response.equated(value)}${place && " at "}${place}`;
    return `the ${which} equation gives ${result}, which is impossible`;
  };
  const results = {};
  if (model.published) {
    const [value] = evaluate(model.equation, valuesWith(model.published));
    const wrong = fault("published", value);
    // Within each input's range the refitted equation stands on its own.
    if (wrong && (!fit.estimates || ranged.length)) throw new Refusal([wrong, ...doubts].join("; "));
    if (wrong) doubts.unshift(wrong);
    else results.published = [value];
  }
  if (fit.estimates) {
    const values = valuesWith(fit.estimates);
    const [value] = evaluate(model.equation, values);
    const wrong = fault("refitted", value);
    if (wrong) throw new Refusal([wrong, ...doubts].join("; "));
    Object.assign(results, { refitted: [value] }, intervals(model, fit, values, value, response.limits));
  }
  return { results, warnings: [...doubts, fit.warning].filter(Boolean) };
}

// The form

// Four digits, or as many more as tell an interval's ends apart.
function digitsFor(response, interval) {
  const [low, high] = (interval ?? []).map((end) => response.shown(end));
  return high > low && high < Infinity
    ? clipped(magnitude(high) - magnitude(high - low) + 2, [4, 10])
    : 4;
}

function listItems(list, texts) {
  const item = (text) => Object.assign(document.createElement("li"), { textContent: text });
  list.replaceChildren(...texts.map(item));
}

function setUpCalculator(form) {
  const model = JSON.parse(form.querySelector("script").textContent);
  const fields = [...form.querySelectorAll("input")];
  const chosenSystem = () => document.querySelector(".unit-switch :checked")?.value ?? "own";
  const quantitiesIn = (system) => model.inputs.map((input) => new Quantity(input, system));
  let system = "own";

  function update() {
    const fit = model.fits[form.querySelector("select")?.selectedIndex ?? 0];
    const [quantities, response] = [quantitiesIn(system), new Quantity(model.response, system)];
    quantities.forEach((quantity, index) => {
      const range = quantity.rangeText(ends(fit.ranges[index]));
      const label = fields[index].closest("label");
      label.querySelector(".unit").textContent = quantity.unit.name;
      label.querySelector(".range").textContent = range ? `range ${range}` : "no range is known";
    });
    let [outcome, refusals] = [{ results: {}, warnings: [] }, []];
    try {
      const texts = fields.map((field) => field.value);
      outcome = predict(model, fit, response, readInputs(quantities, texts, fit));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusals = [error.message];
    }
    const digits = digitsFor(response, outcome.results.mean);
    for (const cell of form.querySelectorAll("[data-result]")) {
      const values = outcome.results[cell.dataset.result];
      cell.parentElement.hidden = !values;
      cell.textContent = values ? response.text(values, digits) : "";
      cell.dataset.values = (values ?? []).map((value) => response.shown(value));
    }
    listItems(form.querySelector(".refusals"), refusals);
    listItems(form.querySelector(".warnings"), outcome.warnings);
    listItems(form.querySelector(".remarks"), fit.notes);
  }

  // What was typed keeps its meaning in the other units.
  function changeUnits() {
    const [before, after] = [system, chosenSystem()].map(quantitiesIn);
    fields.forEach((field, index) => {
      try {
        const value = before[index].own(typedNumber("", field.value));
        field.value = digitsText(rounded(after[index].shown(value), 12), 5);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
    });
    system = chosenSystem();
    update();
  }

  fields.forEach((field, index) => (field.value = model.inputs[index].example ?? ""));
  form.addEventListener("input", update);
  form.addEventListener("submit", (event) => event.preventDefault());
  document.querySelector(".unit-switch")?.addEventListener("change", changeUnits);
  form.hidden = false;
  changeUnits();
}

document.querySelectorAll("form.calculator").forEach(setUpCalculator);
