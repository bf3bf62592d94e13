import { callOut } from "./call-out.js";
import type { Json } from "./json-rpc.js";
import { Queue } from "./queue.js";

/** Libraries also listen for events that never come, such as `chainChanged`. */
export type EventName<Events> = keyof Events | (string & {}) | symbol;
export type EventData<Events, Name> = Name extends keyof Events ? Events[Name] : Json;
export type Listener<Data = Json> = (data: Data) => unknown;
export type OneOrMany<T> = T | readonly T[];
type AnyListener<Events> = (name: keyof Events, data: Json) => unknown;

/** Ganache's emitter, which is Emittery, with the methods of Node's that libraries call too. A listener counts once for an event. */
export class Emitter<Events> {
  /** From a listener to what is called for it. A map is replaced and never changed, so that a listener may add and remove others. */
  private readonly byName = new Map<EventName<Events>, ReadonlyMap<Listener, Listener>>();
  private forAny: readonly AnyListener<Events>[] = [];

  /** Gives the function that removes the listener. */
  on<Name extends EventName<Events>>(names: OneOrMany<Name>, listener: Listener<EventData<Events, Name>>): () => void {
    this.add(names, listener, listener);
    return () => this.off(names, listener);
  }

  once<Name extends EventName<Events>>(
    names: OneOrMany<Name>,
    listener: Listener<EventData<Events, Name>> = () => {},
  ): Promise<EventData<Events, Name>> {
    return new Promise((resolve) => {
      this.add(names, listener, (data: EventData<Events, Name>) => {
        this.off(names, listener);
        resolve(data);
        return listener.call(this, data);
      });
    });
  }

  off<Name extends EventName<Events>>(names: OneOrMany<Name>, listener: Listener<EventData<Events, Name>>): void {
    for (const name of listed(names)) {
      const listeners = new Map(this.byName.get(name));
      listeners.delete(listener);
      this.byName.set(name, listeners);
    }
    this.listenersChanged();
  }

  onAny(listener: AnyListener<Events>): () => void {
    if (!this.forAny.includes(listener)) this.forAny = [...this.forAny, listener];
    this.listenersChanged();
    return () => this.offAny(listener);
  }

  offAny(listener: AnyListener<Events>): void {
    this.forAny = this.forAny.filter((other) => other !== listener);
    this.listenersChanged();
  }

  /** The events from now on, for `for await`. */
  events<Name extends EventName<Events>>(names: OneOrMany<Name>): AsyncIterableIterator<EventData<Events, Name>> {
    type Next = IteratorResult<EventData<Events, Name>, undefined>;
    const end: Next = { done: true, value: undefined };
    const [unread, readers] = [new Queue<Next>(), new Queue<(next: Next) => void>()];
    let isEnded = false;
    const off = this.on(names, (value) => {
      const reader = readers.shift();
      if (reader) reader({ done: false, value });
      else unread.push({ done: false, value });
    });
    return {
      next: () =>
        new Promise((resolve) => (isEnded || unread.first ? resolve(unread.shift() ?? end) : readers.push(resolve))),
      return: () => {
        off();
        isEnded = true;
        while (readers.first) readers.shift()?.(end);
        return Promise.resolve(end);
      },
      [Symbol.asyncIterator]() {
        return this;
      },
    };
  }

  /** Calls the listeners after the caller's own code has run, and waits for them. */
  async emit<Name extends EventName<Events>>(name: Name, data?: EventData<Events, Name>): Promise<void> {
    const [named, any] = [[...(this.byName.get(name)?.values() ?? [])], this.forAny];
    await Promise.resolve();
    await Promise.all([
      ...named.map((listener) => listener.call(this, data)),
      ...any.map((it) => it(name as keyof Events, data)),
    ]);
  }

  /** Of all events, unless some are named. */
  clearListeners(names?: OneOrMany<EventName<Events>>): void {
    for (const name of listed(names ?? [...this.byName.keys()])) this.byName.delete(name);
    if (names === undefined) this.forAny = [];
    this.listenersChanged();
  }

  /** Of all events, unless some are named. */
  listenerCount(names?: OneOrMany<EventName<Events>>): number {
    const counts = listed(names ?? [...this.byName.keys()]).map((name) => this.byName.get(name)?.size ?? 0);
    return counts.reduce((sum, count) => sum + count, this.forAny.length);
  }

  addListener<Name extends EventName<Events>>(name: Name, listener: Listener<EventData<Events, Name>>): this {
    this.on(name, listener);
    return this;
  }

  removeListener<Name extends EventName<Events>>(
    names: OneOrMany<Name>,
    listener: Listener<EventData<Events, Name>>,
  ): this {
    this.off(names, listener);
    return this;
  }

  removeAllListeners(name?: EventName<Events>): this {
    this.clearListeners(name);
    return this;
  }

  listeners(name: EventName<Events>): Listener[] {
    return [...(this.byName.get(name)?.keys() ?? [])];
  }

  /** There is no limit to set. */
  setMaxListeners(count: number): this;
  setMaxListeners(): this {
    return this;
  }

  /** Calls the listeners now. */
  protected tell<Name extends keyof Events>(name: Name, data: Events[Name]): void {
    const any = this.forAny;
    for (const listener of this.byName.get(name)?.values() ?? []) callOut(() => listener.call(this, data));
    for (const listener of any) callOut(listener, name, data);
  }

  protected listenersChanged(): void {}

  private add(names: OneOrMany<EventName<Events>>, listener: Listener, called: Listener): void {
    if (typeof listener !== "function") throw new TypeError(`a listener must be a function, not ${typeof listener}`);
    for (const name of listed(names)) this.byName.set(name, new Map(this.byName.get(name)).set(listener, called));
    this.listenersChanged();
  }
}

function listed<T>(names: OneOrMany<T>): readonly T[] {
  return Array.isArray(names) ? (names as T[]) : [names as T];
}
