// The extension starts `nadir lsp`, which does everything but the highlighting.

import { commands, type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const files = workspace.createFileSystemWatcher("**/*.{opt,mod,dat,run}");
  const restart = async () => {
    await deactivate();
    const command = workspace.getConfiguration("nadir").get("path", "nadir");
    client = new LanguageClient(
      "nadir",
      "Nadir",
      { command, args: ["lsp"] },
      { documentSelector: [{ language: "nadir" }], synchronize: { fileEvents: files } },
    );
    try {
      await client.start();
    } catch {
      void window.showErrorMessage(`Cannot start "${command} lsp". Put Nadir on the PATH, or set nadir.path.`);
    }
  };
  context.subscriptions.push(
    files,
    commands.registerCommand("nadir.restart", restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("nadir.path") && restart()),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) {
    await client.dispose();
  }
  client = undefined;
}
