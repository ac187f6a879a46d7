package io.multidrop.drivers.description;

/** A field as it stands: a name, or firmware words in hexadecimal. */
record TextConversion(boolean lowWordFirst) implements Conversion {
  @Override
  public Reading decode(String field, Context context) {
    return new Reading.Value(NumberConversion.ordered(field, lowWordFirst).strip());
  }

  @Override
  public Object encode(Object value, Context context) {
    return value;
  }
}
