// The bytecode that Python has compiled, by path, kept in the browser for the next visit.
// Where the browser keeps nothing, or has no room, Python just compiles again.

const STORE = "bytecode";
/** How long Python must have been at rest before new bytecode is saved, in ms. */
const REST = 300;

const outcome = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

class Bytecode {
  #database = null;
  #stored = new Map();
  #unsaved = new Set();
  #timer;

  static async open() {
    const bytecode = new Bytecode();
    await bytecode.#read().catch(() => {});
    return bytecode;
  }

  async #read() {
    const opening = indexedDB.open(`fishbook ${location.pathname}`, 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { keyPath: "path" });
    this.#database = await outcome(opening);
    const rows = await outcome(this.#database.transaction(STORE).objectStore(STORE).getAll());
    this.#stored = new Map(rows.map(({ path, bytes }) => [path, bytes]));
  }

  get(path) {
    return this.#stored.get(path);
  }

  set(path, pythonBytes) {
    this.#stored.set(path, pythonBytes.toJs());
    this.#unsaved.add(path);
  }

  saveSoon() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#save(), REST);
  }

  #save() {
    if (!this.#database || !this.#unsaved.size) return;
    try {
      const store = this.#database.transaction(STORE, "readwrite").objectStore(STORE);
      for (const path of this.#unsaved) store.put({ path, bytes: this.#stored.get(path) });
      store.transaction.commit();
    } catch {
      this.#database = null; // the browser has closed it, as when the reader clears the site's data
    }
    this.#unsaved.clear();
  }
}
