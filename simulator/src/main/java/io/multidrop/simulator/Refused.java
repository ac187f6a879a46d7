package io.multidrop.simulator;

/** A request that the module understood and turns down: {@code ?AA}, or a Modbus exception. */
final class Refused extends RuntimeException {
  static final int FUNCTION = 1;
  static final int ADDRESS = 2;
  static final int VALUE = 3;
  static final int STATE = 4;

  private static final long serialVersionUID = 1;

  /** The Modbus exception code. */
  final int code;

  Refused(int code) {
    super(null, null, false, false);
    this.code = code;
  }

  static void unless(boolean valid) {
    unless(valid, VALUE);
  }

  static void unless(boolean valid, int code) {
    if (!valid) {
      throw new Refused(code);
    }
  }

  /** Returns a number that must be less than {@code limit}, such as a channel. */
  static int below(int limit, int value) {
    unless(value >= 0 && value < limit);
    return value;
  }
}
