package io.multidrop.drivers.description;

/** What a write or a call does to a module, which decides who may make it. */
public enum Access {
  /** Changes nothing. */
  READ,
  /** Runs the plant: outputs, counters, latches and the watchdog's reset. */
  OPERATE,
  /** Changes what the module keeps: settings and calibration. */
  CONFIGURE
}
