package io.multidrop.drivers.description;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A code that stands for a label, or for true or false.
 *
 * @param otherwise a point that gives the label when the code is not listed, or empty
 */
record ChoiceConversion(Slot slot, @Nullable Bits bits, Map<Object, Long> codes, String otherwise)
    implements Conversion {
  @Override
  public Reading decode(String field, Context context) {
    if (!slot.fits(field)) {
      return Reading.Fault.MALFORMED;
    }
    long whole = slot.number(field).longValue();
    long code = bits == null ? whole : bits.of(whole);
    for (Map.Entry<Object, Long> choice : codes.entrySet()) {
      if (choice.getValue() == code) {
        return new Reading.Value(choice.getKey());
      }
    }
    return otherwise.isEmpty()
        ? Reading.Fault.UNKNOWN_SETTING
        : new Reading.Ask(otherwise, Reading.Value::new);
  }

  /** A label without a code is written by commands of its own, and stands for itself. */
  @Override
  public Object encode(Object value, Context context) {
    Long code = codes.get(value);
    return code == null ? value : code;
  }

  @Override
  public List<String> consults() {
    return otherwise.isEmpty() ? List.of() : List.of(otherwise);
  }
}
