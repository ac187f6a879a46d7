package io.multidrop.server.history;

/** A place in a series. {@code seq} keeps rows of one time apart, in the order of recording. */
record Key(long time, long seq) implements Comparable<Key> {
  static Key before(long time) {
    return new Key(time, -1);
  }

  static Key after(long time) {
    return new Key(time, Long.MAX_VALUE);
  }

  @Override
  public int compareTo(Key other) {
    return time != other.time ? Long.compare(time, other.time) : Long.compare(seq, other.seq);
  }
}
