// The theme labels these with other words than they show, which defeats voice control.
for (const control of document.querySelectorAll(".search-button-field, summary[aria-label]"))
  control.removeAttribute("aria-label");
// A wide table must be scrollable by keyboard, and the sidebar found by a screen reader.
for (const table of document.querySelectorAll(".pst-scrollable-table-container")) table.tabIndex = 0;
document.querySelector(".bd-sidebar-primary")?.setAttribute("role", "complementary");
