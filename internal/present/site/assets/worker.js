// Runs the Go checker on one job, away from the page's own thread.
"use strict";

// The query in this script's address is the version, which keeps another one's files out of the cache.
async function load(cache) {
  importScripts("wasm_exec.js" + location.search);
  const response = await fetch("wproof.wasm.gz" + location.search, { cache });
  if (!response.ok) throw new Error(`HTTP status ${response.status}`);
  // The program is stored compressed, as many servers would not compress it. Some unpack it on the way.
  let program = await response.arrayBuffer();
  if (new Uint8Array(program)[0] === 0x1f) {
    program = await new Response(new Blob([program]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  }
  const go = new Go();
  const { instance } = await WebAssembly.instantiate(program, go.importObject);
  return () => go.run(instance);
}

// The checker loads while the reader is still choosing a file. If that fails, the job tries again.
const early = load("no-cache").catch(() => null);

const failure = (text) => (error) => Promise.reject(new Error(`${text} (${error.message})`));

onmessage = async ({ data: { folder, files } }) => {
  try {
    const read = (file) => file.arrayBuffer().catch(failure(`the file ${file.name} could not be read: if it has changed, choose it again`));
    self.job = { folder, files: (await Promise.all(files.map(read))).map((buffer) => new Uint8Array(buffer)) };
    const run = (await early) ?? (await load("reload").catch(failure("the checker could not be loaded, so try again")));
    await run().catch(failure("the checker stopped"));
    // After a verdict the page has stopped listening.
    throw new Error("the checker stopped: it may have run out of memory");
  } catch (error) {
    postMessage(JSON.stringify({ state: "unknown", text: error.message }));
  }
};
