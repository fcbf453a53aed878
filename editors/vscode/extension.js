const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const settings = workspace.getConfiguration("lrgen");
  client = new LanguageClient("lrgen", { command: settings.get("path"), args: ["lsp"] }, {
    documentSelector: [{ language: "lrgen" }],
    initializationOptions: { checkOnSave: settings.get("checkOnSave") },
    synchronize: { configurationSection: "lrgen" },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
