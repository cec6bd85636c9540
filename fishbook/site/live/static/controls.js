// Run, Stop, the progress bar, the status line and the downloads.

import { element } from "./cell.js";

export class Controls {
  constructor(form) {
    this.form = form;
    for (const name of ["run", "stop", "reset", "status", "downloads"]) {
      this[name] = form.querySelector(`.live-${name}`);
    }
    this.bar = form.querySelector("progress");
    // Away from the form, the controls dock at the foot of the screen while they have news.
    const berth = form.querySelector(".live-berth");
    new IntersectionObserver((entries) => {
      const away = !entries.at(-1).isIntersecting;
      berth.style.minHeight = away ? `${berth.offsetHeight}px` : "";
      berth.classList.toggle("live-away", away);
    }).observe(berth);
  }

  /** `state` is idle, changed, loading, running, done, stopped, refused, failed or unavailable. */
  say(state, message) {
    const busy = state === "loading" || state === "running";
    if (!busy && document.activeElement === this.stop) this.run.focus({ preventScroll: true });
    this.form.dataset.state = state;
    if (this.status.textContent !== message) this.status.textContent = message;
    this.stop.hidden = this.bar.hidden = !busy;
    for (const run of document.querySelectorAll(".live-run"))
      run.setAttribute("aria-disabled", busy);
  }

  /** The share that is done, or null if there is no telling. */
  set progress(share) {
    if (share === null) this.bar.removeAttribute("value");
    else this.bar.value = share;
  }

  /** Link to these texts by file name, in place of any before. */
  offer(files = {}) {
    for (const link of this.downloads.querySelectorAll("a")) URL.revokeObjectURL(link.href);
    const links = Object.entries(files).map(([download, text]) => {
      const href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
      return Object.assign(element("a", "", download), { href, download });
    });
    this.downloads.replaceChildren("Download:", ...links);
    this.downloads.hidden = !links.length;
  }
}
