// One code cell in the page: its editor, its output, and whether that output is up to date.

import { Editor } from "./editor.js";

export function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function button(label, action) {
  const made = Object.assign(element("button", "", label), { type: "button" });
  made.addEventListener("click", action);
  return made;
}

/** A student's work outlasts a reload, where the browser allows it. */
function remembered(key, code) {
  try {
    if (code === undefined) return localStorage.getItem(key);
    if (code === null) localStorage.removeItem(key);
    else localStorage.setItem(key, code);
  } catch {
    return null;
  }
}

export class Cell {
  #editor = null;
  #notice = element("p", "live-notice");
  /** The values and the edits that the output stands for. "" is the book as published. */
  shownFor = "";
  /** The student's earlier exercises whose names this one used when it last ran. */
  workBehind = [];

  constructor({ index, code, tags }, { onChange, onRun }) {
    Object.assign(this, { index, original: code, tags, onChange, onRun });
    // A cell that the page leaves out still runs, into a box that nobody sees.
    this.box = document.getElementById(`cell-${index}`) ?? element("div", "");
    this.output = this.box.querySelector(".cell_output");
    if (!this.output) {
      this.output = element("div", "cell_output");
      (this.is("hide-cell") ? (this.box.querySelector("details") ?? this.box) : this.box).append(
        this.output,
      );
    }
    this.stored = [...this.output.children];
    if (!this.stored.length) this.output.replaceChildren(); // so that it counts as empty
    this.listing = this.box.querySelector(".cell_input > *");
    if (!this.listing || this.is("parameters") || this.is("book-only")) return;
    this.tools = element("div", "live-tools");
    this.listing.parentElement.append(this.tools);
    const edit = button("Edit", () => this.#edit().focus());
    this.tools.append(Object.assign(edit, { className: "live-edit", title: "Edit this code" }));
    this.#adoptOlderEdits();
    if (this.is("exercise") || remembered(this.#key) !== null) this.#edit();
    if (this.edited) this.box.querySelector("details")?.setAttribute("open", "");
  }

  is(tag) {
    return this.tags.includes(tag);
  }

  /** Whether the chapter's own steps go on without it. */
  get isAside() {
    return ["exercise", "solution", "book-only"].some((tag) => this.is(tag));
  }

  get code() {
    return this.#editor?.value ?? this.original;
  }

  get edited() {
    return this.code !== this.original;
  }

  /** Where the browser keeps the reader's edits. They apply only to the code that was edited. */
  get #key() {
    return `fishbook ${location.pathname} ${this.original}`;
  }

  /** Version 1.1.0 had the cell's index in the key, so a new paragraph lost the edits below it. */
  #adoptOlderEdits() {
    const older = `fishbook ${location.pathname} ${this.index} ${this.original}`;
    if (remembered(older) === null) return;
    remembered(this.#key, remembered(older));
    remembered(older, null);
  }

  #edit() {
    const exercise = this.is("exercise");
    const undo = button(exercise ? "Start again" : "Undo my edits", () => {
      this.undoEdits();
      this.#editor.focus();
    });
    this.changed = () => {
      undo.hidden = !this.edited;
      remembered(this.#key, this.edited ? this.code : null);
      this.onChange();
    };
    this.#editor = new Editor(
      this.listing,
      remembered(this.#key) ?? this.original,
      `${exercise ? "Your answer, in Python" : "Python code"}. Escape, then Tab, leaves the editor.`,
      { onChange: this.changed, onRun: () => this.onRun(this) },
    );
    this.listing.hidden = true;
    undo.hidden = !this.edited;
    const run = button(exercise ? "Check" : "Run cell", () => this.onRun(this));
    run.className = "live-run";
    const { megabytes } = document.getElementById("live").dataset;
    const size = element("small", "live-size live-loading", `Python needs ${megabytes} MB or more.`);
    this.tools.replaceChildren(run, element("small", "live-keys", "or Shift+Enter"), undo, size);
    this.output.setAttribute("aria-live", "polite");
    return this.#editor;
  }

  undoEdits() {
    if (!this.edited) return;
    this.#editor.value = this.original;
    this.changed();
  }

  /** Say something above the output, or with no words, nothing. */
  notify(...words) {
    this.#notice.replaceChildren(...words);
    if (words.length) this.output.before(this.#notice);
    else this.#notice.remove();
  }

  /** Show what a run of this cell gave. The HTML is Python's, which escapes the reader's text. */
  show({ ending, message, html }, command, shownFor) {
    this.restore();
    this.shownFor = shownFor;
    this.box.dataset.ending = ending;
    if (ending === "kept") {
      const stored = this.stored.length > 0;
      if (!stored && !this.#editor) return;
      const shown = stored ? " The output below is the stored one, without your changes." : "";
      return this.notify(
        element("strong", "", "Not rerun."),
        ` This step needs ${message}, which Python in the page lacks.${shown} To run it: `,
        element("code", "", this.isAside || this.edited ? "python make.py lab" : command),
      );
    }
    const output = element("div", "output text_html tex2jax_ignore mathjax_ignore");
    output.innerHTML = this.is("remove-output") ? "" : html;
    if (ending === "failed") output.append(element("pre", "live-problem", message));
    if (ending === "undefined") {
      const lead = this.isAside ? "There is no such value." : "This scenario stops here.";
      output.append(element("p", "live-notice", element("strong", "", lead), ` ${message}`));
    }
    if (ending === "done" && message) output.append(element("p", "live-notice", message));
    this.output.replaceChildren(...(output.hasChildNodes() ? [output] : []));
  }

  /** Take away the output of an earlier run, so that its verdict is not taken for the next one's. */
  clear() {
    this.output.replaceChildren();
    this.box.dataset.ending = "none";
    this.notify();
  }

  /** Put back the output that the book was published with. */
  restore() {
    if (this.box.dataset.ending) this.output.replaceChildren(...this.stored);
    delete this.box.dataset.ending;
    this.shownFor = "";
    this.notify();
  }

  set stale(stale) {
    this.output.classList.toggle("live-stale", stale);
  }
}
