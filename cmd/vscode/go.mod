// This file keeps Go tools out of node_modules.
module vscode

go 1.26.0
