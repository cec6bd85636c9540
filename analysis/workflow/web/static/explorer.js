// Draw each explorer from the chart stored beside it, as wide as the page allows.
window.addEventListener("DOMContentLoaded", () => {
  for (const box of document.querySelectorAll(".explorer")) {
    const chart = JSON.parse(box.querySelector("script").textContent);
    vegaEmbed(box.querySelector(".chart"), { ...chart, width: "container" }, { actions: false, renderer: "svg" });
  }
});
