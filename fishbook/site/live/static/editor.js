// A code editor: a plain text area at once, and CodeMirror when it nears the screen.

let loading;

function loadCodeMirror() {
  const add = (tag, properties) =>
    new Promise((onload, onerror) =>
      document.head.append(
        Object.assign(document.createElement(tag), properties, { onload, onerror }),
      ),
    );
  const beside = (name) => new URL(name, import.meta.url);
  return (loading ??= Promise.all([
    add("link", { rel: "stylesheet", href: beside("codemirror.css") }),
    add("script", { src: beside("codemirror.js") }),
  ]));
}

export class Editor {
  #area = document.createElement("textarea");
  #mirror = null;

  constructor(place, code, label, { onChange, onRun }) {
    Object.assign(this.#area, { value: code, spellcheck: false, rows: code.split("\n").length });
    this.#area.setAttribute("aria-label", label);
    this.#area.setAttribute("autocapitalize", "off");
    this.#area.addEventListener("input", onChange);
    this.box = Object.assign(document.createElement("div"), { className: "live-editor" });
    this.box.append(this.#area);
    place.after(this.box);

    const runKey = (event) => {
      if (event.key !== "Enter" || !(event.shiftKey || event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      event.stopPropagation();
      onRun();
    };
    this.box.addEventListener("keydown", runKey, { capture: true });
    // The theme's shortcuts, such as arrows that turn the page, must not see this typing.
    this.box.addEventListener("keydown", (event) => event.stopPropagation());
    const watcher = new IntersectionObserver(
      (entries) => {
        if (!entries.some((entry) => entry.isIntersecting)) return;
        watcher.disconnect();
        loadCodeMirror().then(
          () => this.#upgrade(label, onChange),
          () => {}, // the text area still works
        );
      },
      { rootMargin: "600px" },
    );
    watcher.observe(this.box);
  }

  #upgrade(label, onChange) {
    // Tab indents once the reader has typed or clicked here, and until Escape. Else it moves on.
    let working = false;
    const ifWorking = (act) => (mirror) => (working ? act(mirror) : CodeMirror.Pass);
    const focused = document.activeElement === this.#area;
    const selection = [this.#area.selectionStart, this.#area.selectionEnd];
    const mirror = CodeMirror.fromTextArea(this.#area, {
      mode: "python",
      theme: "book",
      indentUnit: 4,
      matchBrackets: true,
      lineWrapping: true,
      dragDrop: false,
      viewportMargin: Infinity,
      screenReaderLabel: label,
      extraKeys: {
        Tab: ifWorking((m) =>
          m.execCommand(m.somethingSelected() ? "indentMore" : "insertSoftTab"),
        ),
        "Shift-Tab": ifWorking((m) => m.execCommand("indentLess")),
        Esc: () => void (working = false),
        "Ctrl-/": "toggleComment",
        "Cmd-/": "toggleComment",
      },
    });
    if (focused) mirror.setSelection(...selection.map((at) => mirror.posFromIndex(at)));
    for (const event of ["change", "mousedown"]) mirror.on(event, () => (working = true));
    mirror.on("blur", () => (working = false));
    mirror.on("change", onChange);
    this.#mirror = mirror;
    if (focused) mirror.focus();
  }

  get value() {
    return this.#mirror?.getValue() ?? this.#area.value;
  }

  set value(code) {
    if (this.#mirror) this.#mirror.setValue(code);
    else this.#area.value = code;
  }

  focus() {
    (this.#mirror ?? this.#area).focus();
  }
}
