// A blocking script, so that a dark control room is not flashed white while the modules load.
document.documentElement.dataset.theme =
  localStorage.getItem("majorant.theme") ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
