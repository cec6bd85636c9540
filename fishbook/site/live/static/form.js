// The parameters: their fields, the address that holds their changes, and messages beside them.
// What a reader or a link supplies only ever reaches `value` and `textContent`.

import { arranged, dropped, picked } from "./files.js";
import { problemWith } from "./numbers.js";
import { RealStocks } from "./stocks.js";

/** About how long a click or a tap takes, in ms. */
const CLICK = 250;

class Field {
  constructor(box) {
    this.box = box;
    this.name = box.dataset.name;
    this.input = box.querySelector("[name]");
  }

  get value() {
    return this.input.value.trim();
  }

  get changed() {
    const [now, before] = [this.value, this.box.dataset.default];
    const decimal = /^[-+]?[\d.]+(e[-+]?\d+)?$/i;
    return now !== before && !(decimal.test(now) && before && Number(now) === Number(before));
  }

  /** What is wrong with the value, as far as can be told without Python. */
  get problem() {
    const { rule } = this.box.dataset;
    return rule && this.changed ? problemWith(this.name, this.value, JSON.parse(rule)) : "";
  }

  set(text = this.box.dataset.default) {
    if (this.input.options) {
      // A choice that is not on the menu joins it, for Python to accept or refuse.
      const listed = [...this.input.options].find((o) => [o.value, o.text].includes(text));
      if (listed) text = listed.value;
      else this.input.add(new Option(text.slice(0, 60), text));
    }
    this.input.value = text;
  }

  complain(message = "") {
    const place = this.box.querySelector(".live-problem");
    place.textContent = message;
    place.hidden = !message;
    this.input.setAttribute("aria-invalid", Boolean(message));
    if (message) this.unfold();
  }

  unfold() {
    this.box.closest("details")?.setAttribute("open", "");
  }
}

class FileField extends Field {
  files = [];
  /** Counts the choices made, since two files may share a name. */
  choice = 0;

  constructor(box, onChange) {
    super(box);
    this.onChange = onChange;
    for (const input of box.querySelectorAll("input")) {
      input.addEventListener("change", async () => {
        if (input.files.length) await this.take(picked(input.files));
        input.value = ""; // so that choosing the same file again is noticed
      });
    }
    box.querySelector("button").addEventListener("click", () => {
      this.set();
      this.input.focus();
      onChange();
    });
  }

  get changed() {
    return this.files.length > 0;
  }

  async take(finding) {
    try {
      this.set(await finding);
    } catch (error) {
      this.set();
      this.complain(error.message);
    }
    this.onChange();
  }

  set(files = []) {
    this.files = files;
    this.choice++;
    this.realStocks?.forget();
    this.complain();
    const { value } = arranged(this.name, files, []);
    const count = `${files.length} files`;
    const label = files.length === 1 ? value : value === this.name ? count : `${value} (${count})`;
    this.box.querySelector(".live-chosen strong").textContent = files.length ? label : "";
    this.box.querySelector(".live-chosen").hidden = !files.length;
  }
}

export class Form {
  constructor(element, onChange) {
    const changed = () => {
      this.#showChanges();
      onChange();
    };
    this.fields = [...element.querySelectorAll(".live-field")].map((box) =>
      box.matches(".live-drop") ? new FileField(box, changed) : new Field(box),
    );
    this.typed = this.fields.filter((field) => !(field instanceof FileField));
    this.drops = this.fields.filter((field) => field instanceof FileField);
    for (const field of this.typed) {
      field.input.addEventListener("input", () => {
        field.complain();
        changed();
      });
      // Leaving a field moves nothing under a click: its message waits until that has landed.
      field.input.addEventListener("change", () =>
        setTimeout(() => field.problem && field.complain(field.problem), CLICK),
      );
    }
    for (const field of this.drops) {
      const menu = field.box.querySelector(".live-real");
      if (!menu) continue;
      field.realStocks = new RealStocks(menu, field, (values) => {
        for (const other of this.typed.filter(({ name }) => name in values)) {
          other.set(values[other.name]);
          if (other.changed) other.unfold();
        }
        changed();
      });
    }
    if (this.drops.length) this.#acceptDrops(element);
  }

  /** A drop that misses its box goes to the first: the browser would leave the page to show it. */
  #acceptDrops(element) {
    const target = (event) => this.drops.find((f) => f.box.contains(event.target)) ?? this.drops[0];
    for (const kind of ["dragover", "dragleave", "drop"]) {
      element.addEventListener(kind, (event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        target(event).box.classList.toggle("live-over", kind === "dragover");
        if (kind !== "drop") return;
        target(event).unfold();
        target(event).take(dropped(event.dataTransfer));
      });
    }
  }

  /** Fill the form from the address. Gives the names in it that were not used. */
  readAddress() {
    const unused = [];
    for (const [name, text] of new URLSearchParams(location.search)) {
      const field = this.typed.find((field) => field.name === name);
      field?.set(text);
      field?.unfold();
      field?.box.classList.toggle("live-changed", field.changed);
      field?.complain(field.problem);
      if (!field && !/^(highlight$|utm_)/.test(name)) unused.push(name.slice(0, 40));
    }
    return unused;
  }

  #showChanges() {
    for (const field of this.fields) field.box.classList.toggle("live-changed", field.changed);
    const address = new URL(location);
    address.search = new URLSearchParams(this.#typedChanges);
    history.replaceState(history.state, "", address);
  }

  get #typedChanges() {
    return this.typed.filter((field) => field.changed).map((field) => [field.name, field.value]);
  }

  /** The changed values and the files that they name. `key` differs just when either does. */
  get scenario() {
    const [values, files, choices] = [Object.fromEntries(this.#typedChanges), [], []];
    const taken = [];
    for (const field of this.drops.filter((field) => field.changed)) {
      const placed = arranged(field.name, field.files, taken);
      taken.push((values[field.name] = placed.value));
      files.push(...placed.files);
      choices.push(field.name, field.choice);
    }
    const changed = Object.keys(values).length > 0;
    return { values, files, changed, key: changed ? JSON.stringify([values, choices]) : "" };
  }

  /** The problems that show without Python, by name. */
  get problems() {
    const faulty = this.typed.filter((field) => field.problem);
    return Object.fromEntries(faulty.map((field) => [field.name, field.problem]));
  }

  /** Put each message beside its field, and go to the first. */
  complain(problems) {
    for (const field of this.fields) field.complain(problems[field.name]);
    this.fields.find((field) => problems[field.name])?.input.focus();
  }

  reset() {
    for (const field of this.fields) field.set();
    this.complain({});
    this.#showChanges();
  }
}
