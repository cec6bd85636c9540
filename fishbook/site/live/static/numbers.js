// Check a typed number before Python has loaded. `rule` is made from the parameter's own type, by
// form.py, and a test holds these sentences to Python's.

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const WITH_COMMAS = /^[-+]?\d+(,\d+)+(\.\d*)?$/;
const IN_THOUSANDS = /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
const NONE = /^(|none|null|~)$/i;
const LIMITS = {
  gt: ["greater than", (value, limit) => value > limit],
  ge: ["greater than or equal to", (value, limit) => value >= limit],
  lt: ["less than", (value, limit) => value < limit],
  le: ["less than or equal to", (value, limit) => value <= limit],
};

function aboutTheComma(text) {
  const readings = [];
  if (IN_THOUSANDS.test(text)) readings.push(text.replaceAll(",", ""));
  if (/^[^,.]*,[^,.]*$/.test(text)) readings.push(text.replace(",", "."));
  if (readings.length === 2) return `the comma is ambiguous, so write ${readings.join(" or ")}`;
  return `write it without a comma${readings.length ? `, as ${readings[0]}` : ""}`;
}

function reason(text, { whole, optional, limits }) {
  if (optional && NONE.test(text)) return "";
  if (WITH_COMMAS.test(text)) return aboutTheComma(text);
  if (/_|^[-+]?(inf|nan)/i.test(text)) return ""; // Python has its own view of these
  const kind = whole ? "integer" : "number";
  if (!DECIMAL.test(text)) {
    return `it should be a valid ${kind}, unable to parse string as ${whole ? "an" : "a"} ${kind}`;
  }
  const value = Number(text);
  if (whole && !Number.isInteger(value)) {
    return "it should be a valid integer, unable to parse string as an integer";
  }
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return ""; // too large to compare exactly
  for (const [name, limit] of Object.entries(limits)) {
    const [words, allows] = LIMITS[name];
    if (!allows(value, Number(limit))) return `it should be ${words} ${limit}`;
  }
  return "";
}

/** What is wrong with `text` as the value of the parameter `name`, or "" if nothing shows. */
export function problemWith(name, text, rule) {
  const why = reason(text, rule);
  return why && `${name} cannot be '${text.slice(0, 60)}': ${why}.`;
}
