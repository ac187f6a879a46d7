package io.multidrop.drivers.module;

import java.util.List;

/**
 * How a write or a call ended.
 *
 * @param message why it failed, in words
 * @param results a procedure's results, in its description's order
 */
public record Outcome(Status status, String message, List<Object> results) {
  public static final Outcome DONE = new Outcome(Status.GOOD, "", List.of());

  public static Outcome failed(Status status, String message) {
    return new Outcome(status, message, List.of());
  }

  public static Outcome failed(Status status) {
    return failed(status, status.words());
  }

  public boolean isGood() {
    return status == Status.GOOD;
  }
}
