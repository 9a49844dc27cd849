// Hands files to the checker and shows its verdict. Text from a file only ever
// reaches the page through textContent.
"use strict";

const $ = (id) => document.getElementById(id);
const published = "folder" in document.body.dataset;
const version = new URL(document.currentScript.src).search;

const headings = {
  idle: "Nothing checked yet",
  busy: "Checking…",
  valid: "Valid: the claim is proven",
  weak: "Weak: the proof passes, but the claim may be false",
  rejected: "Rejected: nothing is proven",
  unknown: "No verdict: nothing is proven",
};
if ($("table")) Object.assign(headings, { valid: "Valid: every claim is proven", weak: "Weak: the proofs pass, but a claim may be false" });
if ($("warning")) Object.assign(headings, { rejected: "Rejected", unknown: "No verdict" });

// setWords writes text so that no line breaks inside a flag, or beside the sign in H_1 = Z.
function setWords(element, text) {
  const word = (textContent) => Object.assign(document.createElement("span"), { className: "word", textContent });
  element.replaceChildren(...text.split(/(\S+(?: = \S+)?)/).map((part) => (/[-=]/.test(part) ? word(part) : part)));
}

// setState shows a verdict. A claim stays on view only if it is proven, or is
// the author's own and has not been rejected.
function setState(state, text) {
  document.body.dataset.state = state;
  $("heading").textContent = headings[state];
  setWords($("detail"), text);
  $("claim").hidden = published ? state === "rejected" : state !== "valid";
  if (published) $("paper").hidden = $("claim").hidden;
}

const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1) + (/[.?!]$/.test(text) ? "" : ".");

function showPicture(picture) {
  if (!$("picture")) return;
  $("picture").src = picture;
  $("pattern").hidden = !picture;
}

function showClaim(view) {
  $("sentence").textContent = view.sentence;
  $("value").textContent = view.value;
  $("copy").textContent = $("copy").dataset.label;
  $("facts").replaceChildren(...view.facts.flatMap(({ name, text }) => [
    Object.assign(document.createElement("dt"), { textContent: name }),
    Object.assign(document.createElement("dd"), { textContent: text }),
  ]));
}

// pageStates lists all that a published page says of its proofs, as the checker must find it.
const pageStates = () => [...document.querySelectorAll("[data-stated]")].map((element) => element.textContent);

// A worker checks once. The spare one is loading, ready for the next check.
let worker, spare;

function newWorker() {
  try {
    return Object.assign(new Worker("worker.js" + version), { onerror: () => (spare = null) });
  } catch {
    return null;
  }
}

function stop() {
  if (worker) {
    worker.onmessage = worker.onerror = null;
    worker.terminate();
  }
  worker = null;
  if (!published) spare ??= newWorker();
}

const options = [...document.querySelectorAll("#options input, #options select")];

