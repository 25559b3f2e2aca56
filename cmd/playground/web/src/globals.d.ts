/** The models of the project's examples folder, which bundle.js fills in. */
declare const EXAMPLES: readonly { name: string; text: string }[];

/** Go's own script for starting a module. It defines the class Go. */
declare module "go-runtime";
