package io.multidrop.drivers.line;

/** A serial line's parity bit. */
public enum Parity {
  NONE,
  EVEN,
  ODD
}
