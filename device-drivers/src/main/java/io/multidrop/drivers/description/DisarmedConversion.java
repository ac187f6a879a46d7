package io.multidrop.drivers.description;

/**
 * The trip of a watchdog that shows it only by reading as disabled: it has tripped if it was armed.
 */
record DisarmedConversion(Conversion enabled) implements Conversion {
  @Override
  public Reading decode(String field, Context context) {
    Reading reading = enabled.decode(field, context);
    return reading instanceof Reading.Value on
        ? new Reading.Value(context.watchdogArmed() && on.value().equals(false))
        : reading;
  }

  @Override
  public Object encode(Object value, Context context) {
    throw new IllegalArgumentException("a trip cannot be written");
  }
}
