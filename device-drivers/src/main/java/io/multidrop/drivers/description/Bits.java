package io.multidrop.drivers.description;

/** A run of bits in a field, counted from the least significant. */
record Bits(int lowest, int count) {
  long of(long field) {
    return (field >>> lowest) & mask();
  }

  long into(long field, long value) {
    return (field & ~(mask() << lowest)) | (value << lowest);
  }

  long mask() {
    return count == 64 ? -1 : (1L << count) - 1;
  }
}
