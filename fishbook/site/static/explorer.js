// Draw each explorer from the chart stored beside it, and keep it as wide as its box.
window.addEventListener("DOMContentLoaded", async () => {
  for (const box of document.querySelectorAll(".explorer")) {
    const chart = JSON.parse(box.querySelector("script").textContent);
    const place = box.querySelector(".chart");
    const { view } = await vegaEmbed(place, chart, { actions: false, renderer: "svg" });
    new ResizeObserver(() => view.width(place.clientWidth).runAsync()).observe(place);
  }
});