// explainFlags returns a message of the checker, which the command shares, and says which of its
// flags this page has no field for. If the fields can mend a failure, it brings them into view.
function explainFlags(state, text) {
  const flags = new Set(text.match(/(?<=[ (])--[a-z][a-z-]*/g));
  const lacking = [...flags].filter((flag) => !options.some((field) => "--" + field.id === flag));
  if (state === "unknown" && lacking.length < flags.size) $("options").open = true;
  return lacking.length > 0 ? `${text} This page has no ${lacking.join(" or ")}: for that, use the command wproof check.` : text;
}

// check replaces any check that is running. folder lists the files, as package folder reads it.
function check(folder, files) {
  stop();
  setState("busy", "Reading the files.");
  const started = performance.now();
  const fail = () => {
    stop();
    setState("unknown", location.protocol === "file:"
      ? "The checker did not start. This page must come from a web server, not from a folder."
      : "The checker could not be loaded, so try again.");
  };
  [worker, spare] = [spare ?? newWorker(), null];
  if (!worker) return fail();
  worker.onerror = fail;
  worker.onmessage = ({ data }) => {
    const { state, text, scope, view, stated } = JSON.parse(data);
    if (state === "busy") return setState(state, sentence(text));
    stop();
    if (state !== "valid") return setState(state, explainFlags(state, sentence(text)));
    if (!published) showClaim(view);
    else if (JSON.stringify(stated) !== JSON.stringify(pageStates())) {
      return setState("rejected", "What is proven is something other than what this page states.");
    }
    showPicture(view.picture);
    const seconds = ((performance.now() - started) / 1000).toFixed(1);
    const checked = `Checked in your browser in ${seconds} s${published ? ", with every file that is listed below" : ""}.`;
    setState(view.warning ? "weak" : "valid", [view.warning, checked, scope, explainFlags(state, text)].join(" ").trim());
  };
  worker.postMessage({ folder, files });
}

// download goes to the server even for what the browser has kept, and replaces that copy.
async function download(name) {
  try {
    const response = await fetch(name, { cache: "reload" });
    if (!response.ok) throw new Error(`HTTP status ${response.status}`);
    return new File([await response.blob()], name);
  } catch (error) {
    throw new Error(`The file ${name} could not be loaded: ${error.message}.`);
  }
}

// downloadAll fetches each name once, and a few at a time, since a browser refuses thousands at once.
async function downloadAll(names) {
  const files = new Map(), waiting = new Set(names).values();
  const work = async () => {
    for (const name of waiting) files.set(name, await download(name));
  };
  await Promise.all(Array.from({ length: 8 }, work));
  return names.map((name) => files.get(name));
}

// isOutdated reports whether this page came from the browser's cache, and its folder has been
// published anew since. It says so only once for each new folder, lest the page reload forever.
async function isOutdated() {
  const text = await download(location.href).then((file) => file.text(), () => "");
  const { folder } = new DOMParser().parseFromString(text, "text/html").body.dataset;
  if (!folder || folder === document.body.dataset.folder || folder === history.state) return false;
  history.replaceState(folder, "");
  return true;
}

async function checkPublished() {
  if (location.protocol === "file:") {
    return setState("unknown", "This page was opened from a folder, not a web server, so it cannot load the files. Use the command below.");
  }
  setState("busy", "Loading the files.");
  try {
    if (await isOutdated()) return location.reload();
    const { folder } = document.body.dataset;
    check(folder, await downloadAll(JSON.parse(folder).files.map(({ name }) => name)));
  } catch (error) {
    setState("unknown", `${error.message} Use the command below.`);
  }
}

const usual = (field) => (field.type === "checkbox" ? false : field.options?.[0].value ?? "");
const setting = (field) => (field.type === "checkbox" ? "checked" : "value");

function checkChosen() {
  const [proof] = $("proof").files;
  const [matrix] = $("matrix").files;
  const set = options.filter((field) => field[setting(field)] !== usual(field));
  const reading = Object.fromEntries(set.map((field) => [field.id, field[setting(field)]]));
  const flags = Object.entries(reading).map(([name, value]) => (value === true ? `--${name}` : `--${name} ${value}`));
  setWords($("in-force"), flags.length > 0 ? `: ${flags.join(" ")}` : "");
  if (!proof) {
    stop();
    return setState("idle", matrix ? `The file ${matrix.name} is taken as the matrix. Now choose or drop the proof.` : "Choose a proof above.");
  }
  const files = [{ name: proof.name, role: "proof" }];
  if (matrix) files.push({ name: matrix.name, role: "matrix", reading });
  check(JSON.stringify({ files }), matrix ? [proof, matrix] : [proof]);
}

// The name of the matrix that the options were last used for.
let lastMatrix;

function choose(id, file) {
  // A browser tells of no change if the same path is chosen again, so the field gets a file without one.
  const transfer = new DataTransfer();
  if (file) transfer.items.add(new File([file], file.name));
  $(id).files = transfer.files;
  if (id !== "matrix" || !file) return;
  // Options that are out of view were meant for the matrix before.
  if (lastMatrix && lastMatrix !== file.name && !$("options").open) {
    for (const field of options) field[setting(field)] = usual(field);
  }
  lastMatrix = file.name;
}

// isMeantAsProof also takes a damaged or packed proof, and a paper, of which the checker says what they are.
async function isMeantAsProof(file) {
  const start = await file.slice(0, 32).text().catch(() => "");
  return /fwproof|^%PDF-/.test(start) || /\.proof(\.(gz|bz2|xz|zst))?$/.test(file.name);
}

// Files may be dropped in any order. One that is not a proof is the matrix.
async function drop(files) {
  const kinds = await Promise.all(files.map(isMeantAsProof));
  if (new Set(kinds).size < files.length) {
    stop();
    return setState("unknown", "Drop at most one proof and one matrix at a time.");
  }
  files.forEach((file, i) => choose(kinds[i] ? "proof" : "matrix", file));
  checkChosen();
}

for (const element of document.querySelectorAll("pre, .words, .result")) setWords(element, element.textContent);

for (const button of document.querySelectorAll("[data-copy]")) {
  const source = $(button.dataset.copy);
  button.dataset.label = button.textContent;
  button.hidden = false;
  button.onblur = () => (button.textContent = button.dataset.label);
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(source.textContent);
      button.textContent = "Copied";
    } catch {
      if (source.select) source.select();
      else getSelection().selectAllChildren(source);
      button.textContent = "Selected: now copy it";
    }
  };
}

if (!published) {
  $("files").onchange = ({ target }) => {
    if (target.type === "file") choose(target.id, target.files[0]);
    checkChosen();
  };
  $("files").onsubmit = (event) => event.preventDefault();
  $("files").onreset = () => {
    lastMatrix = null;
    setTimeout(checkChosen);
  };
  document.ondragover = (event) => {
    event.preventDefault();
    $("files").classList.add("over");
  };
  document.ondragleave = () => $("files").classList.remove("over");
  document.ondrop = (event) => {
    event.preventDefault();
    $("files").classList.remove("over");
    if (event.dataTransfer.files.length > 0) drop([...event.dataTransfer.files]);
  };
  checkChosen();
} else if ("checker" in document.body.dataset) {
  // The Back button can bring back a page whole, with its old verdict.
  onpageshow = ({ persisted }) => persisted && checkPublished();
  checkPublished();
}
