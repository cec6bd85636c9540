// The page's handle on the worker. The worker starts at the first load, and anew after an end.

export class Python {
  #worker = null;
  #loading = null;
  #waiting = new Map();
  #count = 0;
  /** Whether the runtime is in memory. */
  loaded = false;
  /** What the worker's session was started with, as the caller chooses to note it. */
  session = null;

  /**
   * `needs` is {chapter, first, edition}, where `first` is what its answers need. `onProgress`
   * gets the share of those that has arrived. `onFetching` gets a later library's {name, bytes}
   * while it is downloaded, and then null.
   */
  constructor(needs, { onProgress, onFetching }) {
    Object.assign(this, { needs, onProgress, onFetching });
  }

  get started() {
    return this.#worker !== null;
  }

  load() {
    return (this.#loading ??= this.#start());
  }

  async #start() {
    this.#worker = new Worker(new URL("worker.js", import.meta.url));
    this.#worker.onerror = (event) => this.end(event.message ?? "Its worker did not start.");
    this.#worker.onmessage = ({ data }) => {
      if ("progress" in data) return this.onProgress(data.progress);
      if ("fetching" in data) return this.onFetching(data.fetching);
      if ("broken" in data) return this.end(data.broken.split("\n").pop());
      this.#waiting.get(data.id).resolve(data.reply);
      this.#waiting.delete(data.id);
    };
    await this.call("load", this.needs);
    this.loaded = true;
  }

  call(action, details = {}, files = undefined) {
    const id = ++this.#count;
    this.#worker.postMessage({ id, action, details, files });
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }

  /** Throw the worker away. Without shared memory, nothing else can interrupt Python. */
  end(reason) {
    if (this.#worker) this.#worker.onmessage = this.#worker.onerror = null;
    this.#worker?.terminate();
    this.#worker = this.#loading = this.session = null;
    this.loaded = false;
    for (const { reject } of this.#waiting.values()) reject(new Error(reason));
    this.#waiting.clear();
  }
}
