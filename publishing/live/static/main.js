// Rerun the chapter, or one cell of it, with the form's values.

import { Cell } from "./cell.js";
import { Controls } from "./controls.js";
import { Form } from "./form.js";
import { Python } from "./python.js";

/** After Stop, a cell has this long to end, in ms. Then the worker goes, and must load again. */
const GRACE = 1500;

const panel = document.getElementById("live");
const { chapter, cells: listed } = JSON.parse(panel.querySelector("script").textContent);
const whose = `the ${panel.dataset.whose}’s`;
const python = new Python();
const controls = new Controls(panel);
const form = new Form(panel, noteChange);
const cells = listed.map((cell) => new Cell(cell, { onChange: noteChange, onRun: run }));
const steps = cells.filter((cell) => !cell.isAside);

/** The run under way, as {stopped, over}. */
let current = null;
/** What the chapter's steps stood at when the status line last spoke of them. */
let reported = "";

/** What a cell's output depends on: the values, and the edits in it and in the steps above it. */
function wanted(cell, values = form.scenario.key) {
  const edits = [...steps.filter((step) => step.index < cell.index), cell].filter((c) => c.edited);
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

/** Run the cell `target` after those that it needs, or without one, the whole chapter. */
async function run(target = null) {
  if (current?.stopped) await current.over;
  if (current) return;
  const job = (current = { stopped: false });
  job.over = execute(job, target)
    .catch((error) =>
      job.started
        ? ["failed", `Python stopped: ${error.message} Run starts it again.`]
        : [
            "unavailable",
            `Python could not be loaded, so the outputs are ${whose}. ${error.message}`,
          ],
    )
    .finally(() => {
      clearTimeout(job.timer);
      current = null;
    });
  const outcome = await job.over;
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
    return { index: cell.index, code: cell.code, tags: cell.tags, starter };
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
    controls.say("loading", `Loading Python, about ${panel.dataset.megabytes} MB the first time…`);
    await python.load((share) => (controls.progress = share < 1 ? share : null));
  }
  job.started = panel.dataset.loaded = true;
  controls.say("running", "Running…");
  const began = performance.now();

  if (!target || python.session?.key !== scenario.key) {
    const new_files = scenario.files.length > 0;
    python.session = null;
    const details = { chapter, values: scenario.values, new_files };
    const problems = await call("start", details, scenario.files);
    form.complain(problems);
    if (Object.keys(problems).length) {
      return ["refused", problems[""] ?? "Nothing was run. See the message beside the input."];
    }
    python.session = { key: scenario.key, command: await call("command") };
  }
  const order = await call("plan", { cells: sources, target: target?.index ?? null });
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
document.addEventListener("toggle", redoOpenSolution, { capture: true });

const unused = form.readAddress();
controls.say("idle", "");
noteChange();
if (form.scenario.changed || unused.length) {
  const filled = form.scenario.changed
    ? `This link has filled in the form. Press Run, which downloads about ${panel.dataset.megabytes} MB.`
    : "";
  const rest = unused.length ? ` A link cannot set ${unused.slice(0, 5).join(", ")} here.` : "";
  controls.say("changed", (filled + rest).trim());
}
panel.hidden = false;
