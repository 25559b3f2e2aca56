// The examples, and the visitor's own models in the browser's storage. Opening one never replaces another.

export interface Model {
  id: string;
  name: string;
  text: string;
  /** A model is "shared" from when a link brings it until it is first edited. */
  origin: "example" | "own" | "shared";
}

const modelPrefix = "nadir:model:";
const openKey = "nadir:open";
const firstExample = "valleys";

export const examples: readonly Model[] = EXAMPLES.map(({ name, text }) => ({ id: `example:${name}`, name, text, origin: "example" }));

/** Storage may be forbidden or full, and what it holds may be damaged. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function stored(id: string): Model | undefined {
  const { name, text, origin } = attempt(() => JSON.parse(localStorage.getItem(modelPrefix + id) ?? "") as Record<string, unknown> | null) ?? {};
  if (typeof name !== "string" || typeof text !== "string") return undefined;
  return { id, name, text, origin: origin === "own" ? "own" : "shared" };
}

export class Shelf {
  /** What the storage would not take, which lasts as long as the page. */
  private readonly unsaved = new Map<string, Model>();

  get allSaved(): boolean {
    return this.unsaved.size === 0;
  }

  own(): Model[] {
    const keys = attempt(() => Object.keys(localStorage)) ?? [];
    const ids = keys.filter((key) => key.startsWith(modelPrefix)).map((key) => key.slice(modelPrefix.length));
    return [...new Set([...ids, ...this.unsaved.keys()])].sort().flatMap((id) => this.find(id) ?? []);
  }

  find(id: string): Model | undefined {
    return examples.find((example) => example.id === id) ?? this.unsaved.get(id) ?? stored(id);
  }

  /** The model that this tab had open, or else any tab. */
  lastOpen(): Model {
    const id = attempt(() => sessionStorage.getItem(openKey) ?? localStorage.getItem(openKey));
    return this.find(id ?? "") ?? this.find(`example:${firstExample}`) ?? this.add("untitled", "", "own");
  }

  noteOpen({ id }: Model): void {
    attempt(() => {
      sessionStorage.setItem(openKey, id);
      localStorage.setItem(openKey, id);
    });
  }

  add(stem: string, text: string, origin: "own" | "shared"): Model {
    const own = this.own();
    const same = own.find((model) => model.text === text);
    if (same) return same;
    let name = stem;
    for (let count = 2; own.some((model) => model.name === name); count++) name = `${stem} ${count}`;
    return this.save({ id: `${Date.now().toString(36)}-${Math.random().toString(36).slice(2)}`, name, text, origin });
  }

  /** Editing an example, or a model that another tab has changed meanwhile, makes a copy. */
  revise(model: Model, text: string): Model {
    const copies = model.origin === "example" || (this.find(model.id) ?? model).text !== model.text;
    if (!copies) return this.save({ ...model, text, origin: "own" });
    return this.add(model.origin === "example" ? `my ${model.name}` : model.name, text, "own");
  }

  remove({ id }: Model): void {
    this.unsaved.delete(id);
    attempt(() => localStorage.removeItem(modelPrefix + id));
  }

  private save(model: Model): Model {
    this.unsaved.set(model.id, model);
    attempt(() => {
      localStorage.setItem(modelPrefix + model.id, JSON.stringify(model));
      this.unsaved.delete(model.id);
    });
    return model;
  }
}
