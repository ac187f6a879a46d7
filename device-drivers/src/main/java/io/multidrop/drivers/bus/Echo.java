package io.multidrop.drivers.bus;

/**
 * Whether the adapter gives back what it sends. That matters when a reply equals its request, as a
 * Modbus write's does: one copy is then either the confirmation or a mere echo. Reads, whose
 * replies differ, show which kind of adapter this is.
 */
final class Echo {
  private boolean possible = true;
  private boolean paced = true;

  /** The port was opened, perhaps on another adapter. */
  void forget() {
    possible = true;
    paced = true;
  }

  /**
   * Learns from an answered request.
   *
   * @param early whether the answer came sooner than a wire could carry it, as on a virtual port
   */
  void learn(boolean echoed, boolean early) {
    possible = echoed;
    paced &= !early;
  }

  /** An echo was seen, with or without an answer after it. */
  void seen() {
    possible = true;
  }

  /**
   * Whether a first copy of the request may be an echo, given how long it took to come and to send.
   */
  boolean couldBe(long elapsed, long sending) {
    return possible || (paced && elapsed < sending * 3 / 2);
  }
}
