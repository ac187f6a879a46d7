package io.multidrop.drivers.description;

import org.jspecify.annotations.Nullable;

/** What a module is known to be set to, on which the meaning of its replies depends. */
public interface Context {
  /**
   * The value of a point that another {@linkplain Point#needs needs}, or null when it is not known.
   */
  @Nullable Object value(String path);

  /** Whether the host watchdog was armed and no one has disarmed it since. */
  default boolean watchdogArmed() {
    return false;
  }
}
