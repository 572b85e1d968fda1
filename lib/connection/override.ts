/** Puts `methods` in front of an object's own until the returned function is called. */
export function override(target: object, methods: Record<PropertyKey, unknown>): () => void {
  const saved = Reflect.ownKeys(methods).map((key) => {
    const before = Reflect.getOwnPropertyDescriptor(target, key);
    Reflect.defineProperty(target, key, {
      value: methods[key],
      configurable: true,
      writable: true,
    });
    return { key, before };
  });
  return () => {
    for (const { key, before } of saved) {
      if (before) Reflect.defineProperty(target, key, before);
      else Reflect.deleteProperty(target, key);
    }
  };
}
