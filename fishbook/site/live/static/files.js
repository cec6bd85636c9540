// The reader's own files, from a picker or a drop, as a list of {path, file}.

const MOST_FILES = 2000;
const MOST_MEGABYTES = 500; // what the largest report may weigh
const TOO_MUCH =
  `The page takes at most ${MOST_FILES} files and ${MOST_MEGABYTES} MB. ` +
  "Choose only the files that are needed, or use fishbook run.";

function checked(files) {
  const bytes = files.reduce((sum, { file }) => sum + file.size, 0);
  if (files.length > MOST_FILES || bytes > MOST_MEGABYTES * 1e6) throw new Error(TOO_MUCH);
  if (!files.length) throw new Error("There is no file in that.");
  return files;
}

export const picked = async (list) =>
  checked([...list].map((file) => ({ path: file.webkitRelativePath || file.name, file })));

export async function dropped(transfer) {
  const entries = [...transfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  if (!entries.length) return picked(transfer.files);
  const files = [];
  for (const entry of entries) {
    if (entry.isFile) {
      const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
      files.push({ path: entry.fullPath.slice(1), file });
    } else {
      const reader = entry.createReader();
      const next = () => new Promise((resolve, reject) => reader.readEntries(resolve, reject));
      for (let batch; (batch = await next()).length;) entries.push(...batch);
    }
    if (files.length > MOST_FILES) break;
  }
  return checked(files);
}

/**
 * The path that a parameter is to have, and the files placed to suit it. One file or folder keeps
 * its name. Several go into a folder named for the parameter, and so does a name already `taken`.
 */
export function arranged(field, files, taken) {
  const [top, ...others] = new Set(files.map(({ path }) => path.split("/")[0]));
  const folder = others.length || taken.includes(top) ? `${field}/` : "";
  return {
    value: others.length ? field : folder + top,
    files: files.map(({ path, file }) => ({ field, path: folder + path, file })),
  };
}
