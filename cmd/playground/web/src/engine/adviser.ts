// Queues the editor's questions for a worker of their own, so that a solve never holds them up.

import type { Event, Request } from "../protocol";
import { Engine } from "./engine";

/** After this many milliseconds a question is given up, with its worker. */
const patience = 10_000;

export class Adviser {
  private readonly engine: Engine;
  private queue: Promise<unknown>;
  private readonly latest = new Map<Request["kind"], Request>();

  constructor(module: Promise<WebAssembly.Module>) {
    this.engine = new Engine(module);
    this.queue = Promise.allSettled([module]);
  }

  /** The answer is empty if it failed, or if a newer question of its kind came before its turn. */
  ask(request: Request): Promise<Event> {
    this.latest.set(request.kind, request);
    const answered = this.queue.then(() => (this.latest.get(request.kind) === request ? this.answer(request) : {}));
    this.queue = answered;
    return answered;
  }

  private async answer(request: Request): Promise<Event> {
    const answer: Event = {};
    const timer = setTimeout(() => this.engine.abandon(), patience);
    await this.engine.ask(request, (event) => Object.assign(answer, event));
    clearTimeout(timer);
    return answer;
  }
}
