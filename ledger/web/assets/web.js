// Every page works without this. It tidies addresses, and says when the server is working.
"use strict";

const main = document.querySelector("main");
const busy = document.querySelector(".busy");

function spinner() {
  const mark = document.createElement("span");
  mark.className = "spinner";
  return mark;
}

const showBusy = () => busy.replaceChildren(spinner(), "Working…");
addEventListener("pageshow", () => busy.replaceChildren());
addEventListener("keydown", (event) => event.key === "Escape" && busy.replaceChildren());
addEventListener("submit", showBusy);
addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (!link || link.hasAttribute("download") || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const target = new URL(link.getAttribute("href"), location.href);
  const staysHere = target.hash && target.pathname + target.search === location.pathname + location.search;
  if (!staysHere) showBusy();
});

// A form sends its empty fields too, and the server has left them out.
if (/=(&|$)/.test(location.search)) history.replaceState(null, "", main.dataset.address + location.hash);

// Days are named in one way at a time.
for (const days of document.querySelectorAll(".days")) {
  const way = (input) => (input.name === "to" ? "from" : input.name);
  days.addEventListener("input", (event) => {
    for (const input of days.querySelectorAll("input")) if (way(input) !== way(event.target)) input.value = "";
  });
}

// A part that can be slow to work out is fetched, from its own page, only when it is opened.
for (const details of document.querySelectorAll("details[data-load]")) {
  const place = details.querySelector(".loaded");
  details.addEventListener("toggle", async () => {
    place.replaceChildren(spinner(), "Working…");
    try {
      const html = await (await fetch(details.dataset.load)).text();
      const page = new DOMParser().parseFromString(html, "text/html");
      const parts = [...page.querySelectorAll(details.dataset.parts)];
      for (const named of page.querySelectorAll("[id]")) named.removeAttribute("id");
      place.replaceChildren(...parts);
    } catch {
      place.replaceChildren("The server does not answer. Is capledger serve still running?");
    }
  }, { once: true });
}

// On a phone the menu is one row that scrolls.
const menu = document.querySelector(".menu");
const current = menu.querySelector("[aria-current]");
if (current) menu.scrollLeft = current.offsetLeft - menu.clientWidth / 2;
