// Rerun the chapter, or one cell of it, with the form's values.

import { Cell } from "./cell.js";
import { Controls } from "./controls.js";
import { Form } from "./form.js";
import { Python } from "./python.js";

/** After Stop, a cell has this long to end, in ms. Then the worker goes, and must load again. */
const GRACE = 1500;
/** Scrolling past an input, or tabbing through it, is none of these. */
const TOUCHES = ["click", "input", "drop"];
const REFUSED = "Nothing was run. See the message beside the input.";

const panel = document.getElementById("live");
const { chapter, first, edition, cells: listed } = JSON.parse(panel.querySelector("script").textContent);
const whose = `the ${panel.dataset.whose}’s`;
const python = new Python(
  { chapter, first, edition },
  { onProgress: showLoading, onFetching: showFetching },
);
const controls = new Controls(panel);
const form = new Form(panel, noteChange);
const cells = listed.map((cell) => new Cell(cell, { onChange: noteChange, onRun: run }));
const steps = cells.filter((cell) => !cell.isAside);

/** The run under way, as {stopped, over}. */
let current = null;
/** What the chapter's steps stood at when the status line last spoke of them. */
let reported = "";

/** What a cell's output depends on: the values, and the edits in it and in the cells that it uses. */
function wanted(cell, values = form.scenario.key) {
  const used = [...steps.filter((step) => step.index < cell.index), ...cell.workBehind];
  const edits = [...used, cell].filter((c) => c.edited);
  return values + edits.map((c) => `\n${c.index} ${c.code}`).join("");
}

const isStale = (cell) => !cell.is("book-only") && cell.shownFor !== wanted(cell);

function markStale() {
  const { changed } = form.scenario;
  panel.dataset.behind = steps.some((step) => isStale(step) && step.output.hasChildNodes());
  for (const cell of cells) {
    cell.stale = isStale(cell);
    if (cell.is("book-only") && cell.stored.length) {
      cell.notify(...(changed ? [`This is not rerun: it starts from ${whose} values.`] : []));
    }
  }
}

function noteChange() {
  markStale();
  if (current || reported === wanted(steps.at(-1))) return;
  reported = wanted(steps.at(-1));
  controls.offer();
  if (steps.some(isStale))
    controls.say("changed", "Press Run to bring the faded outputs up to date.");
  else controls.say("idle", "");
}

/** Say how the loading of Python stands, under the form and under each editor. */
function tellLoading(words) {
  for (const place of document.querySelectorAll(".live-loading")) place.textContent = words;
}

function showLoading(share) {
  if (python.loaded) return;
  tellLoading(share < 1 ? `Loading Python: ${Math.floor(100 * share)}%.` : "Starting Python…");
  if (current) controls.progress = share < 1 ? share : null;
}

function showFetching(library) {
  if (!current || current.stopped || !python.loaded) return;
  if (!library) return controls.say("running", "Running…");
  const megabytes = Math.round(library.bytes / 1e6);
  if (megabytes) controls.say("running", `Downloading ${library.name}, ${megabytes} MB…`);
}

async function load() {
  if (python.loaded) return;
  if (!python.started) showLoading(0);
  try {
    await python.load();
  } catch (error) {
    tellLoading("Python is not loaded.");
    throw error;
  }
  tellLoading("Python is ready.");
  panel.dataset.loaded = true;
}

/** A reader who touches an input or a cell is about to run it, so start loading now. */
function loadEarly({ target }) {
  const touched = target.closest?.(".live-entry, .live-real, .live-editor, .live-edit");
  if (!touched || navigator.connection?.saveData) return;
  for (const kind of TOUCHES) document.removeEventListener(kind, loadEarly, { capture: true });
  load().catch(() => {}); // Run will try again, and say what went wrong
}

/** Run the cell `target` after those that it needs, or without one, the whole chapter. */
async function run(target = null) {
  if (current?.stopped) await current.over;
  if (current) return;
  if (Object.keys(form.problems).length) {
    form.complain(form.problems);
    return controls.say("refused", REFUSED);
  }
  if (target?.is("exercise")) target.clear();
  const job = (current = { stopped: false });
  job.over = execute(job, target)
    .catch((error) =>
      job.started
        ? ["failed", `Python stopped: ${error.message} Run starts it again.`]
        : [
            "unavailable",
            `Python could not be loaded, so nothing was rerun. ${error.message}`,
          ],
    )
    .finally(() => {
      clearTimeout(job.timer);
      current = null;
    });
  const outcome = await job.over;
  if (target?.box.dataset.ending === "none") target.notify("This was not checked.");
  if (job.stopped) return markStale();
  controls.say(...outcome);
  noteChange();
  if (outcome[0] === "done") redoOpenSolution();
}

