// Python's side of the page. It has a thread of its own, so that the page never freezes.
// A request is {id, action, details, files}; analysis/workflow/runs/in_page.py answers it.

const HOME = "/home/pyodide/files";
/** About how many files Pyodide fetches for itself and its packages. It only scales the bar. */
const RUNTIME_FILES = 21;
const PRELUDE = `
import logging, multiprocessing, os, sys, tqdm
tqdm.tqdm.monitor_interval = 0  # its monitor is a thread, and there are none
logging.getLogger("matplotlib.font_manager").setLevel("ERROR")  # it reports building its cache
os.environ["MPLBACKEND"] = "agg"  # Pyodide's default draws on a document, and a worker has none
sys.modules["multiprocess"] = multiprocessing  # SALib imports it, and has no use for it here
from analysis.workflow.runs.in_page import Service
Service()
`;

const fail = (error) => postMessage({ broken: String(error?.message ?? error).trim() });

/** Count downloads, and report one that fails: Pyodide would only log it, or wait for ever. */
function watchDownloads(expected) {
  const plain = self.fetch;
  let count = 0;
  self.fetch = async (address, options) => {
    const reply = await plain(address, options).catch(() => null);
    if (!reply?.ok) {
      const error = new Error(`${String(address).split("/").pop()} could not be downloaded.`);
      fail(error);
      throw error;
    }
    postMessage({ progress: Math.min(++count / expected, 1) });
    return reply;
  };
  return () => (self.fetch = plain);
}

async function load() {
  const fresh = { cache: "no-cache" }; // the book may have been published anew
  const listing = await (await fetch("runtime.json", fresh)).json();
  const indexURL = new URL(listing.pyodide, location).href;
  importScripts(`${indexURL}pyodide.js`);
  const unwatch = watchDownloads(RUNTIME_FILES + listing.wheels.length);
  const [pyodide, ...wheels] = await Promise.all([
    loadPyodide({ indexURL, packages: listing.packages, stdin: () => null }),
    ...listing.wheels.map(async (wheel) => (await fetch(wheel, fresh)).arrayBuffer()),
  ]);
  unwatch();
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  for (const wheel of wheels) pyodide.unpackArchive(wheel, "wheel", { extractDir });
  return { pyodide, serve: pyodide.runPython(PRELUDE) };
}

/** Make the reader's files the working folder, which is in memory. Gives any problems by field. */
async function place(pyodide, files) {
  pyodide.runPython(
    `import os, shutil; os.chdir("/"); shutil.rmtree("${HOME}", ignore_errors=True)`,
  );
  pyodide.FS.mkdirTree(HOME);
  pyodide.FS.chdir(HOME);
  for (const { field, path, file } of files) {
    const bytes = await file.arrayBuffer().catch(() => null);
    if (!bytes) return { [field]: `${path} has changed or cannot be read. Choose it again.` };
    pyodide.FS.mkdirTree(`${HOME}/${path}`.replace(/\/[^/]*$/, ""));
    pyodide.FS.writeFile(`${HOME}/${path}`, new Uint8Array(bytes), { canOwn: true });
  }
}

const loading = load();
loading.catch(fail);

onmessage = async ({ data: { id, action, details, files } }) => {
  try {
    const { pyodide, serve } = await loading;
    if (action === "load") return postMessage({ id });
    const problems = files && (await place(pyodide, files));
    postMessage({ id, reply: problems ?? JSON.parse(serve(JSON.stringify([action, details]))) });
  } catch (error) {
    fail(error);
  }
};
