import type { Json } from "./json-rpc.js";
import { Queue } from "./queue.js";
import { invokeCallback } from "./user-callback.js";

/** Any name is allowed, because libraries also listen for events that are never emitted, such as `chainChanged`. */
export type EventName<Events> = keyof Events | (string & {}) | symbol;
export type EventData<Events, Name> = Name extends keyof Events ? Events[Name] : Json;
export type Listener<Data = Json> = (data: Data) => unknown;
export type OneOrMany<T> = T | readonly T[];
type AnyListener<Events> = (name: keyof Events, data: Json) => unknown;

/**
 * An emitter with the interface of Emittery, which Ganache uses, and the methods of Node's `EventEmitter` that libraries
 * call. A listener that is added twice for one event is called once.
 */
export class Emitter<Events> {
  /**
   * For each event, this maps a listener to the function that is called for it, which `once` wraps. An inner map is
   * replaced and never changed, so that a listener may add and remove listeners while its event is being emitted.
   */
  private readonly byName = new Map<EventName<Events>, ReadonlyMap<Listener, Listener>>();
  private anyListeners: readonly AnyListener<Events>[] = [];

  /** Returns a function that removes the listener. */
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
    for (const name of toArray(names)) {
      const listeners = new Map(this.byName.get(name));
      listeners.delete(listener);
      this.byName.set(name, listeners);
    }
    this.listenersChanged();
  }

  onAny(listener: AnyListener<Events>): () => void {
    if (!this.anyListeners.includes(listener)) this.anyListeners = [...this.anyListeners, listener];
    this.listenersChanged();
    return () => this.offAny(listener);
  }

  offAny(listener: AnyListener<Events>): void {
    this.anyListeners = this.anyListeners.filter((other) => other !== listener);
    this.listenersChanged();
  }

  /** Returns an async iterator over the events that are emitted from now on. */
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

  /** Calls the listeners in a later microtask, and waits for the promises that they return. */
  async emit<Name extends EventName<Events>>(name: Name, data?: EventData<Events, Name>): Promise<void> {
    const [named, any] = [[...(this.byName.get(name)?.values() ?? [])], this.anyListeners];
    await Promise.resolve();
    await Promise.all([
      ...named.map((listener) => listener.call(this, data)),
      ...any.map((it) => it(name as keyof Events, data)),
    ]);
  }

  /** Removes the listeners of the named events, or of all events if none is named. */
  clearListeners(names?: OneOrMany<EventName<Events>>): void {
    for (const name of toArray(names ?? [...this.byName.keys()])) this.byName.delete(name);
    if (names === undefined) this.anyListeners = [];
    this.listenersChanged();
  }

  /** Counts the listeners of the named events, or of all events if none is named. */
  listenerCount(names?: OneOrMany<EventName<Events>>): number {
    const counts = toArray(names ?? [...this.byName.keys()]).map((name) => this.byName.get(name)?.size ?? 0);
    return counts.reduce((sum, count) => sum + count, this.anyListeners.length);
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

  /** Does nothing, because this emitter has no limit on its listeners. */
  setMaxListeners(count: number): this;
  setMaxListeners(): this {
    return this;
  }

  /** Calls the listeners before it returns, unlike `emit`. */
  protected emitSync<Name extends keyof Events>(name: Name, data: Events[Name]): void {
    const any = this.anyListeners;
    for (const listener of this.byName.get(name)?.values() ?? []) invokeCallback(() => listener.call(this, data));
    for (const listener of any) invokeCallback(listener, name, data);
  }

  protected listenersChanged(): void {}

  private add(names: OneOrMany<EventName<Events>>, listener: Listener, handler: Listener): void {
    if (typeof listener !== "function") throw new TypeError(`a listener must be a function, not ${typeof listener}`);
    for (const name of toArray(names)) this.byName.set(name, new Map(this.byName.get(name)).set(listener, handler));
    this.listenersChanged();
  }
}

function toArray<T>(names: OneOrMany<T>): readonly T[] {
  return Array.isArray(names) ? (names as T[]) : [names as T];
}
