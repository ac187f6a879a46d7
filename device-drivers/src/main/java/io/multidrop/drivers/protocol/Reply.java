package io.multidrop.drivers.protocol;

/** How a request ended. */
public sealed interface Reply {
  /** The module answered. */
  record Answer(String body) implements Reply {}

  /** The module said no: {@code ?} in DCON, or a Modbus exception. */
  record Refusal(String body, String reason) implements Reply {}

  /** Nothing came in time. */
  record Silence() implements Reply {}

  /** Something came that is not an answer. */
  record Garbled(String reason) implements Reply {}
}
