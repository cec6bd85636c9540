// The worker's downloads: the first ones side by side, and each later one when Python imports it.

class Downloads {
  constructor({ core, libraries }, fail) {
    Object.assign(this, { core, libraries, fail });
  }

  /** Report a failure at once: Pyodide would only log it, or wait for ever. */
  #lost(address) {
    const file = String(address).split("/").pop().split("?")[0];
    const error = new Error(`${file} could not be downloaded.`);
    this.fail(error);
    throw error;
  }

  /** Fetch and unzip the libraries `names` while `startPython` runs. Gives its result, and theirs. */
  async start(names, startPython) {
    const fetched = Object.entries(this.core).filter(([file]) => !file.endsWith(".js"));
    const sizes = [...fetched.map(([, bytes]) => bytes), ...names.map((n) => this.libraries[n].bytes)];
    const expected = sizes.reduce((sum, bytes) => sum + bytes);
    let received = 0;
    const count = async (reader) => {
      for (let part; !(part = await reader.read()).done; ) {
        received += part.value.length;
        postMessage({ progress: Math.min(received / expected, 1) });
      }
    };

    const plain = self.fetch;
    self.fetch = async (address, options) => {
      const reply = await plain(address, options).catch(() => null);
      if (!reply?.ok) this.#lost(address);
      count(reply.clone().body.getReader()).catch(() => this.#lost(address));
      return reply;
    };
    const python = startPython();
    const arrivals = names.map(async (name) => {
      const reply = await fetch(this.libraries[name].address);
      return [name, await unzipped(await reply.arrayBuffer())];
    });
    const [started, ...libraries] = await Promise.all([python, ...arrivals]);
    self.fetch = plain;
    return [started, new Map(libraries)];
  }

  /** A library's archive. An import cannot wait for a promise, so this blocks until it has it. */
  take(name) {
    const { address, bytes } = this.libraries[name];
    const request = Object.assign(new XMLHttpRequest(), { responseType: "arraybuffer" });
    request.open("GET", address, false);
    postMessage({ fetching: { name, bytes } });
    try {
      request.send();
    } catch {
      this.#lost(address);
    }
    if (request.status !== 200) this.#lost(address);
    postMessage({ fetching: null });
    return new Uint8Array(request.response);
  }
}
