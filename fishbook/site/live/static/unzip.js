// Open a zip archive with the browser's own decompressor, which is several times faster than
// Python's in the page. The offsets are those of PKWARE's specification of the format.

const END_OF_DIRECTORY = 0x06054b50;
const STORED = 0;

function* entries(archive) {
  const view = new DataView(archive);
  const short = (at) => view.getUint16(at, true);
  const long = (at) => view.getUint32(at, true);

  let end = archive.byteLength - 22;
  while (long(end) !== END_OF_DIRECTORY) end--;
  let at = long(end + 16);
  for (let left = short(end + 10); left > 0; left--) {
    const name = new TextDecoder().decode(new Uint8Array(archive, at + 46, short(at + 28)));
    const header = long(at + 42);
    const start = header + 30 + short(header + 26) + short(header + 28);
    const data = new Uint8Array(archive, start, long(at + 20));
    yield { name, data, method: short(at + 10), size: long(at + 24) };
    at += 46 + short(at + 28) + short(at + 30) + short(at + 32);
  }
}

async function inflated({ data, method, size }) {
  if (method === STORED) return data.slice();
  const { readable, writable } = new DecompressionStream("deflate-raw");
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  // If the data are damaged, reading fails too.
  writer.write(data).catch(() => {});
  writer.close().catch(() => {});
  const bytes = new Uint8Array(size);
  for (let part, at = 0; !(part = await reader.read()).done; at += part.value.length) {
    bytes.set(part.value, at);
  }
  return bytes;
}

/** The files of an archive, as a Map from each name to its bytes. */
async function unzipped(archive) {
  const files = new Map();
  for (const entry of entries(archive)) {
    if (!entry.name.endsWith("/")) files.set(entry.name, await inflated(entry));
  }
  return files;
}
