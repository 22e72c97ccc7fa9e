// Calls to the server.

export async function call(path, body, signal) {
  let response;
  try {
    response = await fetch(path, body && { method: "POST", body: JSON.stringify(body), signal });
  } catch (error) {
    throw signal?.aborted ? error : new Error("The server does not answer. Is romvox serve still running?");
  }
  if (response.ok) return response.json();
  const refusal = await response.json().catch(() => ({}));
  throw new Error(refusal.detail ?? `The server failed with status ${response.status}.`);
}

/** Returns a function that gives a new abort signal, and aborts the one that it gave before. */
export function latestOnly() {
  let controller;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}

/** Decodes the server's base64 of 16-bit samples. */
export function decodeSamples(text) {
  const bytes = atob(text);
  const samples = new Float32Array(bytes.length / 2);
  for (let i = 0; i < samples.length; i++) {
    samples[i] = ((bytes.charCodeAt(2 * i) << 16) | (bytes.charCodeAt(2 * i + 1) << 24)) / 2 ** 31;
  }
  return samples;
}
