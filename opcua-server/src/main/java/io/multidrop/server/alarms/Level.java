package io.multidrop.server.alarms;

/** How far from normal an alarm's input is. The names are stored in the alarm file. */
enum Level {
  NORMAL,
  /** The one active level of an alarm without limits. */
  ACTIVE,
  LOW,
  HIGH,
  LOW_LOW,
  HIGH_HIGH,
  /** A module can hold both of its own alarms latched. */
  HIGH_AND_LOW;

  /** Whether an input at this level is at the other too, as a high-high one is also high. */
  boolean includes(Level other) {
    return other == this
        || other == NORMAL
        || (this == HIGH_HIGH && other == HIGH)
        || (this == LOW_LOW && other == LOW)
        || (this == HIGH_AND_LOW && (other == HIGH || other == LOW));
  }
}
