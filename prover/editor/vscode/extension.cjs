// Starts `prover lsp` for scripts and rule files. All else is the server's work.

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @param {import("vscode").ExtensionContext} context */
exports.activate = async (context) => {
  const command = workspace.getConfiguration("prover").get("path", "prover");
  const fileEvents = workspace.createFileSystemWatcher("**/*.{prf,calc}");
  context.subscriptions.push(fileEvents);
  const documentSelector = ["prf", "prover-calc"];
  const options = { documentSelector, synchronize: { fileEvents } };
  client = new LanguageClient("prover", "Sequent prover", { command, args: ["lsp"] }, options);
  await client.start();
};

/** @returns {Promise<void> | undefined} */
exports.deactivate = () => client?.stop();
