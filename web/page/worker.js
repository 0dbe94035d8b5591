// Runs the page's program off the main thread. It is a classic script, because a page that was opened
// from a file cannot start a module worker.

/** @param {MessageEvent<{ host: string, program: Uint8Array<ArrayBuffer>, isScript: boolean, input: string }>} event */
self.onmessage = async ({ data: { host, program, isScript, input } }) => {
  const address = (/** @type {BlobPart} */ code) => URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
  let started = performance.now();
  let error;
  try {
    /** @type {typeof import("../mbt.mjs")} */
    const { run } = await import(address(host));
    started = performance.now();
    await run(isScript ? address(program) : program, { input, print: (text) => self.postMessage({ text }) });
  } catch (caught) {
    const { message = String(caught), position, frames } = Object(caught);
    error = { message, position, frames };
  }
  self.postMessage({ milliseconds: performance.now() - started, error });
};
