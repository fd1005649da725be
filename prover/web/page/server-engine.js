// Python on the local server.
import * as store from "./store.js";

/** @returns {import("./exchange.js").Engine} */
export function serverEngine() {
  const token = new URLSearchParams(location.search).get("token");
  if (token) {
    store.set("token", token);
    history.replaceState(null, "", location.pathname + location.hash);
  }
  const tab = crypto.randomUUID();

  /**
   * @param {string} path
   * @param {string} body
   */
  const post = (path, body) => fetch(path, { method: "POST", body, headers: { "X-Token": store.get("token") ?? "", "X-Tab": tab } });

  return {
    async ask(request, progress) {
      const response = await post("ask", request).catch(() => {
        throw new Error("The prover does not answer. Start `prover web` again: your work is kept.");
      });
      if (!response.ok || !response.body) throw new Error(await response.text());
      const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
      let text = "";
      for (let part = await reader.read(); !part.done; part = await reader.read()) {
        const lines = (text + part.value).split("\n");
        text = lines.pop() ?? "";
        for (const line of lines) {
          if (line.startsWith("{")) return line;
          progress(JSON.parse(line));
        }
      }
      throw new Error("The prover has stopped. Start `prover web` again: your work is kept.");
    },
    stop: () => void post("stop", "").catch(() => {}),
  };
}
