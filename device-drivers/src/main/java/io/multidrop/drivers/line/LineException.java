package io.multidrop.drivers.line;

/** A port that cannot be opened or is gone. The message says which, why and what to do. */
public final class LineException extends Exception {
  private static final long serialVersionUID = 1;

  public LineException(String message) {
    super(message);
  }
}
