package io.multidrop.drivers.bus;

/**
 * Something that a caller is waiting for and that goes ahead of polls. Exactly one of its methods
 * is called.
 */
public interface Job {
  void run();

  /** The line is closed or has too much waiting: nothing was sent, and nothing will be. */
  void refuse(boolean closed);
}
