// The menu of real stocks. It downloads one, and fills the form as if the reader had dropped it.

/** A host that is silent for this many ms is given up. */
const TIMEOUT = 60_000;

/** One file, from the first source whose copy has the right checksum. */
async function download({ name, sources, integrity }) {
  for (const source of sources) {
    try {
      const options = { integrity, signal: AbortSignal.timeout(TIMEOUT) };
      const reply = await fetch(new URL(source, import.meta.url), options);
      if (reply.ok) return await reply.blob();
    } catch {
      continue; // the browser reports a wrong checksum as it does a lost connection
    }
  }
  throw new Error(`${name} could not be downloaded whole, so the form is as it was.`);
}

export class RealStocks {
  /** The stock that is being fetched, or whose files are in the form. */
  #chosen = null;
  /** The values that the form was last given for a stock. */
  #values = {};

  /** `field` takes the files. `setValues` takes values by name, where undefined is the default. */
  constructor(box, field, setValues) {
    Object.assign(this, { field, setValues });
    this.menu = box.querySelector("select");
    this.status = box.querySelector("small");
    const stocks = JSON.parse(box.dataset.stocks);
    this.menu.addEventListener("change", () => {
      this.#take(stocks.find((stock) => stock.name === this.menu.value));
    });
  }

  async #take(stock) {
    this.#chosen = stock;
    if (!stock) return this.field.take([]);
    this.status.textContent = `Downloading ${stock.title}…`;
    const folder = stock.files.length > 1 ? `${stock.name}/` : "";
    const fetching = stock.files.map(async (file) => ({
      path: folder + file.name,
      file: await download(file),
    }));
    const files = await Promise.all(fetching).catch((error) => error);
    if (this.#chosen !== stock) return; // the reader has since chosen something else
    if (files instanceof Error) {
      this.menu.value = "";
      this.status.textContent = files.message;
      return;
    }
    await this.field.take(files);
    [this.#chosen, this.#values, this.menu.value] = [stock, stock.values, stock.name];
    this.setValues(stock.values);
    this.status.textContent = `${stock.about} Press Run.`;
  }

  /** The field has other files now, so the values that suited a real stock go with it. */
  forget() {
    const names = Object.keys(this.#values);
    [this.#chosen, this.#values, this.menu.value, this.status.textContent] = [null, {}, "", ""];
    this.setValues(Object.fromEntries(names.map((name) => [name, undefined])));
  }
}
