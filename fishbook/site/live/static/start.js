// Modules and workers do not load from a file:// address, so there the page only says what to do.
if (location.protocol === "file:") {
  const note = document.createElement("p");
  note.className = "live-notice";
  note.innerHTML =
    "To rerun this chapter in the page, open the book with <code>python make.py serve</code>.";
  document.getElementById("live").before(note);
} else {
  import(new URL("main.js", document.currentScript.src));
}
