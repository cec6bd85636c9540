// The theme labels these with other words than they show, which defeats voice control.
for (const control of document.querySelectorAll(".search-button-field, summary[aria-label]"))
  control.removeAttribute("aria-label");