async function execute(job, target) {
  const scenario = form.scenario;
  const sources = cells.map((cell, position) => {
    const above = cells[position - 1];
    const starter = cell.is("solution") && above?.is("exercise") ? above.original : "";
    const published = cell.edited ? cell.original : null;
    return { index: cell.index, code: cell.code, tags: cell.tags, starter, published };
  });
  const stamps = new Map(cells.map((cell) => [cell, wanted(cell)]));
  const edited = steps.some((step) => step.edited);
  const call = async (...request) => {
    const reply = await python.call(...request);
    if (job.stopped) throw new Error("Stopped.");
    return reply;
  };
  if (!target || reported !== wanted(steps.at(-1))) controls.offer();
  reported = wanted(steps.at(-1));
  controls.progress = null;
  if (!python.loaded) {
    controls.say("loading", `Loading Python, ${panel.dataset.megabytes} MB the first time…`);
    await load();
  }
  job.started = true;
  controls.say("running", "Running…");
  const began = performance.now();

  if (!target || python.session?.key !== scenario.key) {
    const new_files = scenario.files.length > 0;
    python.session = null;
    const details = { chapter, values: scenario.values, new_files };
    const problems = await call("start", details, scenario.files);
    form.complain(problems);
    if (Object.keys(problems).length) {
      return ["refused", problems[""] ?? REFUSED];
    }
    python.session = { key: scenario.key, command: await call("command") };
  }
  const order = await call("plan", { cells: sources, target: target?.index ?? null });
  if (target?.is("exercise")) {
    const behind = await call("work_behind", { target: target.index });
    const isUnchanged = stamps.get(target) === wanted(target);
    target.workBehind = cells.filter((cell) => behind.includes(cell.index));
    if (isUnchanged) stamps.set(target, wanted(target));
  }
  const plan = cells.filter((cell) => order.includes(cell.index));
  for (const cell of target ? [target] : plan) cell.shownFor = null;
  markStale();

  let outcome = null;
  for (const [position, cell] of plan.entries()) {
    controls.progress = position / plan.length;
    const result = await call("run", { index: cell.index });
    cell.show(result, python.session.command, stamps.get(cell));
    markStale();
    if (cell.isAside || ["done", "kept"].includes(result.ending)) continue;
    const reason = result.message.split("\n").pop();
    if (result.ending === "failed") return ["failed", `The chapter stopped at an error. ${reason}`];
    outcome = [
      "stopped",
      `This scenario stops early, and the faded outputs do not apply. ${reason}`,
    ];
    break;
  }
  if (!target && !edited) controls.offer(await call("files"));
  if (outcome) return outcome;
  if (target) {
    const behind = panel.dataset.behind === "true";
    return [
      "done",
      `The cell has run.${behind ? " Run brings the faded outputs up to date." : ""}`,
    ];
  }
  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  const given = edited ? "your edited code" : scenario.changed ? "your values" : `${whose} values`;
  const kept = plan.some((cell) => cell.box.dataset.ending === "kept");
  const except = kept ? ", except the steps marked “Not rerun”" : "";
  return ["done", `Rerun with ${given} in ${seconds} s${except}.`];
}

function stop() {
  const job = current;
  if (!job || job.stopped) return;
  job.stopped = true;
  job.timer = setTimeout(() => python.end("Stopped."), python.loaded ? GRACE : 0);
  controls.say("stopped", "Stopped. The faded outputs were not redone.");
}

function reset() {
  stop();
  form.reset();
  for (const step of steps) step.undoEdits();
  for (const cell of cells) cell.restore();
  reported = "";
  controls.offer();
  controls.say("idle", `Showing ${whose} values.`);
  markStale();
}

/** A solution is redone only when someone looks at it, and never starts the download. */
function redoOpenSolution() {
  const open = (cell) => !cell.output.closest("details:not([open])");
  const cell = cells.find((c) => c.is("solution") && !c.edited && open(c) && isStale(c));
  if (cell && python.session?.key === form.scenario.key) run(cell);
}

panel.addEventListener("submit", (event) => {
  event.preventDefault();
  run();
});
controls.stop.addEventListener("click", stop);
controls.reset.addEventListener("click", reset);
for (const kind of TOUCHES) document.addEventListener(kind, loadEarly, { capture: true });
document.addEventListener("toggle", redoOpenSolution, { capture: true });

const unused = form.readAddress();
controls.say("idle", "");
noteChange();
if (form.scenario.changed || unused.length) {
  const filled = form.scenario.changed
    ? `This link has filled in the form. Press Run to see its results.`
    : "";
  const rest = unused.length ? ` A link cannot set ${unused.slice(0, 5).join(", ")} here.` : "";
  controls.say("changed", (filled + rest).trim());
}
if (steps.some((step) => step.edited)) {
  const way = `Press Run to use them, or go back to ${whose} values to drop them.`;
  controls.say("changed", `Your edits to this chapter’s code were kept. ${way}`);
}
panel.hidden = false;
