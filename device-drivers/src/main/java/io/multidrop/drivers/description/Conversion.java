package io.multidrop.drivers.description;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Between a field on the wire and a value. A register's field is its bytes in hexadecimal; a coil's
 * is 0 or 1.
 */
sealed interface Conversion
    permits NumberConversion,
        ChoiceConversion,
        TextConversion,
        DisarmedConversion,
        AnalogConversion {
  Reading decode(String field, Context context);

  /**
   * Returns a {@link Number} for a slot to lay out, or a finished field.
   *
   * @throws IllegalArgumentException when the module cannot hold the value
   */
  Object encode(Object value, Context context);

  /** The part of its field that the value takes, when not all of it. */
  default @Nullable Bits bits() {
    return null;
  }

  /** The settings that must be known before a field means anything. */
  default List<String> needs() {
    return List.of();
  }

  /** Every other point that decoding may look at. */
  default List<String> consults() {
    return needs();
  }
}
