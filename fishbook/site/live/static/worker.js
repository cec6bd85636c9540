// Python's side of the page. It has a thread of its own, so that the page never freezes.
// A request is {id, action, details, files}. The first action is "load", and
// fishbook/runs/in_page.py answers the others.

importScripts("unzip.js", "downloads.js", "bytecode.js");

const HOME = "/home/pyodide/files";
const fail = (error) => postMessage({ broken: String(error?.message ?? error).trim() });

function write(pyodide, path, bytes) {
  pyodide.FS.mkdirTree(path.replace(/\/[^/]*$/, ""));
  pyodide.FS.writeFile(path, bytes, { canOwn: true });
}

/** Load a shared library under its bare name, which is how scipy's modules ask for it. */
function link(pyodide, path) {
  const { loadDynamicLibrary, LDSO } = pyodide._module;
  const options = { global: false, nodelete: true, allowUndefined: true, fs: pyodide.FS };
  loadDynamicLibrary(path, options, {});
  LDSO.loadedLibsByName[path.split("/").pop()] = LDSO.loadedLibsByName[path];
}

/** Start Python, and meanwhile download the libraries `first`. Then import what `chapter` needs. */
async function load({ chapter, first, edition }) {
  const fresh = { cache: "no-cache" }; // the book may have been published anew
  const [listing, importer] = await Promise.all([
    fetch("runtime.json", fresh).then((reply) => reply.json()),
    fetch("importer.py", fresh).then((reply) => reply.text()),
  ]);
  if (listing.edition !== edition) throw new Error("The book has changed. Reload this page.");
  const indexURL = new URL(listing.pyodide, location).href;
  // Scripts block the worker, so fetch them before the large files compete for the connection.
  importScripts(`${indexURL}pyodide.js`, `${indexURL}pyodide.asm.js`);

  const downloads = new Downloads(listing, fail);
  const [[pyodide, bytecode], arrived] = await downloads.start(first, () =>
    Promise.all([loadPyodide({ indexURL, stdin: () => null }), Bytecode.open()]),
  );

  const folder = pyodide.runPython("import site; site.getsitepackages()[0]");
  for (const [name, files] of arrived) {
    for (const [file, bytes] of files) write(pyodide, `${folder}/${file}`, bytes);
    const isShared = !listing.libraries[name].imports.length;
    if (isShared) for (const file of files.keys()) link(pyodide, `${folder}/${file}`);
    delete listing.libraries[name]; // Python need only know of those that are still to come
  }

  const names = pyodide.toPy({});
  pyodide.runPython(importer, { globals: names, filename: "importer.py" });
  names.get("start")(pyodide.toPy(listing.libraries), folder, {
    bytecode,
    download: (name) => downloads.take(name),
    link: (path) => link(pyodide, path),
  });
  // Imports make many objects and no garbage, so looking for it meanwhile only costs time.
  pyodide.runPython("import gc; gc.disable()");
  const service = pyodide.pyimport("fishbook.runs.in_page").Service();
  const serve = (...request) => JSON.parse(service(JSON.stringify(request)));
  serve("prepare", { chapter, first });
  pyodide.runPython("gc.freeze(); gc.enable()");
  return { pyodide, serve, bytecode };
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
    write(pyodide, `${HOME}/${path}`, new Uint8Array(bytes));
  }
}

let loading;

onmessage = async ({ data: { id, action, details, files } }) => {
  try {
    const { pyodide, serve, bytecode } = await (loading ??= load(details));
    if (action === "load") return postMessage({ id });
    const problems = files && (await place(pyodide, files));
    postMessage({ id, reply: problems ?? serve(action, details) });
    if (action === "run") bytecode.saveSoon();
  } catch (error) {
    fail(error);
  }
};
